// The engine of `trailer_array_builder`: one leaf, which is copied before a write if it is shared.

#ifndef FIRN_COLLECTIONS_TRAILER_FLAT_ARRAY_H_
#define FIRN_COLLECTIONS_TRAILER_FLAT_ARRAY_H_

#include <firn/collections/nodes/leaf.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <ranges>
#include <span>
#include <utility>

namespace firn::detail {

template <class T>
class flat_array {
 public:
  using traced_element = T;

  static constexpr std::size_t max_size = std::numeric_limits<std::uint32_t>::max();

  template <bool Mutable, std::ranges::input_range R>
  [[nodiscard]] static flat_array from(const editing<Mutable>& mode, R&& range) {
    flat_array result;
    if constexpr (std::ranges::sized_range<R>) {
      result.reserve(mode, static_cast<std::size_t>(std::ranges::size(range)));
    }
    for (auto&& each : range)
      admit(mode, result.emplace_back(mode, std::forward<decltype(each)>(each)));
    return result;
  }

  [[nodiscard]] node_ptr& node() noexcept { return node_; }

  [[nodiscard]] std::span<const T> elements() const noexcept {
    return node_.target() != nullptr ? contents().elements() : std::span<T>();
  }

  template <bool Mutable>
  std::span<T> writable(const editing<Mutable>& mode) {
    reserve(mode, elements().size());
    return node_.target() != nullptr ? contents().elements() : std::span<T>();
  }

  /// Afterwards the leaf is owned, and has room for `count`.
  template <bool Mutable>
  void reserve(const editing<Mutable>& /*mode*/, std::size_t count) {
    if (count > max_size) throw_length_error();
    count = std::max(count, elements().size());
    if (count == 0 || has_room(count, Mutable)) return;
    const bool move =
        movable_in_place<T> && node_.target() != nullptr && owns(node_.target(), Mutable);
    node_ptr larger = store::make(Mutable, count, 0);
    store::of(larger).append(run<T>{elements().data(), elements().size(), move});
    node_ = std::move(larger);
  }

  template <bool Mutable, class... Args>
  T& emplace_back(const editing<Mutable>& mode, Args&&... args) {
    T value(std::forward<Args>(args)...);  // First: it may refer to an element, or copy this array.
    if (const std::size_t size = elements().size(); !has_room(size + 1, Mutable)) {
      reserve(mode, std::max(size + 1, std::min(2 * size, max_size)));
    }
    return contents().emplace_back(std::move(value));
  }

  template <bool Mutable>
  void truncate(const editing<Mutable>& mode, std::size_t count) {
    if (count == 0) return node_.reset();
    writable(mode);
    contents().truncate(count);
  }

  void trace(auto&& f) const {
    if (node_.target() != nullptr) f(node_);
  }

 private:
  using store = leaf<T>;

  [[nodiscard]] store& contents() const noexcept { return store::of(node_); }

  [[nodiscard]] bool has_room(std::size_t count, bool is_mutable) const noexcept {
    return node_.target() != nullptr && owns(node_.target(), is_mutable) &&
           contents().capacity >= count;
  }

  node_ptr node_;
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_TRAILER_FLAT_ARRAY_H_
