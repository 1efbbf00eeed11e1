// A node that holds elements in a row:  header | size, capacity | Extra | kin | elements
//
// Where copying an element costs more than copying its bytes, and those would do, a leaf has `kin`.
// A new version of it then shares all elements but the one that changes, and runs no code for them.

#ifndef FIRN_COLLECTIONS_NODES_LEAF_H_
#define FIRN_COLLECTIONS_NODES_LEAF_H_

#include <firn/collections/nodes/kin.h>
#include <firn/collections/nodes/node.h>

#include <cstdint>
#include <cstring>
#include <initializer_list>
#include <memory>
#include <span>
#include <utility>

namespace firn::detail {

struct leaf_head {
  std::uint32_t size;
  std::uint32_t capacity;
};

[[nodiscard]] inline std::size_t leaf_size(header* node) noexcept {
  return node->payload<leaf_head>()->size;
}

/// Moves a value that is about to be destroyed, and so may give up a const key too.
template <class T>
void move_to(T* to, T& from) noexcept(std::is_nothrow_move_constructible_v<T>) {
  ::new (static_cast<void*>(to)) T(std::move(from));
}

template <class K, class V>
void move_to(std::pair<const K, V>* to, std::pair<const K, V>& from) noexcept(
    std::is_nothrow_move_constructible_v<std::pair<K, V>>) {
  ::new (static_cast<void*>(to))
      std::pair<const K, V>(std::move(const_cast<K&>(from.first)), std::move(from.second));
}

/// Only such elements are shifted in place. For others, a failure halfway could not be undone.
template <class T>
concept movable_in_place = requires(T* to, T& from) {
  { detail::move_to(to, from) } noexcept;
};

/// Some elements on their way into a new leaf. A run of one may be moved from.
template <class T>
struct run {
  const T* first = nullptr;
  std::size_t size = 0;
  bool movable = false;
};

template <class T>
using run_list = std::initializer_list<run<T>>;

struct no_extra {};
struct no_kin {};

template <class T>
concept shareable = !plain<T> && relocatable<T> && movable_in_place<T>;

template <class T, class Extra = no_extra>
struct leaf : leaf_head {
  static_assert(std::is_copy_constructible_v<T>,
                "Firn: the elements of a collection must be copyable, because an update copies a "
                "node. Hold a move-only value in a firn::frozen<T>.");

  [[no_unique_address]] Extra extra;
  [[no_unique_address]] std::conditional_t<shareable<T>, kin, no_kin> family;

  [[nodiscard]] static leaf& of(header* node) noexcept { return *node->payload<leaf>(); }
  [[nodiscard]] static leaf& of(const node_ptr& node) noexcept { return of(node.target()); }

  /// An empty leaf with room for `capacity` elements at least, or for `limit` at most.
  [[nodiscard]] static node_ptr make(bool is_mutable, std::size_t capacity, std::size_t limit) {
    const std::size_t fits = (bytes_for(capacity) - offset()) / sizeof(T);
    capacity = std::max(capacity, std::min(fits, limit));
    header* node = new_node(type_code<leaf>::born(), is_mutable, bytes_for(capacity), alignment());
    new (node->payload<leaf>()) leaf{{0, static_cast<std::uint32_t>(capacity)}, {}, {}};
    return node_ptr::adopt(node);
  }

  [[nodiscard]] T* data() noexcept {
    return reinterpret_cast<T*>(reinterpret_cast<std::byte*>(this) - sizeof(header) + offset());
  }
  [[nodiscard]] T* begin() noexcept { return data(); }
  [[nodiscard]] T* end() noexcept { return data() + size; }
  [[nodiscard]] std::span<T> elements() noexcept { return {data(), size}; }
  [[nodiscard]] run<T> part(std::size_t from, std::size_t to) noexcept {
    return {data() + from, to - from};
  }

  /// For a leaf with one owner: whether all its elements may be written, or just that one.
  [[nodiscard]] bool is_lone() const noexcept {
    if constexpr (shareable<T>) return family.is_lone();
    return true;
  }
  [[nodiscard]] bool holds_alone([[maybe_unused]] std::size_t index) noexcept {
    if constexpr (shareable<T>) {
      return family.is_lone() || family.holds_alone(slot_set{1} << index);
    }
    return true;
  }

  /// A new leaf with the first `count` elements of `source`, but with `value`, if any, moved to
  /// `index`. That may be just past the end of `source`.
  [[nodiscard]] static node_ptr revised(header* source, std::size_t count, std::size_t index,
                                        T* value, bool is_mutable, bool may_share,
                                        std::size_t limit) {
    leaf& old = of(source);
    if (value != nullptr && index < old.size)
      prefetch_strings(old.data()[index]);  // To be freed next.
    node_ptr made = make(is_mutable, count, limit);
    leaf& copy = of(made);
    copy.extra = old.extra;
    if (value == nullptr) index = count;
    if constexpr (plain<T> || shareable<T>) {
      if (plain<T> || (may_share && copy.try_share(source, count, index))) {
        copy_as_aliases(old.data(), std::min<std::size_t>(count, old.size), copy.data());
        if (value != nullptr) detail::move_to(copy.data() + index, *value);
        copy.size = static_cast<std::uint32_t>(count);
        return made;
      }
    }
    copy.append(old.part(0, index));
    if (value == nullptr) return made;
    copy.append(run<T>{value, 1, true});
    if (index + 1 < count) copy.append(old.part(index + 1, count));
    return made;
  }

