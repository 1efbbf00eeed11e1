// The back end for Windows, with MinGW's POSIX threads.

#define WIN32_LEAN_AND_MEAN
#include <firn/gc/platform/system.h>
#include <firn/gc/platform/thread_exit.h>
#include <pthread.h>
#include <windows.h>

#include <algorithm>
#include <atomic>
#include <filesystem>
#include <memory>
#include <new>
#include <system_error>

namespace firn::detail::platform {

namespace {

constinit thread_local bool is_watched = false;

void on_thread_exit(void* /*unused*/) {
  if (!is_watched) {
    fatal(
        "a thread's variables were freed before Firn had done with them. Link the DLL that holds "
        "Firn with -static-libgcc, or load it before any thread_local is used");
  }
  run_exit_callbacks();
}

/// g++ frees a thread's variables in the destructor of a key, which it makes at their first use.
/// Keys are destroyed oldest first, so this one must be older.
const pthread_key_t* exit_key() noexcept {
  static pthread_key_t key;
  static const bool created = pthread_key_create(&key, on_thread_exit) == 0;
  return created ? &key : nullptr;
}

[[FIRN_DETAIL_BEFORE_GLOBALS]] void prepare() {
  exit_key();
  static_cast<void>(is_main_thread());
}

int last_errno() {
  return std::system_category().default_error_condition(static_cast<int>(GetLastError())).value();
}

int write_and_close(HANDLE file, std::string_view contents) {
  for (DWORD written = 0; !contents.empty(); contents.remove_prefix(written)) {
    const auto part = static_cast<DWORD>(std::min<std::size_t>(contents.size(), 1U << 30U));
    if (WriteFile(file, contents.data(), part, &written, nullptr) == 0) break;
  }
  const int error = contents.empty() && FlushFileBuffers(file) != 0 ? 0 : last_errno();
  return CloseHandle(file) == 0 && error == 0 ? last_errno() : error;
}

/// Empty if there is no such file, or it has none.
std::vector<std::byte> permissions_of(const std::filesystem::path& file) {
  DWORD size = 0;
  GetFileSecurityW(file.c_str(), DACL_SECURITY_INFORMATION, nullptr, 0, &size);
  std::vector<std::byte> list(size);
  if (GetFileSecurityW(file.c_str(), DACL_SECURITY_INFORMATION, list.data(), size, &size) == 0)
    list.clear();
  return list;
}

}  // namespace

std::byte* map(std::size_t size) {
  // Reserve twice the size, and use an aligned piece of it.
  void* reserved = VirtualAlloc(nullptr, 2 * size, MEM_RESERVE, PAGE_NOACCESS);
  if (reserved == nullptr) throw std::bad_alloc();
  std::byte* start = static_cast<std::byte*>(reserved) + gap_before(reserved, size);
  if (VirtualAlloc(start, size, MEM_COMMIT, PAGE_READWRITE) != nullptr) return start;
  VirtualFree(reserved, 0, MEM_RELEASE);
  throw std::bad_alloc();
}

void unmap(std::byte* start, std::size_t /*size*/) noexcept {
  MEMORY_BASIC_INFORMATION region{};
  if (VirtualQuery(start, &region, sizeof region) != 0)
    VirtualFree(region.AllocationBase, 0, MEM_RELEASE);
}

// Large pages need a privilege that programs seldom have.
void prefer_huge_pages(std::byte* /*start*/, std::size_t /*size*/) noexcept {}
void avoid_huge_pages(std::byte* /*start*/, std::size_t /*size*/) noexcept {}

void discard(std::byte* start, std::size_t size) noexcept {
  SYSTEM_INFO system{};
  GetSystemInfo(&system);
  const std::size_t page = system.dwPageSize;
  const std::size_t lead = gap_before(start, page);
  if (size < lead + page) return;
  const std::size_t whole = (size - lead) & ~(page - 1);
  VirtualAlloc(start + lead, whole, MEM_RESET, PAGE_READWRITE);
  VirtualUnlock(start + lead, whole);  // Takes pages that are not locked out of the working set.
}

bool is_main_thread() noexcept {
  static const DWORD first_to_ask = GetCurrentThreadId();
  return first_to_ask == GetCurrentThreadId();
}

bool watch_thread_exit() noexcept {
  const pthread_key_t* key = exit_key();
  is_watched = true;
  return key != nullptr && pthread_setspecific(*key, key) == 0;
}

// Under Wine, the call may do nothing.
bool enable_remote_fences() noexcept {
  return GetProcAddress(GetModuleHandleW(L"ntdll.dll"), "wine_get_version") == nullptr;
}

void fence_all_threads() noexcept { FlushProcessWriteBuffers(); }

// Here, libstdc++ 12's own `wait` can miss its wake-up.
void wait_while_equal(std::atomic<std::uint32_t>& word, std::uint32_t old) noexcept {
  WaitOnAddress(&word, &old, sizeof old, INFINITE);
}

void wake_one(std::atomic<std::uint32_t>& word) noexcept { WakeByAddressSingle(&word); }

input_file open_to_read(const std::string& path) {
  return input_file(_wfopen(std::filesystem::path(path).c_str(), L"rbN"));
}

int replace_file(const std::string& path, std::string_view contents) {
  static constinit std::atomic<unsigned> serial = 0;
  const std::filesystem::path target(path);
  std::vector<std::byte> permissions = permissions_of(target);
  SECURITY_ATTRIBUTES security = {sizeof security,
                                  permissions.empty() ? nullptr : permissions.data(), FALSE};

  std::filesystem::path draft = target;
  HANDLE file = INVALID_HANDLE_VALUE;
  do {
    draft.replace_filename(".firn-" + std::to_string(GetCurrentProcessId()) + "-" +
                           std::to_string(serial++));
    file = CreateFileW(draft.c_str(), GENERIC_WRITE, 0, &security, CREATE_NEW,
                       FILE_ATTRIBUTE_NORMAL, nullptr);
  } while (file == INVALID_HANDLE_VALUE && GetLastError() == ERROR_FILE_EXISTS);
  if (file == INVALID_HANDLE_VALUE) return last_errno();

  int error = write_and_close(file, contents);
  if (error == 0 && MoveFileExW(draft.c_str(), target.c_str(),
                                MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH) == 0)
    error = last_errno();
  if (error != 0) DeleteFileW(draft.c_str());
  return error;
}

std::vector<std::string> environment() {
  const std::unique_ptr<wchar_t, decltype(&FreeEnvironmentStringsW)> block(GetEnvironmentStringsW(),
                                                                           FreeEnvironmentStringsW);
  if (!block) throw std::bad_alloc();
  std::vector<std::string> all;
  for (std::wstring_view each = block.get(); !each.empty(); each = each.data() + each.size() + 1) {
    std::string& text = all.emplace_back(3 * each.size(), '\0');
    text.resize(static_cast<std::size_t>(
        WideCharToMultiByte(CP_UTF8, 0, each.data(), static_cast<int>(each.size()), text.data(),
                            static_cast<int>(text.size()), nullptr, nullptr)));
  }
  return all;
}

int sync_name(const std::string& /*path*/) { return 0; }

std::uint64_t process_id() noexcept { return 0; }

bool handle_forks(fork_handler /*before*/, fork_handler /*in_parent*/,
                  fork_handler /*in_child*/) noexcept {
  return false;
}

}  // namespace firn::detail::platform
