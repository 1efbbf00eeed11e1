/// \file
/// `vector<T>`: a frozen sequence that is cheap to update, cut and join anywhere.

#ifndef FIRN_VECTOR_H_
#define FIRN_VECTOR_H_

#include <firn/collections/sequence/sequence_diff.h>
#include <firn/collections/sequence/sequence_reader.h>
#include <firn/errors.h>

#include <initializer_list>
#include <utility>

namespace firn {

template <detail::element T>
class vector_builder;

/// A deeply frozen sequence, which copies in O(1). `T` must be copy-constructible, and may be
/// incomplete.
///
/// An update returns a new version that shares all it can with this one, in O(log n). Called on an
/// rvalue, it reuses the nodes that no other version has. It throws `std::out_of_range` for a bad
/// position, and `frozen_error` for an element that reaches a mutable object. If it throws, nothing
/// has changed.
///
/// Threads: any number may read, copy and derive from one vector.
template <detail::element T>
class vector : public detail::sequence_reader<T> {
  using reader = detail::sequence_reader<T>;
  using engine = detail::sequence<T>;
  using reader::engine_;

  static constexpr detail::editing<false> mode = detail::frozen_nodes;

 public:
  using typename reader::size_type;
  using iterator = typename reader::const_iterator;
  using reverse_iterator = typename reader::const_reverse_iterator;
  using reference = const T&;

  /// Allocates nothing.
  constexpr vector() noexcept = default;
  vector(std::initializer_list<T> values) : reader(engine::from(mode, values)) {}
  explicit vector(size_type count) : vector(count, T()) {}
  vector(size_type count, const T& value)
      : reader(engine::from(mode, detail::repeated(count, value))) {}

  template <detail::other_range_of<T, vector> R>
  explicit vector(R&& values) : reader(engine::from(mode, std::forward<R>(values))) {}

  template <std::input_iterator It, std::sentinel_for<It> End>
  vector(It first, End last) : vector(std::ranges::subrange(std::move(first), std::move(last))) {}

  /// A builder that starts with these elements. O(1).
  [[nodiscard]] vector_builder<T> thaw() const& { return vector(*this).thaw(); }
  [[nodiscard]] vector_builder<T> thaw() && {
    return detail::access::construct<vector_builder<T>>(std::move(engine_).settled());
  }

  /// With `value` after the last element.
  [[nodiscard]] vector push_back(T value) const& { return vector(engine_.with_back(value)); }
  [[nodiscard]] vector push_back(T value) && {
    engine_.emplace_back(mode, std::move(value));
    return std::move(*this);
  }

  /// With `value` before the first element.
  [[nodiscard]] vector push_front(T value) const& { return insert(0, std::move(value)); }
  [[nodiscard]] vector push_front(T value) && {
    return std::move(*this).insert(0, std::move(value));
  }

  /// Without the last element. Throws `std::out_of_range` if there is none.
  [[nodiscard]] vector pop_back() const& { return vector(*this).pop_back(); }
  [[nodiscard]] vector pop_back() && {
    return std::move(*this).erase(this->require_element("pop_back()") + this->size() - 1);
  }

  /// Without the first element. Throws `std::out_of_range` if there is none.
  [[nodiscard]] vector pop_front() const& { return vector(*this).pop_front(); }
  [[nodiscard]] vector pop_front() && {
    return std::move(*this).erase(this->require_element("pop_front()"));
  }

  /// With `value` in place of the element at `index`.
  [[nodiscard]] vector set(size_type index, T value) const& {
    detail::require_below("set()", index, this->size());
    return vector(engine_.with(index, value));
  }
  [[nodiscard]] vector set(size_type index, T value) && {
    detail::require_below("set()", index, this->size());
    engine_.replace(mode, index, value);
    return std::move(*this);
  }

  /// With `f(element)` in place of the element at `index`.
  template <detail::updater<T> F>
  [[nodiscard]] vector update(size_type index, F f) const& {
    return set(index, std::invoke(f, this->at(index)));
  }
  template <detail::updater<T> F>
  [[nodiscard]] vector update(size_type index, F f) && {
    return std::move(*this).set(index, std::invoke(f, this->at(index)));
  }

  /// With the element at `index` as `f(T&)` leaves it. See `update_in`, of which this is one level.
  template <detail::modifier<T> F>
  [[nodiscard]] vector modify(size_type index, F f) const& {
    return vector(*this).modify(index, std::move(f));
  }
  template <detail::modifier<T> F>
  [[nodiscard]] vector modify(size_type index, F f) && {
    detail::require_below("modify()", index, this->size());
    engine_.modify(index, detail::modifying(f));
    return std::move(*this);
  }

  /// With `value` before the element at `index`, or at the end.
  [[nodiscard]] vector insert(size_type index, T value) const& {
    return vector(*this).insert(index, std::move(value));
  }
  [[nodiscard]] vector insert(size_type index, T value) && {
    detail::require_at_most("insert()", index, this->size());
    if (!try_draft(index, index, std::span(std::addressof(value), 1)))
      engine_.insert(mode, index, value);
    return std::move(*this);
  }

