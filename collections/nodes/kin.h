// Lets copies of a node share what is in its slots without counting or copying each: a branch's
// children, or a leaf's elements.
//
// Copying a 32-way branch would take 32 atomic additions and as many cache misses, and again when
// either copy dies. Instead the copy is linked into a list beside its original. Neighbours that
// have the same thing in a slot form a *run*, and own it once between them:
//
//     slot 0   x = x = x        x is counted once
//     slot 1   y   z = z        y once, z once
//              A - B - C        B.starts = {1}, C.starts = {}
//
// A node that leaves the list releases the slots whose run it is alone in. So a copy and a death
// take one short lock each, and memory still returns with its last user.
//
// An immortal node needs no list. Its copy *borrows*: it begins a list of its own, with runs that
// have no start, and that nobody ever releases.
//
// Invariants:
//   1. A node changes only those slots that it holds alone. One that it lacks counts as null.
//   2. A list has two members or more, and all name the lock that guards `before_`, `after_` and
//      `starts_`. It is that of the thread that began the list, so unrelated threads do not
//      contend.
//   3. A node in no list has `after_ == 0`.
//   4. Only frozen nodes that are on no cycle are kin. Nothing traces those to add up counts.

#ifndef FIRN_COLLECTIONS_NODES_KIN_H_
#define FIRN_COLLECTIONS_NODES_KIN_H_

#include <absl/functional/function_ref.h>
#include <firn/gc/object/header.h>

#include <atomic>
#include <bit>
#include <concepts>

namespace firn::detail {

/// One bit for each slot.
using slot_set = word;

inline constexpr slot_set all_slots = ~slot_set{0};

/// `count` is between 1 and 64.
[[nodiscard]] constexpr slot_set slot_range(unsigned first, unsigned count) noexcept {
  return (all_slots >> (64 - count)) << first;
}

void for_each_slot(slot_set slots, std::invocable<unsigned> auto f) {
  for (; slots != 0; slots &= slots - 1) f(static_cast<unsigned>(std::countr_zero(slots)));
}

/// Invariant 4.
[[nodiscard]] inline bool may_have_kin(const header* node) noexcept {
  return (node->get() & (bits::tag | bits::cyclic)) == bits::frozen;
}

[[nodiscard]] inline bool is_immortal(const header* node) noexcept {
  return node->get() >= bits::endless;
}

class kin {
 public:
  /// Adds a count to the branch's children in these slots. Called under the lock.
  using retainer = absl::FunctionRef<void(slot_set)>;

  /// Links a new copy that has its own counts for the `changed` slots only. The caller holds a
  /// reference to `node`, which is the one that this lies in; other threads may too.
  void add_copy(const header* node, kin& copy, slot_set changed,
                retainer retain_children) noexcept {
    if (!try_begin(node, copy, changed)) insert(copy, changed, retain_children);
  }

  /// The same for elements, which have no counts. So it fails if the copy would cut a run in two,
  /// on either side of this node, in any of the slots that are `filled` here.
  [[nodiscard]] bool try_add_copy(const header* node, kin& copy, slot_set changed,
                                  slot_set filled) noexcept {
    return try_begin(node, copy, changed) || try_insert(copy, changed, filled);
  }

  /// For a dying node: returns the slots that it must release.
  [[nodiscard]] slot_set leave() noexcept { return is_listed() ? unlink(nullptr) : starts_; }

  // The rest are for a node with one owner, who wants to write.

  /// Gives a branch a count for every child.
  void detach(retainer retain_children) noexcept {
    if (!is_lone()) detach_slowly(retain_children);
  }

  /// Whether it holds every slot alone.
  [[nodiscard]] bool is_lone() const noexcept { return !is_listed() && starts_ == all_slots; }

  /// Once true, that lasts until the node is copied.
  [[nodiscard]] bool holds_alone(slot_set slots) noexcept;

 private:
  class list_lock;

  static constexpr unsigned lock_bits = 8;

  /// Acquire, to follow the neighbour that left last.
  [[nodiscard]] bool is_listed() const noexcept {
    return after_.load(std::memory_order_acquire) != 0;
  }

  static word link_to(const kin* next, word lock) noexcept {
    return (reinterpret_cast<word>(next) << lock_bits) | lock;
  }

  static word my_lock() noexcept {
    if (my_lock_ == 0) [[unlikely]]
      choose_lock();
    return my_lock_;
  }
  static void choose_lock() noexcept;

  /// Does all there is to do, unless this node is in a list.
  bool try_begin(const header* node, kin& copy, slot_set changed) noexcept {
    copy.starts_ = changed;
    return is_immortal(node) || try_pair(copy);
  }

  bool try_pair(kin& copy) noexcept {
    word seen = after_.load(std::memory_order_relaxed);
    if (seen != 0) return false;
    const word lock = my_lock();
    copy.before_ = this;
    copy.after_.store(lock, std::memory_order_relaxed);
    return after_.compare_exchange_strong(seen, link_to(&copy, lock), std::memory_order_acq_rel,
                                          std::memory_order_acquire);
  }

  void insert(kin& copy, slot_set changed, retainer retain_children) noexcept;
  bool try_insert(kin& copy, slot_set changed, slot_set filled) noexcept;
  void put_after(kin& copy, const list_lock& held) noexcept;
  slot_set unlink(const retainer* on_shared) noexcept;
  void detach_slowly(retainer retain_children) noexcept;

  static constinit thread_local word my_lock_;

  std::atomic<word> after_ = 0;  // The next node's address, above the number of the lock.
  kin* before_ = nullptr;
  slot_set starts_ = all_slots;  // Where this node is the first of a run that owns the slot.
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_NODES_KIN_H_
