/// \file
/// Dropping large structures without a pause.

#ifndef FIRN_RECLAIMER_H_
#define FIRN_RECLAIMER_H_

#include <firn/gc/cycles/collector.h>
#include <firn/gc/object/count.h>
#include <firn/gc/sharing/backlog.h>

#include <cstddef>
#include <limits>
#include <memory>
#include <thread>
#include <utility>

namespace firn {

/// How a `reclaimer` works.
struct reclaimer_options {
  /// How many drops may wait, whatever the size of each. One more is freed on the spot. Those of
  /// objects that were never frozen are counted apart, for each thread.
  std::size_t limit = 4096;
  /// Steps that a deferring thread takes at each `make`, and at each drop that it defers.
  std::size_t steps_per_allocation = 0;
  /// Whether the reclaimer has a thread of its own, on which destructors then run.
  bool background = false;
};

/// Frees what `defer_release` scopes have dropped. A step destroys one object or collection node;
/// a member of a cycle takes two. Objects that were never frozen stay with the thread that
/// dropped them, for its steps, its collections or its exit. With `background`, each such drop
/// takes a few steps itself.
///
/// Threads: any may use it at once.
class reclaimer {
 public:
  explicit reclaimer(reclaimer_options options = {})
      : backlog_(options.limit, options.steps_per_allocation, options.background) {
    if (options.background) worker_ = std::thread([this] { backlog_.serve(); });
  }
  reclaimer(const reclaimer&) = delete;
  reclaimer& operator=(const reclaimer&) = delete;

  /// Drains. No scope may still refer to it.
  ~reclaimer() {
    backlog_.stop();
    // The child of a fork has no such thread, and must neither join nor detach it.
    if (backlog_.is_orphaned()) std::construct_at(&worker_);
    if (worker_.joinable()) worker_.join();
    backlog_.finish();
  }

  /// Takes up to `budget` steps, and returns how many. None inside a destructor that Firn runs, and
  /// none that another thread is taking.
  std::size_t step(std::size_t budget) noexcept { return backlog_.work(budget, false); }

  /// Frees all that is waiting.
  void drain() noexcept { backlog_.work(std::numeric_limits<std::size_t>::max(), true); }

  /// The drops that are not yet wholly freed.
  [[nodiscard]] std::size_t backlog() const noexcept { return backlog_.size(); }

 private:
  friend class defer_release;

  detail::backlog backlog_;
  std::thread worker_;
};

/// While one of these lives, dropping the last handle to anything on this thread is O(1), and
/// leaves the work to `target`. Scopes nest; the innermost counts.
class [[nodiscard]] defer_release {
 public:
  explicit defer_release(reclaimer& target) noexcept
      : outer_(std::exchange(detail::dying.deferring, &target.backlog_)),
        pays_(target.backlog_.charges()) {
    if (pays_) detail::count_payer(1);
  }
  defer_release(const defer_release&) = delete;
  defer_release& operator=(const defer_release&) = delete;
  ~defer_release() {
    detail::dying.deferring = outer_;
    if (pays_) detail::count_payer(-1);
  }

 private:
  detail::backlog* outer_;
  bool pays_;
};

}  // namespace firn

#endif  // FIRN_RECLAIMER_H_
