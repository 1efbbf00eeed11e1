// The back end for Linux.

#include <fcntl.h>
#include <firn/gc/platform/system.h>
#include <firn/gc/platform/thread_exit.h>
#include <linux/membarrier.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <new>

namespace firn::detail::platform {
namespace {

bool membarrier(int command) noexcept { return syscall(SYS_membarrier, command, 0, 0) == 0; }

/// These two close the file, and return 0 or an `errno`.
int sync_and_close(int file) noexcept {
  const int error = fsync(file) == 0 ? 0 : errno;
  return close(file) != 0 && error == 0 ? errno : error;
}

int write_and_close(int file, std::string_view contents) noexcept {
  while (!contents.empty()) {
    const ssize_t written = write(file, contents.data(), contents.size());
    if (written >= 0) {
      contents.remove_prefix(static_cast<std::size_t>(written));
    } else if (const int error = errno; error != EINTR) {
      close(file);
      return error;
    }
  }
  return sync_and_close(file);
}

}  // namespace

std::byte* map(std::size_t size) {
  // Map twice the size, and cut an aligned piece out of it.
  void* mapped =
      mmap(nullptr, 2 * size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();
  const std::size_t lead = gap_before(mapped, size);
  std::byte* start = static_cast<std::byte*>(mapped) + lead;
  if (lead != 0) munmap(mapped, lead);
  munmap(start + size, size - lead);
  return start;
}

void unmap(std::byte* start, std::size_t size) noexcept { munmap(start, size); }

void prefer_huge_pages(std::byte* start, std::size_t size) noexcept {
  constexpr std::size_t huge_page = std::size_t{2} << 20U;
  const std::size_t lead = gap_before(start, huge_page);
  if (size < lead + huge_page) return;
  madvise(start + lead, (size - lead) & ~(huge_page - 1), MADV_HUGEPAGE);
}

void avoid_huge_pages(std::byte* start, std::size_t size) noexcept {
  madvise(start, size, MADV_NOHUGEPAGE);
}

void discard(std::byte* start, std::size_t size) noexcept {
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  const std::size_t lead = gap_before(start, page);
  if (size >= lead + page) madvise(start + lead, (size - lead) & ~(page - 1), MADV_DONTNEED);
}

bool is_main_thread() noexcept { return gettid() == getpid(); }

// The destructor of a key runs after those of all `thread_local` objects.
bool watch_thread_exit() noexcept {
  static pthread_key_t key;
  static const bool created = pthread_key_create(&key, [](void*) { run_exit_callbacks(); }) == 0;
  return created && pthread_setspecific(key, &key) == 0;
}

bool enable_remote_fences() noexcept {
  return membarrier(MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED);
}

void fence_all_threads() noexcept { membarrier(MEMBARRIER_CMD_PRIVATE_EXPEDITED); }

std::FILE* open_to_read(const std::string& path) { return std::fopen(path.c_str(), "rbe"); }

int replace_file(const std::string& path, std::string_view contents) {
  static constinit std::atomic<unsigned> serial = 0;
  const std::string folder =
      path.find('/') == std::string::npos ? "./" : path.substr(0, path.rfind('/') + 1);
  struct stat old{};
  const bool exists = stat(path.c_str(), &old) == 0;

  std::string draft;
  int file = -1;
  do {
    draft = folder + ".firn-" + std::to_string(getpid()) + "-" + std::to_string(serial++);
    file = open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, exists ? 0600 : 0666);
  } while (file < 0 && errno == EEXIST);
  if (file < 0) return errno;
  // Only root may give a file away, and some file systems have no permissions.
  if (exists && fchown(file, old.st_uid, old.st_gid) != 0) old.st_mode &= 0777U;
  if (exists) fchmod(file, old.st_mode & 07777U);

  int error = write_and_close(file, contents);
  if (error == 0 && std::rename(draft.c_str(), path.c_str()) != 0) error = errno;
  if (error != 0) return ::unlink(draft.c_str()), error;
  const int parent = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  error = parent >= 0 ? sync_and_close(parent) : errno;
  return error == EINVAL || error == EACCES ? 0 : error;  // That folder cannot be synced at all.
}

bool handle_forks(fork_handler before, fork_handler in_parent, fork_handler in_child) noexcept {
  return pthread_atfork(before, in_parent, in_child) == 0;
}

}  // namespace firn::detail::platform
