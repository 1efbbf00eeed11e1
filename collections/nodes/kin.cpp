// Stores to `after_` release and loads acquire. That orders a list's fields across a change of
// lock, and for a node that finds itself in no list without taking any.

#include <firn/collections/nodes/kin.h>
#include <firn/gc/platform/spin_lock.h>

#include <array>

namespace firn::detail {
namespace {

constexpr word lock_mask = 0xff;

struct alignas(64) padded_lock : spin_lock {};

constinit std::array<padded_lock, lock_mask + 1> locks;  // Number 0 is not used.

}  // namespace

constinit thread_local word kin::my_lock_ = 0;

void kin::choose_lock() noexcept {
  static constinit std::atomic<word> issued = 0;
  my_lock_ = 1 + (issued.fetch_add(1, std::memory_order_relaxed) % lock_mask);
}

/// Holds the lock of a node's list, if it is in one.
class kin::list_lock {
 public:
  explicit list_lock(const kin& node) noexcept {
    for (link_ = node.after_.load(std::memory_order_acquire); link_ != 0;) {
      const word taken = number();
      locks[taken].lock_in_turns();
      link_ = node.after_.load(std::memory_order_acquire);
      if (number() == taken) return;
      locks[taken].unlock();  // The list ended meanwhile.
    }
  }
  list_lock(const list_lock&) = delete;
  list_lock& operator=(const list_lock&) = delete;
  ~list_lock() {
    if (link_ != 0) locks[number()].unlock();
  }

  explicit operator bool() const noexcept { return link_ != 0; }
  [[nodiscard]] word link() const noexcept { return link_; }
  [[nodiscard]] word number() const noexcept { return link_ & lock_mask; }
  [[nodiscard]] kin* next() const noexcept { return reinterpret_cast<kin*>(link_ >> lock_bits); }

  /// The slots whose runs do not go on past the node.
  [[nodiscard]] slot_set ends() const noexcept {
    return next() != nullptr ? next()->starts_ : all_slots;
  }

 private:
  word link_;
};

void kin::put_after(kin& copy, const list_lock& held) noexcept {
  if (kin* next = held.next()) {
    next->starts_ |= copy.starts_;
    next->before_ = &copy;
  }
  copy.before_ = this;
  copy.after_.store(held.link(), std::memory_order_relaxed);
  after_.store(link_to(&copy, held.number()), std::memory_order_release);
}

void kin::insert(kin& copy, slot_set changed, retainer retain_children) noexcept {
  do {
    if (const list_lock held(*this); held) {
      if (const slot_set cut = changed & ~held.ends(); cut != 0) retain_children(cut);
      return put_after(copy, held);
    }
  } while (!try_pair(copy));
}

bool kin::try_insert(kin& copy, slot_set changed, slot_set filled) noexcept {
  do {
    const list_lock held(*this);
    if (!held) continue;
    if ((changed & filled & ~held.ends()) == 0) return put_after(copy, held), true;
    const bool fits_before = (changed & filled & ~starts_) == 0;
    copy.starts_ = fits_before ? std::exchange(starts_, changed) | changed : all_slots;
    copy.before_ = fits_before ? std::exchange(before_, &copy) : nullptr;
    copy.after_.store(fits_before ? link_to(this, held.number()) : 0, std::memory_order_relaxed);
    if (copy.before_ != nullptr)
      copy.before_->after_.store(link_to(&copy, held.number()), std::memory_order_release);
    return fits_before;
  } while (!try_pair(copy));
  return true;
}

bool kin::holds_alone(slot_set slots) noexcept {
  const list_lock held(*this);
  return (slots & ~(starts_ & held.ends())) == 0;
}

void kin::detach_slowly(retainer retain_children) noexcept {
  unlink(&retain_children);
  before_ = nullptr;
  starts_ = all_slots;
  after_.store(0, std::memory_order_relaxed);
}

slot_set kin::unlink(const retainer* on_shared) noexcept {
  const list_lock held(*this);
  const slot_set alone = starts_ & held.ends();
  if (on_shared != nullptr) (*on_shared)(~alone);
  if (!held) return alone;

  kin* next = held.next();
  if (next != nullptr) {
    next->starts_ |= starts_;
    next->before_ = before_;
  }
  // A neighbour that is told that the list has ended may die at once, so that store comes last.
  if (before_ != nullptr) {
    const bool ended = next == nullptr && before_->before_ == nullptr;
    before_->after_.store(ended ? 0 : held.link(), std::memory_order_release);
  } else if (next->after_.load(std::memory_order_relaxed) == held.number()) {
    next->after_.store(0, std::memory_order_release);
  }
  return alone;
}

}  // namespace firn::detail
