// The roster of the threads that have used Firn, and the handlers that hold them back around a
// fork.

#include <firn/gc/platform/linked_list.h>
#include <firn/gc/platform/system.h>
#include <firn/gc/platform/thread_exit.h>
#include <firn/gc/platform/threads.h>

#include <array>
#include <chrono>
#include <concepts>
#include <exception>
#include <mutex>
#include <thread>

namespace firn::detail::platform {

constinit thread_local thread_record my_record;
constinit std::atomic<bool> forking = false;
constinit std::atomic<bool> remote_fences = false;

namespace {

void rest() noexcept { std::this_thread::sleep_for(std::chrono::microseconds(20)); }

/// The one lock that is not a section. A fork holds it.
class roster_lock {
 public:
  void lock() noexcept {
    while (held_.exchange(true)) std::this_thread::yield();
  }
  void unlock() noexcept { held_.store(false); }

 private:
  std::atomic<bool> held_ = false;
};

constinit roster_lock roster_mutex;
constinit linked_list<thread_record> roster;
constinit std::atomic<unsigned> slow_sections = 0;  // The threads that are in one, the slower way.
constinit std::atomic<unsigned> generation = 0;
constinit std::array<std::atomic<void (*)() noexcept>, 8> child_callbacks{};

/// `roster_mutex` is held.
bool any_other_thread(std::predicate<const thread_record&> auto test) noexcept {
  for (const thread_record* each = roster.front(); each != nullptr; each = each->next) {
    if (each != &my_record && test(*each)) return true;
  }
  return false;
}

/// For something that no thread can begin any more.
void wait_while_any(std::predicate<const thread_record&> auto is_busy) noexcept {
  const auto any = [](auto test) {
    const std::lock_guard lock(roster_mutex);
    return any_other_thread(test);
  };
  if (!any([](const thread_record& /*other*/) { return true; })) return;
  if (has_remote_fences()) fence_all_threads();
  for (int tries = 0; any(is_busy); ++tries) tries < 64 ? std::this_thread::yield() : rest();
}

void before_fork() {
  const bool inside = my_record.sections.load(std::memory_order_relaxed) != 0;
  if (!inside) enter_section();  // Which lists the thread, if need be, and waits for another fork.
  while (forking.exchange(true)) {
    if (!inside) leave_section();
    rest();
    if (!inside) enter_section();
  }
  // It stays inside a section until the end, so that the user's own handlers pass the gate.
  if (inside) enter_section();
  if (has_remote_fences()) fence_all_threads();
  const auto is_busy = [](const thread_record& other) {
    return other.sections.load(std::memory_order_acquire) != 0;
  };
  for (;; rest()) {
    roster_mutex.lock();
    if (slow_sections.load() == (my_record.quick_sections ? 0 : 1) && !any_other_thread(is_busy))
      return;
    roster_mutex.unlock();
  }
}

void after_fork() {
  roster_mutex.unlock();
  forking.store(false);
  leave_section();
}

void after_fork_in_child() {
  roster = {};
  if (my_record.now == thread_record::phase::listed) roster.push(&my_record);
  slow_sections.store(my_record.quick_sections ? 0 : 1);
  ++generation;
  after_fork();
  for (const auto& entry : child_callbacks) {
    if (const auto callback = entry.load()) callback();
  }
}

void leave_roster() noexcept {
  const std::lock_guard lock(roster_mutex);
  roster.remove(&my_record);
  my_record.now = thread_record::phase::gone;
  my_record.quick_sections = my_record.quick_reads = false;
}

/// Outside any section.
void join_roster() noexcept {
  if (my_record.now != thread_record::phase::unknown) return;
  my_record.now = thread_record::phase::gone;
  const bool has_gate = forks_are_handled();
  if (!call_at_thread_exit(leave_roster)) return;
  const std::lock_guard lock(roster_mutex);
  roster.push(&my_record);
  my_record.now = thread_record::phase::listed;
  my_record.quick_reads = has_remote_fences();
  my_record.quick_sections = has_remote_fences() || !has_gate;
}

}  // namespace

// Modules that are linked together may each contain a Firn, and then all use the first. The linker
// redirects a variable to that one, but not a call within this file.
constinit auto* join_first_roster = join_roster;  // NOLINT(misc-use-internal-linkage)

// Before a second thread can be halfway through the initialisers of these when a fork comes.
[[maybe_unused]] const bool ready_for_forks = (join_first_roster(), true);

void pass_gate_slowly() noexcept {
  my_record.sections.store(0, std::memory_order_release);
  join_roster();
  const unsigned counted = my_record.quick_sections ? 0 : 1;
  while (true) {
    my_record.sections.store(1);
    slow_sections.fetch_add(counted);
    if (!forking.load()) return;
    slow_sections.fetch_sub(counted);
    my_record.sections.store(0);
    while (forking.load()) rest();
  }
}

void leave_slowly() noexcept { slow_sections.fetch_sub(1); }

bool has_remote_fences() noexcept {
  static const bool enabled = remote_fences = enable_remote_fences();
  return enabled;
}

bool forks_are_handled() noexcept {
  static const bool handled = handle_forks(before_fork, after_fork, after_fork_in_child);
  return handled;
}

unsigned fork_generation() noexcept { return generation.load(std::memory_order_relaxed); }

void call_in_forked_child(void (*callback)() noexcept) noexcept {
  for (auto& entry : child_callbacks) {
    auto* seen = entry.load();
    if ((seen == nullptr && entry.compare_exchange_strong(seen, callback)) || seen == callback)
      return;
  }
  std::terminate();  // The library has fewer.
}

bool mark_slowly(std::uintptr_t subject) noexcept {
  join_roster();
  my_record.reading.exchange(subject);
  return my_record.now == thread_record::phase::listed;
}

void wait_for_readers(std::uintptr_t subject) noexcept {
  wait_while_any([subject](const thread_record& other) { return other.reading.load() == subject; });
}

void wait_for_owner(const biased_lock* lock) noexcept {
  wait_while_any([lock](const thread_record& other) { return other.owning.load() == lock; });
}

}  // namespace firn::detail::platform
