// The engine of `trailer_array`: a handle to one version of a family. See
// gc/versions/version_tree.h.

#ifndef FIRN_COLLECTIONS_TRAILER_TRAILER_STORE_H_
#define FIRN_COLLECTIONS_TRAILER_TRAILER_STORE_H_

#include <firn/collections/nodes/modify.h>
#include <firn/collections/trailer/trailer_reach.h>
#include <firn/collections/trailer/trailer_session.h>

#include <array>
#include <bit>
#include <cstddef>
#include <utility>
#include <vector>

namespace firn::detail {

/// Tests specialise this to stop a lock-free reader just before it takes the element.
template <class T>
struct read_pause {
  static void wait() noexcept {}
};

template <class T, class Array>
class trailer_store {
  using values = trailer_values<T, Array>;

 public:
  using session = trailer_session<T, Array>;

  /// An index at which two versions may differ, and their values there.
  struct suspect {
    suspect(std::size_t at, const T& a, const T& b) : index(at), before(a), after(b) {}

    std::size_t index;
    T before;
    T after;
  };

  constexpr trailer_store() noexcept = default;

  /// Begins a family with a frozen leaf, which may be null or shared.
  explicit trailer_store(node_ptr array) {
    if (array.target() == nullptr || leaf_size(array.target()) == 0) return;
    node_ptr owner =
        node_ptr::adopt(create_frozen<family>(values::kind, leaf_size(array.target())));
    family& home = *owner.target()->payload<family>();
    master& first = session::add_master(home, std::move(array));
    delta* root = new (allocate(values::block_size, values::alignment)) delta;
    root->become_root(first);
    home.add(root);
    handle_ = {&home, root};
    static_cast<void>(owner.take());
  }

  trailer_store(const trailer_store& other) noexcept : handle_(other.handle_) {
    if (handle_.home != nullptr) handle_.home->retain(handle_.node);
  }
  trailer_store(trailer_store&& other) noexcept : handle_(std::exchange(other.handle_, {})) {}
  trailer_store& operator=(trailer_store other) noexcept {
    // Word by word: one wide load of two fresh stores would wait for all earlier stores to finish.
    std::swap(handle_.node, other.handle_.node);
    std::atomic_signal_fence(std::memory_order_seq_cst);
    std::swap(handle_.home, other.handle_.home);
    return *this;
  }
  [[FIRN_DETAIL_INLINE]] ~trailer_store() {
    if (handle_.home != nullptr) handle_.home->release(handle_.node);
  }

  /// Writable, because a family empties the handles in its dying values.
  [[nodiscard]] version& handle() const noexcept { return handle_; }
  [[nodiscard]] std::size_t size() const noexcept {
    return handle_.home != nullptr ? handle_.home->size : 0;
  }

  [[nodiscard, FIRN_DETAIL_INLINE]] T get(std::size_t index) const {
    if constexpr (values::lock_free) {
      // See `master::begin_writing`.
      platform::read_mark mark;
      if (const word up = handle_.node->up.load(std::memory_order_acquire);
          (up & 1U) != 0 && mark.set(up) && handle_.node->up.load() == up) {
        const master& array = *reinterpret_cast<const master*>(up - 1);
        const word epoch = array.epoch.load(std::memory_order_acquire);
        if (array.root.load(std::memory_order_acquire) == handle_.node) [[likely]] {
          read_pause<T>::wait();
          alignas(T) std::array<std::byte, sizeof(T)> bytes;
          __atomic_load(values::elements(array) + index, reinterpret_cast<T*>(bytes.data()),
                        __ATOMIC_ACQUIRE);
          if (array.epoch.load(std::memory_order_relaxed) == epoch) [[likely]]
            return std::bit_cast<T>(bytes);
        }
      }
    }
    return get_locked(index);
  }

  /// Moves from `value`, as does the next.
  [[nodiscard, FIRN_DETAIL_INLINE]] trailer_store with(std::size_t index, T& value) const {
    if constexpr (is_quick()) {
      if (delta* added =
              session::template try_derive<false>(*handle_.home, handle_.node, index, value))
        return trailer_store(version{handle_.home, added});
    }
    return with_lock(index, value);
  }

