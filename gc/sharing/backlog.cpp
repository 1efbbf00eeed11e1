// The steps of lazy freeing. Dead objects are chained through their headers, so a backlog needs no
// memory.

#include <firn/gc/cycles/candidates.h>
#include <firn/gc/cycles/collector.h>
#include <firn/gc/heap/sweeper.h>
#include <firn/gc/object/count.h>
#include <firn/gc/object/object_type.h>
#include <firn/gc/platform/system.h>
#include <firn/gc/sharing/backlog.h>

#include <limits>
#include <thread>
#include <utility>

namespace firn::detail {
namespace {

struct own_backlog {
  header* waiting = nullptr;
  std::size_t drops = 0;  // Since it was last empty.
};

constinit thread_local own_backlog my_backlog;

void push_on(header*& stack, header* dead) noexcept { dead->set_next(std::exchange(stack, dead)); }

header* pop_from(header*& stack) noexcept { return std::exchange(stack, stack->next()); }

void add_own(header* dead) noexcept {
  collect_at_exit();
  push_on(my_backlog.waiting, dead);
}

}  // namespace

void backlog::ring() noexcept {
  ++bell_;
  platform::wake_one(bell_);
}

void backlog::push(header* dead, bool is_first) noexcept {
  // Release, so that the thread that destroys the object follows all who used it.
  header* top = dropped_.load(std::memory_order_relaxed);
  do {
    dead->set_next(top);
  } while (!dropped_.compare_exchange_weak(top, dead, std::memory_order_release));
  if (is_first) ring();
}

void backlog::step_mutable() noexcept {
  destroy_alone(pop_from(my_backlog.waiting));
  sort_new_dead(false);
  if (my_backlog.waiting == nullptr) my_backlog.drops = 0;
}

/// Nobody calls `step` on a reclaimer that has a thread, and that cannot take these. So each drop
/// takes a few steps: a temporary goes at once, and helps with what is waiting.
bool backlog::try_add_mutable(header* dead) noexcept {
  constexpr int steps_per_drop = 8;
  if (my_backlog.drops >= limit_ && !(background_ && limit_ != 0)) return false;
  const header* older = my_backlog.waiting;
  add_own(dead);
  bool waits = true;
  if (background_) {
    dying.open = true;
    for (int i = 0; i < steps_per_drop && my_backlog.waiting != nullptr; ++i) {
      step_mutable();
      waits = waits && my_backlog.waiting != older;
    }
    while (waits && my_backlog.drops >= limit_) {
      step_mutable();
      waits = my_backlog.waiting != older;
    }
    dying.open = false;
  }
  my_backlog.drops += waits ? 1 : 0;
  return true;
}

bool backlog::try_add(header* dead) noexcept {
  if (is_orphaned()) return false;
  if (dead->is_dead()) return try_add_mutable(dead);
  const platform::section whole;  // Or a fork might find it counted, and never pushed.
  std::size_t before = frozen_drops_.load();
  do {
    if (before >= limit_) return false;
  } while (!frozen_drops_.compare_exchange_weak(before, before + 1));
  push(dead, before == 0);
  return true;
}

std::size_t backlog::size() const noexcept { return frozen_drops_.load() + my_backlog.drops; }

std::size_t backlog::work(std::size_t budget, bool wait) noexcept {
  if (dying.open) return 0;
  dying.open = true;
  std::unique_lock turn(turn_, std::defer_lock);
  std::size_t steps = 0;
  for (; steps < budget; ++steps) {
    if (my_backlog.waiting != nullptr) {
      step_mutable();
      continue;
    }
    if (!turn.owns_lock()) {
      if (frozen_drops_.load() == 0 || !(wait ? (turn.lock(), true) : turn.try_lock())) break;
    }
    if (!step_frozen()) break;
  }
  dying.open = false;
  pay_tending();
  return steps;
}

bool backlog::step_frozen() noexcept {
  if (component_.representative == nullptr) {
    if (working_ == nullptr) {
      // Only the holder of the turn pops, so the top cannot go and come back meanwhile.
      header* top = dropped_.load(std::memory_order_acquire);
      while (top != nullptr &&
             !dropped_.compare_exchange_weak(top, top->next(), std::memory_order_acquire)) {
      }
      if (top == nullptr) return false;
      push_on(working_, top);
    }
    header* dead = pop_from(working_);
    if (dead->get() == bits::sole_frozen) {
      destroy_alone(dead);
    } else {
      dead->set_next(address_in(dead->get()));
      component_ = {dead, dead, dead};
    }
  }
  if (component_.representative != nullptr) step_component();
  sort_new_dead(true);
  if (working_ == nullptr && component_.representative == nullptr) frozen_drops_.fetch_sub(1);
  return true;
}

void backlog::step_component() noexcept {
  auto& [representative, to_destroy, to_free] = component_;
  const bool destroying = to_destroy != nullptr;
  header* member = pop_from(destroying ? to_destroy : to_free);
  header* next = member->next();
  prefetch_around(member);
  member->set_next(nullptr);  // Or the type's code would go on along the chain.
  if (destroying) {
    type_of(member).finalize(member, representative);
    member->set_next(next);
  } else {
    type_of(member).deallocate(member);
    if (next == nullptr) representative = nullptr;
  }
}

void backlog::sort_new_dead(bool has_turn) noexcept {
  while (dying.waiting != nullptr) {
    header* dead = pop_from(dying.waiting);
    if (dead->is_dead()) {
      add_own(dead);
    } else if (has_turn) {
      push_on(working_, dead);
    } else {
      push(dead, frozen_drops_.fetch_add(1) == 0);
    }
  }
}

void backlog::serve() noexcept {
  constexpr std::size_t steps_per_turn = 4096;
  for (std::uint32_t heard = bell_; !stopping_; heard = bell_) {
    const std::size_t steps = work(steps_per_turn, true);
    collect_all_cycles();  // Those that destructors have made on this thread.
    if (steps != 0) continue;
    if (frozen_drops_.load() == 0) {
      platform::wait_while_equal(bell_, heard);
    } else {
      std::this_thread::yield();  // A drop has been counted, and is about to be pushed.
    }
  }
}

void backlog::stop() noexcept {
  stopping_ = true;
  ring();
}

void backlog::finish() noexcept {
  if (!dying.open) {
    work(std::numeric_limits<std::size_t>::max(), true);
    return;
  }
  while (component_.representative != nullptr) step_component();
  for (header* list : {working_, dropped_.load()}) {
    while (list != nullptr) dispose(pop_from(list));
  }
}

void drain_own_backlog() noexcept {
  my_backlog.drops = 0;
  while (my_backlog.waiting != nullptr) drain_now(pop_from(my_backlog.waiting));
}

}  // namespace firn::detail