  /// The same for a range. Its length adds to the cost, unless it is a `vector`.
  template <detail::range_of<T> R>
  [[nodiscard]] vector insert_range(size_type index, R&& values) const& {
    return vector(*this).insert_range(index, std::forward<R>(values));
  }
  template <detail::range_of<T> R>
  [[nodiscard]] vector insert_range(size_type index, R&& values) && {
    detail::require_at_most("insert()", index, this->size());
    if (!try_draft(index, index, values)) engine_.insert(mode, index, vector(values).engine_);
    return std::move(*this);
  }

  /// As `insert_range`, for a range that could not be one element.
  template <detail::range_of<T> R>
    requires(!std::convertible_to<R, T>)
  [[nodiscard]] vector insert(size_type index, R&& values) const& {
    return insert_range(index, std::forward<R>(values));
  }
  template <detail::range_of<T> R>
    requires(!std::convertible_to<R, T>)
  [[nodiscard]] vector insert(size_type index, R&& values) && {
    return std::move(*this).insert_range(index, std::forward<R>(values));
  }
  [[nodiscard]] vector insert(size_type index, std::initializer_list<T> values) const& {
    return insert_range(index, values);
  }
  [[nodiscard]] vector insert(size_type index, std::initializer_list<T> values) && {
    return std::move(*this).insert_range(index, values);
  }

  [[nodiscard]] vector erase(size_type index) const& { return vector(*this).erase(index); }
  [[nodiscard]] vector erase(size_type index) && {
    detail::require_below("erase()", index, this->size());
    if (!try_draft(index, index + 1, std::span<const T>())) engine_.erase(mode, index);
    return std::move(*this);
  }

  /// Without the positions `[first, last)`.
  [[nodiscard]] vector erase(size_type first, size_type last) const& {
    return vector(*this).erase(first, last);
  }
  [[nodiscard]] vector erase(size_type first, size_type last) && {
    this->require_range("erase()", first, last);
    if (!try_draft(first, last, std::span<const T>())) engine_.erase(mode, first, last);
    return std::move(*this);
  }

  /// The first `count` elements, or all if there are fewer.
  [[nodiscard]] vector take(size_type count) const& { return vector(*this).take(count); }
  [[nodiscard]] vector take(size_type count) && {
    return std::move(*this).erase(std::min(count, this->size()), this->size());
  }

  /// All but the first `count` elements; none if there are fewer.
  [[nodiscard]] vector drop(size_type count) const& { return vector(*this).drop(count); }
  [[nodiscard]] vector drop(size_type count) && {
    return std::move(*this).erase(0, std::min(count, this->size()));
  }

  /// The positions `[first, last)`.
  [[nodiscard]] vector slice(size_type first, size_type last) const& {
    return vector(*this).slice(first, last);
  }
  [[nodiscard]] vector slice(size_type first, size_type last) && {
    this->require_range("slice()", first, last);
    if (first == 0) return std::move(*this).take(last);
    const engine whole = engine_.settled();
    engine_ = engine::template joined<false>({{&whole, first, last}});
    return std::move(*this);
  }

  [[nodiscard]] friend vector operator+(const vector& a, const vector& b) { return vector(a) + b; }
  [[nodiscard]] friend vector operator+(vector&& a, const vector& b) {
    a.engine_.insert(mode, a.size(), b.engine_);
    return std::move(a);
  }

 private:
  friend struct detail::access;
  template <class U, std::invocable<index_range, index_range> F>
  friend void diff(const vector<U>& before, const vector<U>& after, F&& report);

  explicit vector(engine contents) noexcept : reader(std::move(contents)) {}

  /// Makes a small edit of a text, and says whether it has. See collections/sequence/draft.h.
  template <class R>
  bool try_draft([[maybe_unused]] size_type from, [[maybe_unused]] size_type to,
                 [[maybe_unused]] const R& added) {
    if constexpr (detail::has_drafts<T>) {
      if constexpr (std::is_convertible_v<const R&, std::span<const T>>) {
        const std::span<const T> elements = added;
        return (from == to && elements.empty()) || engine_.try_draft(from, to, elements);
      }
    }
    return false;
  }
};

template <std::ranges::input_range R>
explicit vector(R&&) -> vector<std::ranges::range_value_t<R>>;

template <std::input_iterator It, std::sentinel_for<It> End>
vector(It, End) -> vector<std::iter_value_t<It>>;

/// Calls `report(old_range, new_range)`, in order, for ranges of `before` whose replacement by
/// those of `after` turns one into the other. Either may be empty. Stops if `report` returns
/// `false`.
///
/// Skips what the two share, so related versions cost in proportion to their difference. Inserts
/// and erases within a few hundred elements of each other may be reported as one larger change.
template <class T, std::invocable<index_range, index_range> F>
void diff(const vector<T>& before, const vector<T>& after, F&& report) {
  before.engine_.for_each_gap(after.engine_, [&](index_range a, index_range b) {
    return detail::report_changes(before, a, after, b, report);
  });
}

template <class T>
inline constexpr detail::shape detail::own_shape<vector<T>> = detail::shape::vector;

}  // namespace firn

template <class T>
struct std::hash<firn::vector<T>> : firn::detail::hash_by_abseil {};

#include <firn/vector_builder.h>  // Each type makes the other.

#endif  // FIRN_VECTOR_H_
