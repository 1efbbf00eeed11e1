// The work on a family of trailer arrays that needs its lock and the type of its values.
//
// Reading a version makes it the root, by swapping each delta on the way with the master. The steps
// add up to a master's *debt*. When that passes the cost of a copy, the path is cut in the middle
// and the far half gets a master of its own, as in Chuang's variant of trailer arrays.

#ifndef FIRN_COLLECTIONS_TRAILER_TRAILER_SESSION_H_
#define FIRN_COLLECTIONS_TRAILER_TRAILER_SESSION_H_

#include <firn/collections/nodes/leaf.h>
#include <firn/collections/trailer/trailer_reach.h>
#include <firn/gc/lifetime/create.h>
#include <firn/gc/versions/version_tree.h>

#include <algorithm>
#include <atomic>
#include <bit>
#include <cstring>
#include <memory>
#include <optional>
#include <vector>

namespace firn::detail {

/// How a family stores the elements of an `Array`.
template <class T, class Array>
struct trailer_values {
  static constexpr bool boxed = !std::is_trivially_copyable_v<T>;
  static constexpr bool can_swap =
      !boxed || (std::is_nothrow_move_constructible_v<T> && std::is_nothrow_move_assignable_v<T>);
  static constexpr bool lock_free = !boxed && sizeof(T) <= sizeof(word) && alignof(T) == sizeof(T);

  using slot = std::conditional_t<boxed, header*, T>;
  static constexpr std::size_t alignment = std::max(alignof(header), alignof(slot));
  static constexpr std::size_t offset = round_up(sizeof(delta), alignof(slot));
  static constexpr std::size_t block_size = round_up(offset + sizeof(slot), alignment);

  static void for_each_inner(const family& home, std::byte* value,
                             absl::FunctionRef<void(version&)> visit) {
    for_each_link(*reinterpret_cast<T*>(value), [&]<class Link>(const Link& link) {
      if constexpr (std::is_same_v<Link, Array>) {
        version& handle = access::engine_of(link).handle();
        if (handle.home == &home) visit(handle);
      }
    });
  }

  [[FIRN_DETAIL_PER_MODULE]] static constexpr value_kind kind = {
      sizeof(T), offset,   block_size, alignment,
      boxed,     can_swap, lock_free,  has_part<T, Array>() ? for_each_inner : nullptr};

  static slot* slot_of(delta* node) noexcept {
    return reinterpret_cast<slot*>(reinterpret_cast<std::byte*>(node) + offset);
  }
  static T& value_of(delta* node) noexcept {
    if constexpr (boxed) {
      return *(*slot_of(node))->template payload<T>();
    } else {
      return *slot_of(node);
    }
  }
  static T* elements(const master& array) noexcept { return reinterpret_cast<T*>(array.data); }

  /// For elements that are not boxed.
  static void store(T* to, const T& value) noexcept {
    if constexpr (lock_free) {
      __atomic_store(to, const_cast<T*>(std::addressof(value)), __ATOMIC_RELEASE);
    } else {
      std::memcpy(static_cast<void*>(to), std::addressof(value), sizeof(T));
    }
  }
};

/// An element's copy may make objects, which must run no destructors while a lock is held.
template <bool Needed>
struct destructor_pause {};

template <>
struct destructor_pause<true> : quiet_pause {
  ~destructor_pause() { dying.deferring = deferring; }

  backlog* deferring = std::exchange(dying.deferring, nullptr);
};

/// Holds the lock of a family for its life.
template <class T, class Array>
class trailer_session {
  using values = trailer_values<T, Array>;

 public:
  /// An index, and the value that some version has there.
  using change = std::pair<std::size_t, const T*>;

  explicit trailer_session(family& home) noexcept : home_(home) { home.lock(); }
  trailer_session(const trailer_session&) = delete;
  trailer_session& operator=(const trailer_session&) = delete;
  ~trailer_session() { home_.unlock(); }

  const T& read(delta* node, std::size_t index) noexcept {
    if (!node->is_root()) approach(node);
    for (; !node->is_root(); node = node->parent()) {
      if (node->has_value && node->index == index) return values::value_of(node);
    }
    return values::elements(node->own_master())[index];
  }

