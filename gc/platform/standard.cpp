// The back end in standard C++ alone. It returns only whole chunks, knows nothing of forks, cannot
// wait for a disk, and makes readers of an atom run a fence. It learns of a thread's exit from a
// `thread_local`, so a thread must not first use Firn in exit code that the system runs after
// those.

#include <firn/gc/platform/system.h>
#include <firn/gc/platform/thread_exit.h>

#include <cerrno>
#include <cstdio>
#include <exception>
#include <filesystem>
#include <new>
#include <random>
#include <thread>

namespace firn::detail::platform {
namespace {

// A `thread_local` is destroyed once, and older ones may use Firn after it. Each of those gets a
// new watcher, which is destroyed next.
constexpr int most_watchers = 64;
constinit thread_local int watchers_used = 0;

template <int Number>
bool start_watcher(int wanted) noexcept {
  if constexpr (Number == most_watchers) {
    return false;
  } else {
    if (wanted != Number) return start_watcher<Number + 1>(wanted);
    struct watcher {
      ~watcher() { run_exit_callbacks(); }
    };
    static thread_local const watcher instance;
    return true;
  }
}

[[maybe_unused]] const bool asked_before_main = is_main_thread();

}  // namespace

std::byte* map(std::size_t size) {
  return static_cast<std::byte*>(::operator new(size, std::align_val_t{size}));
}

void unmap(std::byte* start, std::size_t size) noexcept {
  ::operator delete(start, std::align_val_t{size});
}

void prefer_huge_pages(std::byte* /*start*/, std::size_t /*size*/) noexcept {}

void avoid_huge_pages(std::byte* /*start*/, std::size_t /*size*/) noexcept {}
void discard(std::byte* /*start*/, std::size_t /*size*/) noexcept {}

bool is_main_thread() noexcept {
  static const std::thread::id first_to_ask = std::this_thread::get_id();
  return first_to_ask == std::this_thread::get_id();
}

bool watch_thread_exit() noexcept { return start_watcher<0>(watchers_used++); }

bool enable_remote_fences() noexcept { return false; }

void fence_all_threads() noexcept { std::terminate(); }

input_file open_to_read(const std::string& path) {
  return input_file(std::fopen(path.c_str(), "rb"));
}

int replace_file(const std::string& path, std::string_view contents) {
  namespace fs = std::filesystem;
  const fs::path draft =
      fs::path(path).replace_filename(".firn-" + std::to_string(std::random_device()()));
  std::FILE* file = std::fopen(draft.string().c_str(), "wbx");
  if (file == nullptr) return errno;
  std::error_code error;
  if (const fs::file_status old = fs::status(path, error); !error)
    fs::permissions(draft, old.permissions(), error);
  const bool is_written = std::fwrite(contents.data(), 1, contents.size(), file) == contents.size();
  int code = is_written ? 0 : errno;
  if (std::fclose(file) != 0 && code == 0) code = errno;
  if (code == 0) code = (fs::rename(draft, path, error), error.default_error_condition().value());
  if (code != 0) fs::remove(draft, error);
  return code;
}

int sync_name(const std::string& /*path*/) { return 0; }

std::uint64_t process_id() noexcept { return 0; }

bool handle_forks(fork_handler /*before*/, fork_handler /*in_parent*/,
                  fork_handler /*in_child*/) noexcept {
  return false;
}

}  // namespace firn::detail::platform
