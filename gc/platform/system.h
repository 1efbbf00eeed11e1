// All that Firn asks of an operating system. A build has one back end: linux.cpp, windows.cpp,
// or standard.cpp, which uses standard C++ alone. Each works before and after `main`.

#ifndef FIRN_GC_PLATFORM_SYSTEM_H_
#define FIRN_GC_PLATFORM_SYSTEM_H_

#include <firn/gc/platform/compiler.h>

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace firn::detail::platform {

/// The bytes from `address` up to the next multiple of a power of two.
[[nodiscard]] inline std::size_t gap_before(const void* address, std::size_t alignment) noexcept {
  return -reinterpret_cast<std::uintptr_t>(address) & (alignment - 1);
}

/// Memory of `size` bytes, a power of two, at a multiple of that size. Throws `std::bad_alloc`.
[[nodiscard]] std::byte* map(std::size_t size);
void unmap(std::byte* start, std::size_t size) noexcept;

/// A hint that this memory will be read at random, and that all of it will be used.
void prefer_huge_pages(std::byte* start, std::size_t size) noexcept;

/// The opposite, without which the system may fill in pages that were discarded.
void avoid_huge_pages(std::byte* start, std::size_t size) noexcept;

/// Lets the system have the whole pages in this part of what `map` gave. Their contents are lost.
void discard(std::byte* start, std::size_t size) noexcept;

[[nodiscard]] bool is_main_thread() noexcept;

/// Has `run_exit_callbacks` of thread_exit.h called once, as late as possible in the calling
/// thread's exit. May be called again after that. False if it cannot be arranged.
[[nodiscard]] bool watch_thread_exit() noexcept;

/// Whether `fence_all_threads` works. Call it once, before that.
[[nodiscard]] bool enable_remote_fences() noexcept;

/// Has every running thread of the process pass a full fence before it returns.
void fence_all_threads() noexcept;

/// Sleeps while `word` is `old`, or for less long. Whoever changes it calls `wake_one`.
void wait_while_equal(std::atomic<std::uint32_t>& word, std::uint32_t old) noexcept;
void wake_one(std::atomic<std::uint32_t>& word) noexcept;

struct file_closer {
  void operator()(std::FILE* file) const noexcept { static_cast<void>(std::fclose(file)); }
};
using input_file = std::unique_ptr<std::FILE, file_closer>;

/// Opens a file for reading bytes, so that no other program inherits it. Null, with `errno` set, if
/// it cannot. Paths are in UTF-8 on Windows.
[[nodiscard]] input_file open_to_read(const std::string& path);

/// Gives a file these contents: all, or, whatever happens, none. If the back end can, it keeps the
/// file's group and permissions, clears what a killed call has left, and waits until the disk has
/// it. Returns 0, or an `errno`.
[[nodiscard]] int replace_file(const std::string& path, std::string_view contents);

/// Waits until the disk has the name of this file, if the back end can. Returns the same.
[[nodiscard]] int sync_name(const std::string& path);

/// Tells the child of a `fork` from its parent, if the back end knows of those.
[[nodiscard]] std::uint64_t process_id() noexcept;

/// The variables of the environment, each as "NAME=text".
[[nodiscard]] std::vector<std::string> environment();

using fork_handler = void (*)();

/// Has these called around each `fork`. False if the back end knows of no such thing.
bool handle_forks(fork_handler before, fork_handler in_parent, fork_handler in_child) noexcept;

}  // namespace firn::detail::platform

#endif  // FIRN_GC_PLATFORM_SYSTEM_H_