  /// An array with the elements of `node`. It is that of a master, unless none can be moved there.
  node_ptr pin(delta* node) {
    if (!node->is_root() && values::can_swap) {
      if (master& array = path_from(node).array; array.is_pinned()) unshare(array);
      approach(node);
    }
    return node->is_root() ? node->own_master().array : copy_of(node);
  }

  /// Makes `added`, whose slot has the value, the version after `base`. O(1), but for a collection.
  void derive(delta* base, delta* added) noexcept {
    added->has_value = true;
    added->set_parent(base);
    ++base->children;
    ++home_.deltas;
    home_.add(added);
    home_.adopt_inner(home_.value_of(added));
    if (values::lock_free && home_.size > cached_elements) {
      write_behind(base, added);
    } else if (base->is_root() && home_.is_writable(base->own_master())) {
      master& array = base->own_master();
      array.begin_writing();
      array.debt -= array.debt > 0 ? 1 : 0;
      flip(base, added, array);
      added->become_root(array);
    }
    if (home_.collection_is_due()) [[unlikely]]
      try_to_collect();
  }

  /// `derive`, with no session, for the thread that owns the lock of a family of small values. Null
  /// if there is more to do than usual. If `base` is `Given` up, its handle moves to the result.
  template <bool Given>
  [[FIRN_DETAIL_INLINE]] static delta* try_derive(family& home, delta* base, std::size_t index,
                                                  const T& value) noexcept
    requires values::lock_free
  {
    if (!home.try_lock_as_owner()) return nullptr;
    delta* added = derive_as_owner<Given>(home, base, index, value);
    biased_lock::unlock_as_owner();
    return added;
  }

  /// Swaps `value` into the master, if no other version or handle could tell.
  bool try_overwrite(delta* node, std::size_t index, T& value) noexcept {
    const bool alone = values::kind.for_each_inner == nullptr && node->is_root() &&
                       node->children == 0 && node->handles.load(std::memory_order_acquire) == 1;
    if (!alone || !home_.is_writable(node->own_master())) return false;
    swap(value, values::elements(node->own_master())[index]);
    return true;
  }

  collected collect() {
    home_.seen.resize(home_.size);
    return home_.collect(dead_, [this](delta& node, master& array) {
      swap(values::value_of(&node), values::elements(array)[node.index]);
    });
  }

  /// Makes `node` the root, if its master can be written.
  void try_reroot(delta* node) noexcept {
    if (!node->is_root() && home_.is_writable(path_from(node).array)) reroot(node);
  }

  /// Where `node` differs from its master, in order of index, and that master.
  static std::pair<std::vector<change>, const master*> overrides(delta* node) {
    std::vector<std::pair<word, const T*>> found;  // By index, and then nearest first.
    for (; !node->is_root(); node = node->parent()) {
      if (!node->has_value) continue;
      found.emplace_back((word{node->index} << 32U) + found.size(),
                         std::addressof(values::value_of(node)));
    }
    std::ranges::sort(found, {}, &std::pair<word, const T*>::first);
    std::vector<change> nearest;
    for (const auto& [key, value] : found) {
      if (nearest.empty() || nearest.back().first != key >> 32U) {
        nearest.emplace_back(key >> 32U, value);
      }
    }
    return {std::move(nearest), &node->own_master()};
  }

  /// Calls `f` on each element of `node`, and changes nothing.
  template <std::invocable<const T&> F>
  void for_each(delta* node, F f) const {
    const auto [changes, array] = overrides(node);
    auto next = changes.begin();
    for (std::size_t i = 0; i < home_.size; ++i) {
      const bool changed = next != changes.end() && next->first == i;
      f(changed ? *next++->second : values::elements(*array)[i]);
    }
  }

  /// Gives a family a new master, with no root yet.
  static master& add_master(family& home, node_ptr array) {
    auto* data = reinterpret_cast<std::byte*>(leaf<T>::of(array).data());
    master* added = create_frozen<master>(std::move(array), data)->template payload<master>();
    added->next = std::exchange(home.masters, added);
    ++home.masters_in_use;
    return *added;
  }

 private:
  /// Shorter paths cost no more than taking the lock does.
  static constexpr std::size_t free_steps = 4;
  /// What a copy costs besides its elements, in steps.
  static constexpr std::size_t copy_overhead = 32;
  /// A master larger than this is unlikely to be in the cache.
  static constexpr std::size_t cached_elements = (std::size_t{1} << 20U) / sizeof(T);
  /// A master catches up at the first of these, to the second: those lines are still on their way.
  static constexpr std::size_t longest_lag = 32;
  static constexpr std::size_t shortest_lag = 8;

