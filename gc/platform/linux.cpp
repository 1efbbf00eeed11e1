// The back end for Linux.

#include <fcntl.h>
#include <firn/gc/platform/system.h>
#include <firn/gc/platform/thread_exit.h>
#include <linux/limits.h>
#include <linux/membarrier.h>
#include <pthread.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <new>

namespace firn::detail::platform {
namespace {

bool membarrier(int command) noexcept { return syscall(SYS_membarrier, command, 0, 0) == 0; }

class descriptor {
 public:
  explicit descriptor(int number) noexcept : number_(number) {}
  descriptor(const descriptor&) = delete;
  descriptor& operator=(const descriptor&) = delete;
  ~descriptor() {
    if (number_ >= 0) close(number_);
  }

  operator int() const noexcept { return number_; }  // NOLINT(google-explicit-constructor)

 private:
  int number_;
};

std::string folder_of(const std::string& path) {
  return path.find('/') == std::string::npos ? "./" : path.substr(0, path.rfind('/') + 1);
}

/// Whoever writes a draft holds its lock. So one that can be locked is new, or was left behind.
bool locks_draft(int file, const std::string& name) noexcept {
  struct stat held{};
  struct stat named{};
  return flock(file, LOCK_EX | LOCK_NB) == 0 && fstat(file, &held) == 0 &&
         lstat(name.c_str(), &named) == 0 && held.st_ino == named.st_ino;
}

void clear_left_drafts(const std::string& stem) {
  for (int number = 0;; ++number) {
    const std::string name = stem + std::to_string(number);
    const descriptor file(open(name.c_str(), O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK));
    if (file >= 0 && locks_draft(file, name)) ::unlink(name.c_str());
    if (file < 0 && (number > 64 || errno == ENOENT)) return;
  }
}

// The rest return 0 or an `errno`.

int copy_rights(const std::string& path, const struct stat& old, int file) {
  constexpr const char* list_name = "system.posix_acl_access";
  std::vector<char> list(XATTR_SIZE_MAX);
  const ssize_t list_size = getxattr(path.c_str(), list_name, list.data(), list.size());
  // Only root may give a file away, but any member may give it to a group.
  const bool has_owner = fchown(file, old.st_uid, old.st_gid) == 0;
  const bool group_matters = list_size > 0 || ((old.st_mode >> 3U ^ old.st_mode) & 7U) != 0;
  if (!has_owner && fchown(file, ~uid_t{0}, old.st_gid) != 0 && errno == EPERM && group_matters) {
    if (struct stat now{}; fstat(file, &now) != 0 || now.st_gid != old.st_gid) return EPERM;
  }
  if (list_size <= 0) {
    fremovexattr(file, list_name);  // The folder may have given it one.
  } else if (fsetxattr(file, list_name, list.data(), static_cast<std::size_t>(list_size), 0) != 0) {
    return errno;
  }
  fchmod(file, old.st_mode & (has_owner ? 07777U : 0777U));  // Some file systems have no modes.
  return 0;
}

int write_and_sync(int file, std::string_view contents) noexcept {
  while (!contents.empty()) {
    const ssize_t written = write(file, contents.data(), contents.size());
    if (written < 0 && errno != EINTR) return errno;
    if (written > 0) contents.remove_prefix(static_cast<std::size_t>(written));
  }
  return fsync(file) == 0 ? 0 : errno;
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

input_file open_to_read(const std::string& path) {
  return input_file(std::fopen(path.c_str(), "rbe"));
}

int replace_file(const std::string& path, std::string_view contents) {
  struct stat old{};
  const bool exists = stat(path.c_str(), &old) == 0;
  const std::string stem = folder_of(path) + ".firn-" + path.substr(path.rfind('/') + 1, 200) + '-';
  clear_left_drafts(stem);
  for (int number = 0;; ++number) {
    const std::string draft = stem + std::to_string(number);
    const descriptor file(
        open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, exists ? 0600 : 0666));
    if (file < 0 && errno != EEXIST) return errno;
    // Another call may have taken it for one that was left. Where there are no locks, none does.
    if (file < 0 || (!locks_draft(file, draft) && errno != ENOLCK && errno != ENOSYS)) continue;
    int error = exists ? copy_rights(path, old, file) : 0;
    if (error == 0) error = write_and_sync(file, contents);
    if (error == 0 && std::rename(draft.c_str(), path.c_str()) == 0) return sync_name(path);
    if (error == 0) error = errno;
    ::unlink(draft.c_str());
    return error;
  }
}

int sync_name(const std::string& path) {
  const descriptor folder(open(folder_of(path).c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  const int error = folder >= 0 && fsync(folder) == 0 ? 0 : errno;
  return error == EINVAL || error == EACCES ? 0 : error;  // That folder cannot be synced at all.
}

std::uint64_t process_id() noexcept { return static_cast<std::uint64_t>(getpid()); }

bool handle_forks(fork_handler before, fork_handler in_parent, fork_handler in_child) noexcept {
  return pthread_atfork(before, in_parent, in_child) == 0;
}

}  // namespace firn::detail::platform
