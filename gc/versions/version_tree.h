// The versions of a trailer array, apart from the type of their values.
//
// A *family* is a forest. Each root has a *master*, a whole array. Every other version is a
// *delta*: it is its parent, but for one value.
//
//     master [a b c] <- root <- (1: x) <- (0: y)        these read [a x c] and [y x c]
//
// Invariants:
//   1. One lock guards the family, except for `handles`, `live` and what a lock-free read looks at.
//      `handles` falls to zero only under it.
//   2. Every delta with a handle of either kind is on the `held` list. Any other has children, so
//      all can be found from that list.
//   3. A master is written only while the family is the sole owner of its array. A view or a
//      builder that shares the array pins it. To write again, the family takes a copy, and leaves
//      them the old one.
//   4. No destructor of a value runs under the lock. What dies there goes into `remains`.
//   5. A family has at most `most_masters`.

#ifndef FIRN_GC_VERSIONS_VERSION_TREE_H_
#define FIRN_GC_VERSIONS_VERSION_TREE_H_

#include <absl/functional/function_ref.h>
#include <firn/gc/heap/heap.h>
#include <firn/gc/object/edge.h>
#include <firn/gc/object/header.h>
#include <firn/gc/platform/biased_lock.h>

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace firn::detail {

struct delta;
class family;

/// One count of one version. Null for an empty array.
struct version {
  family* home = nullptr;
  delta* node = nullptr;
};

class master {
 public:
  master(edge<void> storage, std::byte* elements) noexcept
      : data(elements), array(std::move(storage)) {}
  master(const master&) = delete;
  master& operator=(const master&) = delete;
  ~master() {
    if (may_have_readers) platform::wait_for_readers(as_parent());
  }

  /// What its root has in `delta::up`, and a lock-free reader in its mark.
  [[nodiscard]] word as_parent() const noexcept { return reinterpret_cast<word>(this) + 1; }

  /// Acquire, to follow the reads of a view that has just gone.
  [[nodiscard]] bool is_pinned() const noexcept {
    return array.target()->state.load(std::memory_order_acquire) != bits::sole_frozen;
  }

  /// A lock-free reader takes `epoch`, checks `root`, reads, and takes `epoch` again. If it saw any
  /// later write, which releases, then it also sees this new epoch.
  [[FIRN_DETAIL_INLINE]] void begin_writing() noexcept {
    root.store(nullptr, std::memory_order_relaxed);
    epoch.store(epoch.load(std::memory_order_relaxed) + 1, std::memory_order_release);
  }

  std::atomic<word> epoch = 0;
  std::atomic<delta*> root = nullptr;  // Null while it is written.
  std::byte* data;
  edge<void> array;
  std::size_t debt = 0;  // Steps that reading has cost, less the writes that paid for some.
  master* next = nullptr;
  bool may_have_readers = false;  // Set as it leaves a family that lives on.
};

/// A slot follows. It holds the value if that is trivially copyable, and otherwise the address of a
/// *box*, an object with the value in it. Either way, moving a slot runs no user code.
struct delta {
  delta* previous = nullptr;
  delta* next = nullptr;
  std::atomic<word> up = 0;  // The parent, or one more than the address of the master.
  delta* element = nullptr;  // Chains the collector's sets, and the dead.

  std::atomic<std::uint32_t> handles = 1;  // From outside the family.
  std::uint32_t inner = 0;                 // Handles in the family's own values.
  std::uint32_t children = 0;
  std::uint32_t in_degree = 0;  // Zero between collections.

  std::uint32_t index = 0;
  std::uint8_t lag = 0;    // A hint: how many writes ago its ancestor was the root, if few.
  bool has_value = false;  // If not, it reads as its parent does.
  bool held = false;
  bool live : 1 = false;  // This and the rest are false between collections.
  bool reached : 1 = false;
  bool needed : 1 = false;
  bool has_set : 1 = false;
  bool doomed : 1 = false;

  [[nodiscard]] bool is_root() const noexcept {
    return (up.load(std::memory_order_relaxed) & 1U) != 0;
  }
  [[nodiscard]] delta* parent() const noexcept {
    return reinterpret_cast<delta*>(up.load(std::memory_order_relaxed));
  }
  [[nodiscard]] master& own_master() const noexcept {
    return *reinterpret_cast<master*>(up.load(std::memory_order_relaxed) - 1);
  }

  void set_parent(const delta* above) noexcept {
    up.store(reinterpret_cast<word>(above), std::memory_order_relaxed);
  }

  /// Release: a reader that sees either of these must see the array as this version has it.
  [[FIRN_DETAIL_INLINE]] void become_root(master& array) noexcept {
    up.store(array.as_parent(), std::memory_order_release);
    array.root.store(this, std::memory_order_release);
  }
};

/// What a family needs to know about its type of value.
struct value_kind {
  std::size_t size;
  std::size_t offset;  // Of the slot in a delta's block.
  std::size_t block_size;
  std::size_t alignment;
  bool boxed;
  bool can_swap;  // Without throwing. If not, masters are never written.
  bool lock_free_reads;

  /// Visits the versions of `home` that a value holds directly. Null if the type allows none.
  void (*for_each_inner)(const family& home, std::byte* value, absl::FunctionRef<void(version&)>);
};

/// What has died under the lock, to be destroyed after it.
class remains {
 public:
  remains() = default;
  remains(const remains&) = delete;
  remains& operator=(const remains&) = delete;
  ~remains() {
    if (objects_ != nullptr) dispose_all();
  }

  [[FIRN_DETAIL_INLINE]] void add(header* object) noexcept {
    object->set_next(objects_);
    objects_ = object;
  }

 private:
  void dispose_all() noexcept;

  header* objects_ = nullptr;
};

struct collected {
  std::size_t values = 0;
  std::size_t masters = 0;
};

class family {
 public:
  static constexpr std::size_t most_masters = 16;

  /// Swaps a delta's value with the master's at that index.
  using swapper = absl::FunctionRef<void(delta&, master&)>;

  family(const value_kind& values, std::size_t length);
  family(const family&) = delete;
  family& operator=(const family&) = delete;
  ~family();

  void lock() noexcept {
    lock_.lock();
    if (kind.for_each_inner != nullptr) holder_.store(&dying, std::memory_order_relaxed);
  }
  void unlock() noexcept {
    holder_.store(nullptr, std::memory_order_relaxed);
    lock_.unlock();
  }

  /// Needs no lock. The count sticks rather than wraps.
  void retain(delta* node) noexcept {
    if (node->handles.load(std::memory_order_relaxed) >= sticky) return stick(node);
    // Relaxed: the handle that is being copied keeps the version alive.
    if (node->handles.fetch_add(1, std::memory_order_relaxed) == 0) {
      live.fetch_add(1, std::memory_order_relaxed);
    }
  }

  /// Puts the count well inside the range in which it is left alone.
  static void stick(delta* node) noexcept {
    if (node->handles.load(std::memory_order_relaxed) < sticky + (sticky / 4)) {
      node->handles.store(sticky + (sticky / 2), std::memory_order_relaxed);
    }
  }

  /// Takes the lock if it needs it. May destroy the family.
  [[FIRN_DETAIL_INLINE]] void release(delta* node) noexcept {
    if (!try_release_as_owner(node)) release_slowly(node);
  }

  /// In place of `lock`, for the quick ways with values that are not boxed.
  [[nodiscard, FIRN_DETAIL_INLINE]] bool try_lock_as_owner() noexcept {
    return lock_.try_lock_as_owner();
  }

  // The rest need the lock.

  /// Takes in a new delta, which has one handle.
  void add(delta* node) noexcept {
    list(node);
    change_live(1);
  }

  /// The same, where the one handle of `old` moves to `node`.
  void add_in_place_of(delta* old, delta* node) noexcept {
    old->handles.store(0, std::memory_order_relaxed);
    unlist(old);
    list(node);
  }

  [[FIRN_DETAIL_INLINE]] void unlist(delta* node) noexcept {
    (node->previous != nullptr ? node->previous->next : held) = node->next;
    if (node->next != nullptr) node->next->previous = node->previous;
    node->held = false;
  }

  /// Turns the handles in a value that has entered the family into inner ones.
  void adopt_inner(std::byte* value) noexcept;

  /// Empties them, in a value that is leaving.
  void drop_inner(std::byte* value) noexcept;

  [[nodiscard]] std::byte* slot_of(delta* node) const noexcept {
    return reinterpret_cast<std::byte*>(node) + kind.offset;
  }
  [[nodiscard]] std::byte* value_of(delta* node) const noexcept {
    std::byte* slot = slot_of(node);
    return kind.boxed ? (*reinterpret_cast<header**>(slot))->payload<std::byte>() : slot;
  }

  void discard_value(delta* node, remains& dead) noexcept;
  void deallocate(delta* node) const noexcept {
    detail::deallocate(node, kind.block_size, kind.alignment);
  }

  /// Frees `node` and the ancestors that only it needed, if it has no use left.
  void prune(delta* node, remains& dead) noexcept;

  /// Takes away the master of a root that is dying.
  void retire(master& array, remains& dead) noexcept;

  /// Takes away a master that has been replaced by a copy. Its array may live on, in a view.
  void hand_over(master& array, remains& dead) noexcept;

  [[nodiscard]] bool is_writable(const master& array) const noexcept {
    return kind.can_swap && !array.is_pinned();
  }

  [[nodiscard]] bool collection_is_due() const noexcept {
    // Each live version needs its own delta, so if those are most of them there is little to gain.
    return deltas >= collect_at && automatic &&
           deltas > 2 * std::size_t{live.load(std::memory_order_relaxed)};
  }

  /// See delta_collector.cpp. Needs `seen` to be sized, unless no version is live.
  collected collect(remains& dead, swapper swap) noexcept;

  const value_kind& kind;
  const std::size_t size;
  const word serial;  // Rises with each family made.

  delta* held = nullptr;
  std::atomic<std::size_t> live = 0;  // Versions with outside handles.
  std::size_t deltas = 0;             // Those with values.
  std::size_t collect_at = 0;
  bool automatic = true;
  bool splitting = true;

  master* masters = nullptr;
  std::size_t masters_in_use = 0;
  std::size_t reroot_steps = 0;
  std::vector<bool> seen;  // The collector's bit vector. All false between collections.

 private:
  static constexpr std::uint32_t sticky = std::uint32_t{1} << 31U;

  /// Only the copy of an inner handle changes `live` without the lock.
  [[FIRN_DETAIL_INLINE]] void change_live(std::ptrdiff_t change) noexcept {
    const auto step = static_cast<std::size_t>(change);
    if (kind.for_each_inner != nullptr) {
      live.fetch_add(step, std::memory_order_relaxed);
    } else {
      live.store(live.load(std::memory_order_relaxed) + step, std::memory_order_relaxed);
    }
  }

  [[FIRN_DETAIL_INLINE]] void list(delta* node) noexcept {
    node->held = true;
    node->previous = nullptr;
    node->next = held;
    if (held != nullptr) held->previous = node;
    held = node;
  }

  /// For the last handle of a version that others depend on, or of a leaf that is alone in dying.
  [[FIRN_DETAIL_INLINE]] bool try_release_as_owner(delta* node) noexcept {
    if (kind.boxed || !lock_.try_lock_as_owner()) return false;
    const std::size_t versions = live.load(std::memory_order_relaxed);
    const bool is_leaf = node->children == 0;
    const bool quick = node->handles.load(std::memory_order_acquire) == 1 && versions > 1 &&
                       (!is_leaf || (!node->is_root() && node->parent()->held));
    if (quick) [[likely]] {
      node->handles.store(0, std::memory_order_relaxed);
      live.store(versions - 1, std::memory_order_relaxed);
      unlist(node);
      if (is_leaf) {
        --node->parent()->children;
        deltas -= node->has_value ? 1 : 0;
        deallocate(node);
      }
    }
    biased_lock::unlock_as_owner();
    return quick;
  }

  void release_slowly(delta* node) noexcept;
  void unlink(master& array, remains& dead) noexcept;
  bool drop_handle(delta* node) noexcept;
  bool prune_later(delta* node, remains& dead) noexcept;

  biased_lock lock_;
  std::atomic<const void*> holder_ = nullptr;  // Some address that is the holding thread's own.
};

/// A copy of one delta's place in the tree.
struct delta_sketch {
  std::size_t parent;  // Its own position, for a root.
  std::size_t index;
  bool has_value;
  bool live;
  bool chosen;
};

/// Takes the lock.
[[nodiscard]] std::vector<delta_sketch> sketch_family(version chosen);

}  // namespace firn::detail

#endif  // FIRN_GC_VERSIONS_VERSION_TREE_H_