  struct path {
    master& array;
    std::size_t length;
  };

  template <bool Given>
  [[FIRN_DETAIL_INLINE]] static delta* derive_as_owner(family& home, delta* base, std::size_t index,
                                                       const T& value) noexcept {
    if (home.deltas >= home.collect_at && home.collection_is_due()) return nullptr;
    if (Given && base->handles.load(std::memory_order_acquire) != 1) return nullptr;
    const bool is_root = base->is_root();
    if (is_root && base->own_master().is_pinned()) return nullptr;
    if (Given && is_root && base->children == 0) {
      values::store(values::elements(base->own_master()) + index, value);
      return base;
    }
    const bool behind = home.size > cached_elements;
    if (!is_root && (!behind || base->lag == 0 || base->lag + 1U >= longest_lag)) return nullptr;
    std::byte* block = try_allocate(values::block_size);
    if (block == nullptr) return nullptr;

    auto* added = new (block) delta;
    delta* holder = behind ? added : base;  // Of the value that the master does not have.
    holder->index = static_cast<std::uint32_t>(index);
    holder->has_value = true;
    if (behind) {
      fetch_to_write(values::elements(*home.masters) + index);
      new (values::slot_of(added)) T(value);
      added->lag = static_cast<std::uint8_t>(is_root ? 1 : base->lag + 1);
      added->set_parent(base);
      ++base->children;
    } else {
      master& array = base->own_master();
      array.begin_writing();
      array.debt -= array.debt > 0 ? 1 : 0;
      new (values::slot_of(base)) T(values::elements(array)[index]);
      values::store(values::elements(array) + index, value);
      base->set_parent(added);
      added->children = 1;
      added->become_root(array);
    }
    ++home.deltas;
    Given ? home.add_in_place_of(base, added) : home.add(added);
    return added;
  }

  static path path_from(delta* node) noexcept {
    std::size_t length = 0;
    for (; !node->is_root(); node = node->parent()) ++length;
    return {node->own_master(), length};
  }

  /// Taking the old value would wait for a miss of the cache. So this only asks for the line,
  /// and the master catches up at the next read, or with several writes at once.
  void write_behind(delta* base, delta* added) noexcept {
    if (!base->is_root() && base->lag == 0) return;
    fetch_to_write(values::elements(*home_.masters) + added->index);
    added->lag = static_cast<std::uint8_t>(base->is_root() ? 1 : base->lag + 1);
    if (added->lag < longest_lag) return;
    delta* const target = ancestor(added, shortest_lag);
    const delta* root = ancestor(target, longest_lag - shortest_lag);
    const bool follows = root->is_root() && home_.is_writable(root->own_master());
    added->lag = follows ? shortest_lag : 0;
    if (follows && target != root) reroot(target);
  }

  /// Stops at the root.
  static delta* ancestor(delta* node, std::size_t steps) noexcept {
    for (; steps > 0 && !node->is_root(); --steps) node = node->parent();
    return node;
  }

  /// Brings a master to `node`, or at least pays toward that.
  [[FIRN_DETAIL_NOINLINE]] void approach(delta* node) noexcept {
    const auto [array, length] = path_from(node);
    bool writable = home_.is_writable(array);
    if (length > std::max<std::size_t>(free_steps, node->lag) || !writable) array.debt += length;
    const bool may_split =
        home_.masters_in_use < family::most_masters && (home_.splitting || !values::can_swap);
    const bool pinned = values::can_swap && !writable;
    if (array.debt > home_.size + copy_overhead && (pinned || may_split)) {
      array.debt = 0;
      detail::attempt([&] {  // The read can do without the copy.
        if (pinned) {
          unshare(array);
        } else {
          split_at(values::can_swap ? ancestor(node, (length - 1) / 2) : node);
        }
        writable = values::can_swap;
      });
    }
    if (writable && !node->is_root()) reroot(node);
  }

