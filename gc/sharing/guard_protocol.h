// How readers hold a shared cell without counting it: deferred reference counting, after Deutsch
// and Bobrow. Guards are the roots, and are not counted. A cell that is replaced while guards hold
// it has a count of zero but for them, and waits in a table that has one entry beside each guard.
//
//   reader:  R1  held = cell               writer:  W1  current = new
//            R2  is current still cell?             W2  for each guard whose held is the old cell:
//                ... read ...                       W3    waiting = old cell, with a count
//            R3  held = null                        W4  heavy barrier
//            R4  release what is waiting            W5  take back the entries whose guard has gone
//                                                   W6  release the old cell
//
// Why the orderings suffice, in the C++ model and so on ARM as on x86:
//
//   Safety. R1, R2, W1 and W2 are sequentially consistent. If R2 saw the old cell it precedes W1,
//   so R1 precedes W2, which therefore sees the guard or a later value of it. Later values are
//   stored with release and loaded with acquire, so the reader's reads happen before the cell is
//   freed. W1 releases and R2 acquires, so a reader sees the whole of a new cell.
//
//   Promptness. R3 and R4 have no fence between them, which halves the cost of a read. W4 makes up
//   for it by putting one into every thread. If that falls after R3, W5 sees the guard gone. If it
//   falls before, R4 sees the entry. Both may happen; the exchanges on `waiting` let one side win.
//   Those acquire and release, so the count is added before it is taken away.
//
// A writer never waits for a reader. It waits for another writer only if that is between W3 and W5
// on a guard that has moved on.
//
// `World` supplies the atomics, so that a test can run this very code through all interleavings.

#ifndef FIRN_GC_SHARING_GUARD_PROTOCOL_H_
#define FIRN_GC_SHARING_GUARD_PROTOCOL_H_

#include <firn/gc/platform/compiler.h>

#include <atomic>
#include <concepts>
#include <utility>

namespace firn::detail {

template <class W>
concept guard_world = requires(typename W::cell cell) {
  typename W::atomic;  // Of a cell, which is null when value-initialised.
  W::retain(cell);
  W::release(cell);
  W::light_barrier();
  W::heavy_barrier();
  W::yield();
  { W::patience } -> std::convertible_to<int>;
};

template <guard_world World>
class basic_guard_slot {
  using cell = typename World::cell;

 public:
  /// Returns the current cell, which stays alive until `leave`.
  cell enter(const typename World::atomic& current) {
    for (cell seen = current.load(std::memory_order_relaxed);;) {
      held_.exchange(seen, std::memory_order_seq_cst);
      const cell now = current.load(std::memory_order_seq_cst);
      if (now == seen) [[likely]]
        return now;
      leave();
      seen = now;
    }
  }

  void leave() {
    held_.store(cell{}, std::memory_order_release);
    World::light_barrier();
    if (waiting_.load(std::memory_order_relaxed) != cell{}) [[unlikely]] {
      if (const cell owed = waiting_.exchange(cell{}, std::memory_order_acq_rel); owed != cell{}) {
        World::release(owed);
      }
    }
  }

  /// W2 to W6, for a cell that is no longer current. `for_each_slot(f)` calls `f` on every slot.
  static void retire(cell old, auto for_each_slot) {
    bool unconfirmed = false;
    const auto confirm = [&] {
      if (!std::exchange(unconfirmed, false)) return;
      World::heavy_barrier();
      for_each_slot([old](basic_guard_slot& slot) { slot.take_back(old); });
    };
    int patience = World::patience;
    for_each_slot([&](basic_guard_slot& slot) {
      while (slot.holds(old)) {
        if (patience > 0) {
          --patience;  // Most guards go within moments, which is cheaper to see than to insure.
        } else if (slot.try_enter_in_table(old)) {
          unconfirmed = true;
          break;
        } else {
          confirm();  // The writer that we wait for may be waiting for us.
          World::yield();
        }
      }
    });
    confirm();
    World::release(old);
  }

  /// For the child of a fork. A writer that was between W3 and W5 will never come back, and others
  /// would wait for it. Its count is lost.
  void forget_writer() {
    if (!holds(waiting_.load(std::memory_order_relaxed)))
      waiting_.store(cell{}, std::memory_order_relaxed);
  }

 private:
  [[nodiscard]] bool holds(cell old) const { return held_.load(std::memory_order_seq_cst) == old; }

  bool try_enter_in_table(cell old) {
    World::retain(old);
    cell empty{};
    if (waiting_.compare_exchange_strong(empty, old, std::memory_order_acq_rel)) return true;
    World::release(old);
    return false;
  }

  void take_back(cell old) {
    if (cell mine = old;
        waiting_.load(std::memory_order_relaxed) == old && !holds(old) &&
        waiting_.compare_exchange_strong(mine, cell{}, std::memory_order_acq_rel)) {
      World::release(old);
    }
  }

  typename World::atomic held_{};
  typename World::atomic waiting_{};
};

}  // namespace firn::detail

#endif  // FIRN_GC_SHARING_GUARD_PROTOCOL_H_