  /// The same leaf again, in which the element at `index` may be written.
  [[nodiscard]] static node_ptr with_own(header* source, std::size_t index, std::size_t limit) {
    leaf& old = of(source);
    if constexpr (shareable<T>) {
      T copy = old.data()[index];
      return revised(source, old.size, index, std::addressof(copy), false, true, limit);
    } else {
      return revised(source, old.size, 0, nullptr, false, false, limit);
    }
  }

  // The rest need the room that they use, and a leaf that is lone.

  /// Takes all the elements of `source`, and leaves it to be destroyed.
  void take_all(leaf& source) noexcept {
    if constexpr (relocatable<T>) {
      copy_as_aliases(source.data(), source.size, data() + size);
      size += std::exchange(source.size, 0);
    } else {
      append(run<T>{source.data(), source.size, true});
    }
  }

  template <class... Args>
  T& emplace_back(Args&&... args) {
    const std::uint32_t index = size;
    T* added = ::new (static_cast<void*>(data() + index)) T(std::forward<Args>(args)...);
    size = index + 1;
    return *added;
  }

  void append(run<T> source) {
    if constexpr (plain<T>) {
      if (source.size == 0) return;
      copy_as_aliases(source.first, source.size, data() + size);
      size += static_cast<std::uint32_t>(source.size);
    } else {
      for (std::size_t i = 0; i < source.size; ++i) {
        const T& each = source.first[i];
        if (source.movable) {
          detail::move_to(data() + size, const_cast<T&>(each));
          ++size;
        } else {
          emplace_back(each);
        }
      }
    }
  }

  /// Appends `count` elements of `sources` taken end to end, after the first `skip`.
  void append(run_list<T> sources, std::size_t skip, std::size_t count) {
    for (const run<T>& source : sources) {
      const std::size_t from = std::min(skip, source.size);
      const std::size_t taken = std::min(count, source.size - from);
      append({source.first + from, taken, source.movable});
      skip -= from;
      count -= taken;
    }
  }

  void insert(std::size_t index, T& value) noexcept {
    shift(index, index + 1);
    detail::move_to(data() + index, value);
    ++size;
  }

  void replace(std::size_t index, T& value) noexcept {
    std::destroy_at(data() + index);
    detail::move_to(data() + index, value);
  }

  void erase(std::size_t index) noexcept {
    std::destroy_at(data() + index);
    shift(index + 1, index);
    --size;
  }

  void truncate(std::size_t count) noexcept {
    [[maybe_unused]] const std::size_t old_size = size;
    size = static_cast<std::uint32_t>(count);
    if constexpr (!std::is_trivially_destructible_v<T>) {
      for (std::size_t i = count; i < old_size; ++i) std::destroy_at(data() + i);
    }
  }

  // As an `object_layout`.

  using described = collection_node<T>;

  static void for_each_edge(header* self, auto&& f) {
    count_slots(f, of(self).size);
    for (const T& each : of(self)) detail::for_each_edge(each, f);
  }
  static void audit(header* self)
    requires(checked && holds_edges<T> && found_in<T>.suspect)
  {
    for (const T& each : of(self)) detail::audit(each);
  }
  static void destruct(header* self) noexcept {
    leaf& node = of(self);
    if constexpr (shareable<T>) {
      if (const slot_set alone = node.family.leave(); alone != all_slots) {
        return for_each_slot(alone & first_slots(node.size),
                             [&](unsigned slot) { std::destroy_at(node.data() + slot); });
      }
    }
    for (const T& each : node) prefetch_strings(each);
    node.truncate(0);
  }
  static void deallocate(header* self) noexcept {
    detail::deallocate(self, bytes_for(of(self).capacity), alignment());
  }
  static header* clone(header* self)
    requires holds_edges<T>
  {
    leaf& original = of(self);
    node_ptr copy = make(true, original.capacity, 0);
    of(copy).extra = original.extra;
    of(copy).append(original.part(0, original.size));
    return copy.take();
  }
  static void reindex(header* self)
    requires(found_in<T>.keyed)
  {
    for (const T& each : of(self)) detail::reindex(each);
  }

 private:
  /// `count` is below 64.
  static slot_set first_slots(std::size_t count) noexcept { return (slot_set{1} << count) - 1; }

  /// Makes this new leaf kin of `source`, for all of its `count` slots but `index`.
  bool try_share([[maybe_unused]] header* source, [[maybe_unused]] std::size_t count,
                 [[maybe_unused]] std::size_t index) noexcept {
    if constexpr (shareable<T>) {
      leaf& old = of(source);
      if (count < 2 || std::max<std::size_t>(count, old.size) >= 64 || !may_have_kin(source))
        return false;
      const slot_set changed = (slot_set{1} << index) | ~first_slots(count);
      return old.family.try_add_copy(source, family, changed, first_slots(old.size));
    }
    return false;
  }

  static constexpr std::size_t alignment() noexcept {
    return std::max(alignof(header), alignof(T));
  }
  static constexpr std::size_t offset() noexcept {
    return round_up(sizeof(header) + sizeof(leaf), alignof(T));
  }
  static constexpr std::size_t bytes_for(std::size_t capacity) noexcept {
    return round_up(offset() + (capacity * sizeof(T)), alignment());
  }

  /// Moves the elements from `from` onwards so that they begin at `to`.
  void shift(std::size_t from, std::size_t to) noexcept {
    const std::size_t count = size - from;
    if constexpr (plain<T>) {
      std::memmove(static_cast<void*>(data() + to), static_cast<const void*>(data() + from),
                   count * sizeof(T));
    } else {
      for (std::size_t step = 0; step < count; ++step) {
        const std::size_t i = to < from ? step : count - 1 - step;
        detail::move_to(data() + to + i, data()[from + i]);
        std::destroy_at(data() + from + i);
      }
    }
  }
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_NODES_LEAF_H_
