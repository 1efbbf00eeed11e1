// The guards of all threads, under the protocol of guard_protocol.h.

#ifndef FIRN_GC_SHARING_GUARDS_H_
#define FIRN_GC_SHARING_GUARDS_H_

#include <absl/functional/function_ref.h>
#include <firn/gc/object/count.h>
#include <firn/gc/object/header.h>
#include <firn/gc/platform/threads.h>
#include <firn/gc/sharing/guard_protocol.h>

#include <atomic>
#include <chrono>
#include <utility>

namespace firn::detail {

struct real_world {
  using cell = header*;
  using atomic = std::atomic<header*>;

  static constexpr int patience = 2000;

  static void retain(header* object) noexcept { detail::retain(object); }
  static void release(header* object) noexcept { detail::release(object); }
  static void yield() noexcept;

  /// Where the system cannot put a fence into other threads, each side runs its own.
  static void light_barrier() noexcept {
    std::atomic_signal_fence(std::memory_order_seq_cst);
    if (!platform::remote_fences.load(std::memory_order_relaxed)) [[unlikely]]
      full_fence();
  }
  static void heavy_barrier() noexcept;
  static void full_fence() noexcept;
};

/// Never freed, so that a writer can look at any. A line each, so that readers do not contend.
struct alignas(64) guard_slot : basic_guard_slot<real_world> {
  guard_slot* next_made = nullptr;
  guard_slot* next_free = nullptr;
};

struct slot_cache {
  guard_slot* free = nullptr;
  bool open = false;  // Whether the thread's exit will return them.
};

extern constinit thread_local slot_cache my_slots;

[[nodiscard]] guard_slot* take_slot_slowly();
void return_slot_slowly(guard_slot* slot) noexcept;

/// One uncounted hold on whatever cell was current.
class cell_guard {
 public:
  explicit cell_guard(const std::atomic<header*>& current) : slot_(my_slots.free) {
    if (slot_ == nullptr) [[unlikely]] {
      slot_ = take_slot_slowly();
    } else {
      my_slots.free = slot_->next_free;
    }
    cell_ = slot_->enter(current);
  }
  cell_guard(cell_guard&& other) noexcept
      : slot_(std::exchange(other.slot_, nullptr)), cell_(other.cell_) {}
  cell_guard& operator=(cell_guard other) noexcept {
    std::swap(slot_, other.slot_);
    std::swap(cell_, other.cell_);
    return *this;
  }
  ~cell_guard() {
    if (slot_ == nullptr) return;
    slot_->leave();
    if (my_slots.open) [[likely]] {
      slot_->next_free = std::exchange(my_slots.free, slot_);
    } else {
      return_slot_slowly(slot_);
    }
  }

  /// Goes on to the cell that is current now.
  header* refresh(const std::atomic<header*>& current) noexcept {
    slot_->leave();
    return cell_ = slot_->enter(current);
  }

  [[nodiscard]] header* cell() const noexcept { return cell_; }

 private:
  guard_slot* slot_;
  header* cell_;
};

/// Gives up a count of a cell that is no longer current, once guards have their own. Linear in the
/// most guards that have been held at one time.
void retire_cell(header* old) noexcept;

/// Sleeps until `changed` holds, and returns false if the deadline comes first. It is asked again
/// after each `announce_change`.
bool wait_until_changed(absl::FunctionRef<bool()> changed,
                        std::chrono::steady_clock::time_point deadline);
void announce_change() noexcept;

}  // namespace firn::detail

#endif  // FIRN_GC_SHARING_GUARDS_H_
