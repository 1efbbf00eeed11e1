// The read interface of `vector` and `vector_builder`.

#ifndef FIRN_COLLECTIONS_SEQUENCE_SEQUENCE_READER_H_
#define FIRN_COLLECTIONS_SEQUENCE_SEQUENCE_READER_H_

#include <firn/collections/nodes/common.h>
#include <firn/collections/sequence/sequence.h>
#include <firn/collections/tree/tree_compare.h>

#include <algorithm>
#include <compare>
#include <cstddef>
#include <iterator>
#include <span>

namespace firn::detail {

template <class T>
class sequence_reader {
 public:
  using value_type = T;
  using size_type = std::size_t;
  using difference_type = std::ptrdiff_t;
  using const_reference = const T&;
  using const_iterator = chunk_iterator<sequence<T>, const T>;
  using const_reverse_iterator = std::reverse_iterator<const_iterator>;

  [[nodiscard]] size_type size() const noexcept { return engine_.size(); }
  [[nodiscard]] bool empty() const noexcept { return size() == 0; }
  [[nodiscard]] static constexpr size_type max_size() noexcept { return tree::max_size; }

  /// O(log n). Only checked builds check the index.
  [[nodiscard]] const T& operator[](size_type index) const noexcept {
    check(index < size(), "a vector was indexed past its end");
    return engine_.at(index);
  }

  /// These throw `std::out_of_range` if there is no such element.
  [[nodiscard]] const T& at(size_type index) const {
    require_below("at()", index, size());
    return engine_.at(index);
  }
  [[nodiscard]] const T& front() const { return engine_.at(require_element("front()")); }
  [[nodiscard]] const T& back() const { return engine_.at(require_element("back()") + size() - 1); }

  /// Iterators refer to this object, so they end when it moves. A step is amortised O(1).
  [[nodiscard]] const_iterator begin() const noexcept { return {&engine_, 0}; }
  [[nodiscard]] const_iterator end() const noexcept {
    return {&engine_, size(), {nullptr, size(), size()}};
  }
  [[nodiscard]] const_iterator cbegin() const noexcept { return begin(); }
  [[nodiscard]] const_iterator cend() const noexcept { return end(); }
  [[nodiscard]] const_reverse_iterator rbegin() const noexcept {
    return const_reverse_iterator(end());
  }
  [[nodiscard]] const_reverse_iterator rend() const noexcept {
    return const_reverse_iterator(begin());
  }
  [[nodiscard]] const_reverse_iterator crbegin() const noexcept { return rbegin(); }
  [[nodiscard]] const_reverse_iterator crend() const noexcept { return rend(); }

  /// Calls `f` on the elements in order, a contiguous span at a time, until it returns `false`.
  /// Returns whether it got to the end.
  template <std::invocable<std::span<const T>> F>
  bool for_each_chunk(F&& f) const {
    return for_each_chunk(0, size(), f);
  }

  /// The same for the positions `[first, last)`. Throws `std::out_of_range` for a bad range.
  template <std::invocable<std::span<const T>> F>
  bool for_each_chunk(size_type first, size_type last, F&& f) const {
    require_range("for_each_chunk()", first, last);
    while (first < last) {
      const std::span<const T> part = engine_.run_at(first, last);
      if (!visit_and_continue(f, part)) return false;
      first += part.size();
    }
    return true;
  }

  /// As `std::accumulate`. This and the next three go by chunks, at the speed of an array.
  template <std::movable Result, std::invocable<Result, const T&> F = std::plus<>>
  [[nodiscard]] Result fold(Result result, F combine = {}) const {
    return fold_chunks(*this, std::move(result), combine);
  }

  template <std::output_iterator<const T&> Out>
  Out copy_to(Out out) const {
    for_each_chunk(
        [&](std::span<const T> part) { out = std::copy(part.begin(), part.end(), out); });
    return out;
  }

  template <std::predicate<const T&> Predicate>
  [[nodiscard]] const_iterator find_if(Predicate wanted) const {
    size_type index = 0;
    for_each_chunk([&](std::span<const T> part) {
      const auto found = std::find_if(part.begin(), part.end(), std::ref(wanted));
      index += static_cast<size_type>(found - part.begin());
      return found == part.end();
    });
    return {&engine_, index};
  }

  [[nodiscard]] const_iterator find(const T& value) const {
    return find_if([&](const T& each) { return each == value; });
  }

  /// Whether both have the same storage, and so are equal. O(1).
  [[nodiscard]] bool identical_to(const sequence_reader& other) const noexcept {
    return engine_.identical_to(other.engine_);
  }

  /// By value. Skips what the two share.
  friend bool operator==(const sequence_reader& a, const sequence_reader& b) {
    return a.engine_.matches(b.engine_, element_equality());
  }

  template <std::derived_from<sequence_reader> Same>
  friend auto operator<=>(const Same& a, const Same& b) {
    return compare_ranges(a, b);
  }

  template <class State>
  friend State AbslHashValue(State state, const sequence_reader& elements) {
    for (const T& each : elements) state = State::combine(std::move(state), each);
    return State::combine(std::move(state), elements.size());
  }

  /// Prints as `[1, 2, 3]`.
  template <class Char, class Traits>
  friend std::basic_ostream<Char, Traits>& operator<<(std::basic_ostream<Char, Traits>& out,
                                                      const sequence_reader& elements)
    requires requires(const T& each) { out << each; }
  {
    return print_range(out, "[]", elements, [&](const T& each) { out << each; });
  }

 protected:
  friend struct access;

  constexpr sequence_reader() noexcept = default;
  explicit sequence_reader(sequence<T> engine) noexcept : engine_(std::move(engine)) {}

  size_type require_element(const char* operation) const {
    require_below(operation, 0, size());
    return 0;
  }

  void require_range(const char* operation, size_type first, size_type last) const {
    require_at_most(operation, last, size());
    require_at_most(operation, first, last);
  }

  sequence<T> engine_;
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_SEQUENCE_SEQUENCE_READER_H_
