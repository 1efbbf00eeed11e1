// Each thread's callbacks, in an array of fixed size, so that adding one needs no memory.

#include <firn/gc/platform/system.h>
#include <firn/gc/platform/thread_exit.h>

#include <algorithm>
#include <array>
#include <span>

namespace firn::detail::platform {
namespace {

struct exit_list {
  std::array<exit_callback, 8> callbacks = {};  // More than the library has.
  std::size_t size = 0;
  bool watched = false;
};

constinit thread_local exit_list my_exit;

}  // namespace

bool call_at_thread_exit(exit_callback callback) noexcept {
  const std::span waiting(my_exit.callbacks.data(), my_exit.size);
  if (std::ranges::find(waiting, callback) != waiting.end()) return true;
  my_exit.watched = my_exit.watched || watch_thread_exit();
  if (!my_exit.watched || my_exit.size == my_exit.callbacks.size()) return false;
  my_exit.callbacks[my_exit.size++] = callback;
  return true;
}

void run_exit_callbacks() noexcept {
  while (my_exit.size != 0) my_exit.callbacks[--my_exit.size]();
  my_exit.watched = false;
}

}  // namespace firn::detail::platform