  void swap(T& value, T& element) noexcept {
    if constexpr (!values::boxed) {
      const T old = element;
      values::store(std::addressof(element), value);
      std::memcpy(static_cast<void*>(std::addressof(value)), std::addressof(old), sizeof(T));
    } else if constexpr (values::can_swap) {
      // `std::swap` would destroy its temporary under the lock.
      scratch_ = std::move(element);
      element = std::move(value);
      value = std::move(*scratch_);
    }
  }

  /// Turns the edge from `child` to `root` around, and the master with it.
  void flip(delta* root, delta* child, const master& array) noexcept {
    root->index = child->index;
    root->has_value = child->has_value;
    child->has_value = false;
    if (root->has_value) {
      swap(values::value_of(child), values::elements(array)[child->index]);
      std::memcpy(static_cast<void*>(values::slot_of(root)),
                  static_cast<void*>(values::slot_of(child)), sizeof(typename values::slot));
    }
    root->set_parent(child);
    --root->children;
    ++child->children;
  }

  void reroot(delta* target) noexcept {
    // On the way up, each node is left a pointer back down.
    delta* root = target;
    for (delta* below = nullptr;; below = std::exchange(root, root->parent())) {
      root->element = below;
      if (root->is_root()) break;
    }
    master& array = root->own_master();
    array.begin_writing();
    target->lag = 0;
    if constexpr (!values::boxed) root = roll_back(root, target, array);
    delta* const old_root = root;
    for (; root != target; root = root->element, ++home_.reroot_steps) {
      flip(root, root->element, array);
    }
    target->become_root(array);
    if (old_root != target) home_.prune(old_root, dead_);
  }

  /// Moves the master toward `target` past versions that nothing else needs, and frees those in
  /// place of flipping them. Returns where it got to.
  delta* roll_back(delta* root, const delta* target, const master& array) noexcept {
    std::size_t steps = 0;
    std::size_t values_freed = 0;
    for (; root != target && !root->held && root->children == 1; ++steps) {
      delta* child = root->element;
      if (std::exchange(child->has_value, false)) {
        values::store(values::elements(array) + child->index, values::value_of(child));
        ++values_freed;
      }
      deallocate(std::exchange(root, child), values::block_size, values::alignment);
    }
    home_.reroot_steps += steps;
    home_.deltas -= values_freed;
    return root;
  }

  /// A copy under way. If that throws, its elements must not be destroyed under the lock.
  struct unfinished {
    node_ptr copy;
    remains& dead;

    ~unfinished() {
      if (copy.target() != nullptr) dead.add(copy.take());
    }
  };

  node_ptr copy_of(delta* node) {
    unfinished made{leaf<T>::make(false, home_.size, 0), dead_};
    if (node->is_root()) {
      leaf<T>::of(made.copy).append(run<T>{values::elements(node->own_master()), home_.size});
    } else {
      for_each(node, [&](const T& each) { leaf<T>::of(made.copy).emplace_back(each); });
    }
    return std::move(made.copy);
  }

  /// A new master with the elements of `node`. If it throws, nothing has changed.
  master& master_for(delta* node) {
    unfinished made{copy_of(node), dead_};
    master* array = &add_master(home_, made.copy);
    made.copy = node_ptr();
    for (std::size_t i = 0; values::kind.for_each_inner != nullptr && i < home_.size; ++i) {
      home_.adopt_inner(array->data + (i * sizeof(T)));
    }
    return *array;
  }

  /// Puts a copy in the place of a master that is pinned.
  void unshare(master& old) {
    delta* root = old.root.load(std::memory_order_relaxed);
    root->become_root(master_for(root));
    home_.hand_over(old, dead_);
  }

  /// Makes `node` the root of a new master.
  void split_at(delta* node) {
    master& array = master_for(node);
    delta* parent = node->parent();
    home_.discard_value(node, dead_);
    node->become_root(array);
    --parent->children;
    home_.prune(parent, dead_);
  }

  [[FIRN_DETAIL_NOINLINE]] void try_to_collect() noexcept {
    if (!detail::attempt<std::bad_alloc>([this] { collect(); }))
      home_.collect_at = 2 * home_.deltas;
  }

  family& home_;
  [[no_unique_address]] destructor_pause<values::boxed> pause_;
  remains dead_;
  [[no_unique_address]] std::conditional_t<values::boxed, std::optional<T>, no_extra> scratch_;
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_TRAILER_TRAILER_SESSION_H_
