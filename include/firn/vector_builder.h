/// \file
/// `vector_builder<T>`: the mutable form of `vector<T>`.

#ifndef FIRN_VECTOR_BUILDER_H_
#define FIRN_VECTOR_BUILDER_H_

#include <firn/collections/sequence/sequence_reader.h>
#include <firn/fields.h>
#include <firn/vector.h>  // Each type makes the other.

#include <initializer_list>
#include <utility>

namespace firn {

/// Reads like `std::vector`, but copies and freezes in O(1), and inserts and erases anywhere in
/// O(log n). It may be a field of an object, and a cycle may run through its elements.
///
/// References and iterators last until the builder changes size, or is copied, frozen or assigned
/// to. Overwriting values ends none. While it shares nodes, non-const access copies them, and so
/// may throw, and ends the references that came from const access. If a member throws, its change
/// was made wholly or not at all.
///
/// Threads: as a standard container. If `T` can hold a `ref`, it is as a mutable object.
template <detail::element T>
class vector_builder : public detail::sequence_reader<T> {
  using reader = detail::sequence_reader<T>;
  using engine = detail::sequence<T>;
  using reader::engine_;

  static auto mode() noexcept { return detail::editing<detail::holds_edges<T>>(); }

 public:
  using typename reader::const_iterator;
  using typename reader::size_type;
  using iterator = detail::chunk_iterator<engine, T>;
  using reverse_iterator = std::reverse_iterator<iterator>;
  using reference = T&;

  /// Allocates nothing.
  constexpr vector_builder() noexcept = default;
  vector_builder(std::initializer_list<T> values) : reader(engine::from(mode(), values)) {}
  explicit vector_builder(size_type count) : vector_builder(count, T()) {}
  vector_builder(size_type count, const T& value)
      : reader(engine::from(mode(), detail::repeated(count, value))) {}

  template <detail::other_range_of<T, vector_builder> R>
  explicit vector_builder(R&& values) : reader(contents_of(std::forward<R>(values))) {}

  template <std::input_iterator It, std::sentinel_for<It> End>
  vector_builder(It first, End last)
      : vector_builder(std::ranges::subrange(std::move(first), std::move(last))) {}

  /// A vector that shares this storage. O(1), plus freezing what the elements reach.
  [[nodiscard]] vector<T> freeze() const& { return vector_builder(*this).freeze(); }

  /// The same, but gives the storage away, so that the vector can be updated in place.
  [[nodiscard]] vector<T> freeze() && {
    return detail::access::construct<vector<T>>(detail::take_frozen(engine_));
  }

  using reader::at;
  using reader::back;
  using reader::begin;
  using reader::end;
  using reader::front;
  using reader::rbegin;
  using reader::rend;
  using reader::operator[];

  [[nodiscard]] T& operator[](size_type index) { return *iterator(&engine_, index); }
  [[nodiscard]] T& at(size_type index) {
    detail::require_below("at()", index, this->size());
    return (*this)[index];
  }
  [[nodiscard]] T& front() { return (*this)[this->require_element("front()")]; }
  [[nodiscard]] T& back() { return (*this)[this->require_element("back()") + this->size() - 1]; }

  [[nodiscard]] iterator begin() { return {&engine_, 0}; }
  [[nodiscard]] iterator end() { return {&engine_, this->size()}; }
  [[nodiscard]] reverse_iterator rbegin() { return reverse_iterator(end()); }
  [[nodiscard]] reverse_iterator rend() { return reverse_iterator(begin()); }

  using reader::find;
  using reader::find_if;

  [[nodiscard]] iterator find(const T& value) { return {&engine_, reader::find(value).index()}; }
  template <std::predicate<const T&> Predicate>
  [[nodiscard]] iterator find_if(Predicate wanted) {
    return {&engine_, reader::find_if(std::move(wanted)).index()};
  }

  /// Amortised O(1).
  template <class... Args>
    requires std::constructible_from<T, Args...>
  T& emplace_back(Args&&... args) {
    return engine_.emplace_back(mode(), std::forward<Args>(args)...);
  }
  void push_back(const T& value) { engine_.emplace_back(mode(), value); }
  void push_back(T&& value) { engine_.emplace_back(mode(), std::move(value)); }
  void push_front(T value) { engine_.insert(mode(), 0, value); }

  void pop_back() { engine_.erase(mode(), this->require_element("pop_back()") + this->size() - 1); }
  void pop_front() { engine_.erase(mode(), this->require_element("pop_front()")); }

  /// These four do in place what those of `vector` do.
  void set(size_type index, T value) {
    detail::require_below("set()", index, this->size());
    const auto held = mode();
    if constexpr (detail::can_overwrite<T>) {
      detail::overwrite((*this)[index], value);
    } else {
      engine_.replace(held, index, value);
    }
  }
  template <detail::updater<T> F>
  void update(size_type index, F f) {
    set(index, std::invoke(f, reader::at(index)));
  }
  void take(size_type count) { engine_.erase(mode(), std::min(count, this->size()), this->size()); }
  void drop(size_type count) { engine_.erase(mode(), 0, std::min(count, this->size())); }

