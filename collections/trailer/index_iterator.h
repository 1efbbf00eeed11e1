// The iterator of a `trailer_array`. It holds a position, and no pointer to an element.

#ifndef FIRN_COLLECTIONS_TRAILER_INDEX_ITERATOR_H_
#define FIRN_COLLECTIONS_TRAILER_INDEX_ITERATOR_H_

#include <firn/gc/platform/compiler.h>

#include <compare>
#include <cstddef>
#include <iterator>

namespace firn::detail {

/// A random-access iterator over a container whose `[]` returns a `T` by value.
template <class Container, class T>
class index_iterator {
 public:
  using iterator_concept = std::random_access_iterator_tag;
  using iterator_category = std::input_iterator_tag;  // The older concepts want a reference.
  using value_type = T;
  using reference = T;
  using difference_type = std::ptrdiff_t;

  index_iterator() = default;
  index_iterator(const Container* source, std::size_t index) noexcept
      : index_(static_cast<difference_type>(index)), source_(source) {}

  T operator*() const { return (*this)[0]; }
  T operator[](difference_type n) const { return (*source_)[static_cast<std::size_t>(index_ + n)]; }

  index_iterator& operator+=(difference_type n) noexcept {
    index_ += n;
    return *this;
  }
  index_iterator& operator-=(difference_type n) noexcept { return *this += -n; }
  index_iterator& operator++() noexcept { return *this += 1; }
  index_iterator& operator--() noexcept { return *this -= 1; }
  index_iterator operator++(int) noexcept { return ++*this - 1; }
  index_iterator operator--(int) noexcept { return --*this + 1; }

  friend index_iterator operator+(index_iterator it, difference_type n) noexcept { return it += n; }
  friend index_iterator operator+(difference_type n, index_iterator it) noexcept { return it += n; }
  friend index_iterator operator-(index_iterator it, difference_type n) noexcept { return it -= n; }
  friend difference_type operator-(index_iterator a, index_iterator b) noexcept {
    return a.index_ - b.index_;
  }
  friend std::strong_ordering operator<=>(index_iterator, index_iterator) noexcept = default;

 private:
  difference_type index_ = 0;
  const Container* source_ = nullptr;
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_TRAILER_INDEX_ITERATOR_H_
