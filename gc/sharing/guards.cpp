// Hands out guard slots, which are reused but never freed, and has the barriers and the waiting
// that the protocol needs.

#include <firn/gc/object/errors.h>
#include <firn/gc/platform/system.h>
#include <firn/gc/platform/thread_exit.h>
#include <firn/gc/platform/threads.h>
#include <firn/gc/sharing/guards.h>

#include <array>
#include <condition_variable>
#include <mutex>
#include <new>
#include <thread>

namespace firn::detail {

constinit thread_local slot_cache my_slots;

namespace {

/// Sequentially consistent: a slot joins before its first R1, so a writer that must see it does.
constinit std::atomic<guard_slot*> all_slots = nullptr;

/// Chains that exited threads have left. Taken whole, so there is no ABA problem.
constinit std::atomic<guard_slot*> abandoned = nullptr;

constinit thread_local bool cache_closed = false;

void abandon(guard_slot* first) noexcept {
  if (first == nullptr) return;
  guard_slot* last = first;
  while (last->next_free != nullptr) last = last->next_free;
  last->next_free = abandoned.load();
  while (!abandoned.compare_exchange_weak(last->next_free, first)) {
  }
}

void close_cache() noexcept {
  cache_closed = true;
  abandon(std::exchange(my_slots, {}).free);
}

struct waiting_room {
  std::mutex mutex;
  std::condition_variable changed;
};

/// Never destroyed: atoms work after `main`.
waiting_room& room() {
  const platform::section whole;
  alignas(waiting_room) static std::array<std::byte, sizeof(waiting_room)> storage;
  static auto* const instance = [] {
    // Threads that a fork leaves behind may be holding the mutex, or be among the waiters.
    platform::call_in_forked_child([]() noexcept { new (storage.data()) waiting_room; });
    return new (storage.data()) waiting_room;
  }();
  return *std::launder(instance);
}

void forget_other_writers() noexcept {
  for (guard_slot* each = all_slots.load(); each != nullptr; each = each->next_made)
    each->forget_writer();
}

}  // namespace

void real_world::yield() noexcept { std::this_thread::yield(); }

void real_world::full_fence() noexcept {
  // Two exchanges on one location order their threads, and ThreadSanitizer understands them.
  static constinit std::atomic<int> meeting_point = 0;
  meeting_point.exchange(0);
}

void real_world::heavy_barrier() noexcept {
  if (!platform::has_remote_fences()) return full_fence();
  // Should it be refused after all, a value may wait for the next use of its guard's slot.
  platform::fence_all_threads();
}

guard_slot* take_slot_slowly() {
  static_cast<void>(platform::has_remote_fences());  // So that readers and writers agree.
  platform::call_in_forked_child(forget_other_writers);
  if (guard_slot* reused = abandoned.exchange(nullptr)) {
    abandon(reused->next_free);
    return reused;
  }
  auto* made = new guard_slot;
  made->next_made = all_slots.load();
  while (!all_slots.compare_exchange_weak(made->next_made, made)) {
  }
  return made;
}

void return_slot_slowly(guard_slot* slot) noexcept {
  slot->next_free = nullptr;
  if (cache_closed || !platform::call_at_thread_exit(close_cache)) return abandon(slot);
  my_slots = {slot, true};
}

void retire_cell(header* old) noexcept {
  guard_slot::retire(old, [first = all_slots.load()](auto visit) {
    for (guard_slot* each = first; each != nullptr; each = each->next_made) visit(*each);
  });
}

bool wait_until_changed(absl::FunctionRef<bool()> changed,
                        std::chrono::steady_clock::time_point deadline) {
  std::unique_lock lock(room().mutex);
  return room().changed.wait_until(lock, deadline, changed);
}

void announce_change() noexcept {
  // Passing through the mutex keeps this from falling between a waiter's look and its sleep.
  std::unique_lock(room().mutex).unlock();
  room().changed.notify_all();
}

}  // namespace firn::detail