  /// Linear in the range, unless it is a `vector` or a builder; their nodes are shared.
  template <detail::range_of<T> R>
  void append(R&& values) {
    engine_.insert(mode(), this->size(), contents_of(std::forward<R>(values)));
  }
  void append(std::initializer_list<T> values) { append<std::initializer_list<T>&>(values); }

  /// These return an iterator to the first element inserted.
  iterator insert(const_iterator position, T value) {
    engine_.insert(mode(), index_of(position), value);
    return {&engine_, position.index()};
  }
  template <class... Args>
    requires std::constructible_from<T, Args...>
  iterator emplace(const_iterator position, Args&&... args) {
    return insert(position, T(std::forward<Args>(args)...));
  }
  template <detail::range_of<T> R>
  iterator insert_range(const_iterator position, R&& values) {
    engine_.insert(mode(), index_of(position), contents_of(std::forward<R>(values)));
    return {&engine_, position.index()};
  }
  template <std::input_iterator It, std::sentinel_for<It> End>
  iterator insert(const_iterator position, It first, End last) {
    return insert_range(position, std::ranges::subrange(std::move(first), std::move(last)));
  }
  iterator insert(const_iterator position, std::initializer_list<T> values) {
    return insert_range(position, values);
  }
  iterator insert(const_iterator position, size_type count, const T& value) {
    return insert_range(position, vector_builder(count, value));
  }

  /// These return an iterator to what follows.
  iterator erase(const_iterator position) {
    detail::require_below("erase()", position.index(), this->size());
    engine_.erase(mode(), position.index());
    return {&engine_, position.index()};
  }
  iterator erase(const_iterator first, const_iterator last) {
    this->require_range("erase()", first.index(), last.index());
    engine_.erase(mode(), first.index(), last.index());
    return {&engine_, first.index()};
  }

  /// Returns how many were erased. O(n).
  template <std::predicate<const T&> Predicate>
  size_type erase_if(Predicate unwanted) {
    const size_type before = this->size();
    const_iterator each = reader::find_if(std::ref(unwanted));
    if (each == this->cend()) return 0;
    vector_builder kept = *this;
    kept.engine_.erase(mode(), each.index(), before);
    while (++each != this->cend()) {
      if (!std::invoke(unwanted, *each)) kept.push_back(*each);
    }
    swap(kept);
    return before - this->size();
  }
  template <std::predicate<const T&> Predicate>
  friend size_type erase_if(vector_builder& builder, Predicate unwanted) {
    return builder.erase_if(std::move(unwanted));
  }

  void resize(size_type count) {
    if (count > this->size()) return resize(count, T());
    engine_.erase(mode(), count, this->size());
  }
  void resize(size_type count, const T& value) {
    if (count > this->size()) return append(vector_builder(count - this->size(), value));
    engine_.erase(mode(), count, this->size());
  }

  void assign(size_type count, const T& value) { *this = vector_builder(count, value); }
  void assign(std::initializer_list<T> values) { *this = vector_builder(values); }
  template <std::input_iterator It, std::sentinel_for<It> End>
  void assign(It first, End last) {
    *this = vector_builder(std::move(first), std::move(last));
  }

  /// Only checks the size: a builder never moves all its elements to grow.
  void reserve(size_type count) const {
    if (count > this->max_size()) detail::throw_length_error();
  }

  void clear() noexcept { vector_builder().swap(*this); }
  void swap(vector_builder& other) noexcept { std::swap(engine_, other.engine_); }
  friend void swap(vector_builder& a, vector_builder& b) noexcept { a.swap(b); }

 private:
  explicit vector_builder(engine contents) noexcept : reader(std::move(contents)) {}

  template <class R>
  static engine contents_of(R&& values) {
    if constexpr (std::derived_from<std::remove_cvref_t<R>, reader>) {
      return detail::access::engine_of(static_cast<const reader&>(values)).settled();
    } else {
      return engine::from(mode(), std::forward<R>(values));
    }
  }

  [[nodiscard]] size_type index_of(const_iterator position) const {
    detail::require_at_most("insert()", position.index(), this->size());
    return position.index();
  }

  [[no_unique_address]] detail::builder_mark::setter marked_{engine_.mark};

  FIRN_DETAIL_FIELDS(engine_);
};

template <std::ranges::input_range R>
explicit vector_builder(R&&) -> vector_builder<std::ranges::range_value_t<R>>;

template <std::input_iterator It, std::sentinel_for<It> End>
vector_builder(It, End) -> vector_builder<std::iter_value_t<It>>;

template <class T>
inline constexpr detail::shape detail::own_shape<vector_builder<T>> = detail::shape::vector;

}  // namespace firn

#endif  // FIRN_VECTOR_BUILDER_H_