  [[FIRN_DETAIL_INLINE]] void overwrite(std::size_t index, T& value) {
    if constexpr (is_quick()) {
      if (delta* added =
              session::template try_derive<true>(*handle_.home, handle_.node, index, value)) {
        handle_.node = added;
        return;
      }
    }
    overwrite_with_lock(index, value);
  }

  /// Edits a copy, since the element itself may be read only under the lock.
  template <std::invocable<place<T>> Edit>
  outcome modify(std::size_t index, Edit edit) {
    const T original = get(index);
    T copy = original;
    const delta* const before = handle_.node;
    const outcome result = edit(place<T>{copy, std::addressof(original)});
    require_still_sole(handle_.node == before && index < size());
    if (result == outcome::changed) overwrite(index, copy);
    return result;
  }

  void immortalize() const {
    if (handle_.home == nullptr) return;
    keep_reachable(header_of(handle_.home));
    family::stick(handle_.node);
  }

  [[nodiscard]] node_ptr pin() const {
    return handle_.home != nullptr ? session(*handle_.home).pin(handle_.node) : node_ptr();
  }

  /// Where two versions may differ. Nothing if they have different masters, and so may anywhere.
  [[nodiscard]] std::optional<std::vector<suspect>> suspects(const trailer_store& after) const {
    std::optional<std::vector<suspect>> found;
    if (handle_.home != after.handle_.home) return found;
    found.emplace();
    if (handle_.node == after.handle_.node) return found;

    session locked(*handle_.home);
    locked.try_reroot(handle_.node);
    const auto [ours, array] = session::overrides(handle_.node);
    const auto [theirs, their_array] = session::overrides(after.handle_.node);
    if (array != their_array) {
      found.reset();
      return found;
    }
    found->reserve(ours.size() + theirs.size());
    for (auto x = ours.begin(), y = theirs.begin(); x != ours.end() || y != theirs.end();) {
      const std::size_t index =
          std::min(x != ours.end() ? x->first : size(), y != theirs.end() ? y->first : size());
      const T* common = values::elements(*array) + index;
      const T* a = x != ours.end() && x->first == index ? x++->second : common;
      const T* b = y != theirs.end() && y->first == index ? y++->second : common;
      if (a != b) found->emplace_back(index, *a, *b);
    }
    return found;
  }

 private:
  /// Takes over a handle.
  explicit trailer_store(version counted) noexcept : handle_(counted) {}

  static constexpr bool is_quick() noexcept { return values::lock_free && !has_part<T, void>(); }

  [[FIRN_DETAIL_NOINLINE]] trailer_store with_lock(std::size_t index, T& value) const {
    family& home = *handle_.home;
    if (trailer_reach<Array>::needs_new_family(value, home)) return fork(index, value);
    block_guard block(values::block_size, values::alignment);
    delta* added = new (block.get()) delta;
    added->index = static_cast<std::uint32_t>(index);
    if constexpr (values::boxed) {
      *values::slot_of(added) = create_frozen<T>(std::move(value));
    } else {
      new (values::slot_of(added)) T(value);
    }
    block.dismiss();
    session(home).derive(handle_.node, added);
    return trailer_store(version{&home, added});
  }

  [[FIRN_DETAIL_NOINLINE]] void overwrite_with_lock(std::size_t index, T& value) {
    family& home = *handle_.home;
    if (trailer_reach<Array>::needs_new_family(value, home) ||
        !session(home).try_overwrite(handle_.node, index, value)) {
      *this = with(index, value);
    }
  }

  [[FIRN_DETAIL_NOINLINE]] T get_locked(std::size_t index) const {
    return session(*handle_.home).read(handle_.node, index);
  }

  [[FIRN_DETAIL_NOINLINE]] trailer_store fork(std::size_t index, T& value) const {
    node_ptr copy = leaf<T>::make(false, size(), 0);
    leaf<T>& target = leaf<T>::of(copy);
    bool automatic = true;
    bool splitting = true;
    {
      const session locked(*handle_.home);
      locked.for_each(handle_.node, [&](const T& each) {
        target.size == index ? target.emplace_back(std::move(value)) : target.emplace_back(each);
      });
      automatic = handle_.home->automatic;
      splitting = handle_.home->splitting;
    }
    trailer_store result(std::move(copy));
    result.handle_.home->automatic = automatic;
    result.handle_.home->splitting = splitting;
    return result;
  }

  mutable version handle_;
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_TRAILER_TRAILER_STORE_H_
