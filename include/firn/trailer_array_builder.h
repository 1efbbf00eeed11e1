/// \file
/// `trailer_array_builder<T>`: the mutable form of `trailer_array<T>`.

#ifndef FIRN_TRAILER_ARRAY_BUILDER_H_
#define FIRN_TRAILER_ARRAY_BUILDER_H_

#include <firn/collections/nodes/common.h>
#include <firn/collections/nodes/same.h>
#include <firn/collections/trailer/flat_array.h>
#include <firn/fields.h>
#include <firn/trailer_array.h>  // Each type makes the other.

#include <algorithm>
#include <initializer_list>
#include <utility>

namespace firn {

/// A contiguous array that reads like `std::vector`, and copies and freezes in O(1). The first
/// non-const access after either copies the elements, and ends all references and iterators. It may
/// be a field of an object, and a cycle may run through its elements.
///
/// Threads: as a standard container. If `T` can hold a `ref`, as a mutable object.
template <detail::element T>
class trailer_array_builder {
  using engine = detail::flat_array<T>;

  static auto mode() noexcept { return detail::editing<detail::holds_edges<T>>(); }

 public:
  using value_type = T;
  using size_type = std::size_t;
  using difference_type = std::ptrdiff_t;
  using reference = T&;
  using const_reference = const T&;
  using iterator = T*;
  using const_iterator = const T*;

  constexpr trailer_array_builder() noexcept = default;
  trailer_array_builder(std::initializer_list<T> values) : engine_(engine::from(mode(), values)) {}
  explicit trailer_array_builder(size_type count) : trailer_array_builder(count, T()) {}
  trailer_array_builder(size_type count, const T& value)
      : engine_(engine::from(mode(), detail::repeated(count, value))) {}

  template <detail::other_range_of<T, trailer_array_builder> R>
  explicit trailer_array_builder(R&& values)
      : engine_(engine::from(mode(), std::forward<R>(values))) {}

  /// The first version of a new family. O(1), plus freezing what the elements reach. While the
  /// builder shares its storage the family leaves that alone, and copies it if it comes to need to.
  [[nodiscard]] trailer_array<T> freeze() const& {
    engine shared = engine_;
    return detail::access::construct<trailer_array<T>>(
        detail::trailer_store<T, trailer_array<T>>(std::move(detail::take_frozen(shared).node())));
  }

  /// The same, but gives the storage away.
  [[nodiscard]] trailer_array<T> freeze() && {
    trailer_array<T> result = freeze();
    static_cast<void>(detail::take_frozen(engine_));
    return result;
  }

  [[nodiscard]] size_type size() const noexcept { return engine_.elements().size(); }
  [[nodiscard]] bool empty() const noexcept { return size() == 0; }
  [[nodiscard]] static constexpr size_type max_size() noexcept { return engine::max_size; }

  [[nodiscard]] const T* data() const noexcept { return engine_.elements().data(); }
  [[nodiscard]] const T* begin() const noexcept { return data(); }
  [[nodiscard]] const T* end() const noexcept { return data() + size(); }
  [[nodiscard]] T* data() { return engine_.writable(mode()).data(); }
  [[nodiscard]] T* begin() { return data(); }
  [[nodiscard]] T* end() { return data() + size(); }

  /// Only checked builds check the index.
  [[nodiscard]] const T& operator[](size_type index) const noexcept {
    return data()[checked(index)];
  }
  [[nodiscard]] T& operator[](size_type index) { return data()[checked(index)]; }

  /// These throw `std::out_of_range` if there is no such element.
  [[nodiscard]] const T& at(size_type index) const { return data()[required(index)]; }
  [[nodiscard]] T& at(size_type index) { return data()[required(index)]; }

  /// These do in place what those of `trailer_array` do.
  void set(size_type index, T value) {
    [[maybe_unused]] const auto held = mode();
    detail::overwrite(at(index), value);
  }
  template <detail::updater<T> F>
  void update(size_type index, F f) {
    set(index, std::invoke(f, std::as_const(*this).at(index)));
  }

  template <class... Args>
    requires std::constructible_from<T, Args...>
  T& emplace_back(Args&&... args) {
    return engine_.emplace_back(mode(), std::forward<Args>(args)...);
  }
  void push_back(T value) { emplace_back(std::move(value)); }
  void pop_back() {
    detail::require_below("pop_back()", 0, size());
    engine_.truncate(mode(), size() - 1);
  }

  void reserve(size_type count) { engine_.reserve(mode(), count); }
  void resize(size_type count, T value = T()) {
    if (count <= size()) return engine_.truncate(mode(), count);
    if (count > 2 * size()) reserve(count);  // Otherwise appending doubles the room.
    while (size() < count) emplace_back(value);
  }
  void clear() noexcept { engine_.truncate(mode(), 0); }

  [[nodiscard]] bool identical_to(const trailer_array_builder& other) const noexcept {
    return data() == other.data();
  }
  friend bool operator==(const trailer_array_builder& a, const trailer_array_builder& b) {
    return std::ranges::equal(a, b, detail::element_equality());
  }

 private:
  [[nodiscard]] size_type checked(size_type index) const noexcept {
    detail::check(index < size(), "a trailer_array_builder was indexed past its end");
    return index;
  }
  [[nodiscard]] size_type required(size_type index) const {
    detail::require_below("at()", index, size());
    return index;
  }

  engine engine_;
  FIRN_DETAIL_FIELDS(engine_);
};

template <class T>
inline constexpr detail::shape detail::own_shape<trailer_array_builder<T>> = detail::shape::sealed;

}  // namespace firn

#endif  // FIRN_TRAILER_ARRAY_BUILDER_H_
