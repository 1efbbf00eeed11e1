// The iterator of vectors and sorted containers.

#ifndef FIRN_COLLECTIONS_TREE_CHUNK_ITERATOR_H_
#define FIRN_COLLECTIONS_TREE_CHUNK_ITERATOR_H_

#include <firn/collections/nodes/iterator_check.h>
#include <firn/gc/object/checked.h>

#include <compare>
#include <concepts>
#include <cstddef>
#include <iterator>
#include <type_traits>

namespace firn::detail {

/// Elements that lie in a row, from position `first` up to `last`.
template <class T>
struct chunk {
  T* data = nullptr;
  std::size_t first = 0;
  std::size_t last = 0;
};

/// A random-access iterator that goes back to its source only when it leaves a chunk.
///
/// `Source::chunk_at(index)` gives the chunk around a position, and an empty one at the end. Unless
/// `T` is const, `Source::writable_chunk_at` is used instead, and may throw.
template <class Source, class T>
class chunk_iterator {
  using source_pointer = std::conditional_t<std::is_const_v<T>, const Source*, Source*>;

 public:
  using iterator_category = std::random_access_iterator_tag;
  using value_type = std::remove_const_t<T>;
  using difference_type = std::ptrdiff_t;
  using pointer = T*;
  using reference = T&;

  chunk_iterator() = default;
  chunk_iterator(source_pointer source, std::size_t index)
      : source_(source), index_(index), check_(source) {
    seek();
  }
  chunk_iterator(source_pointer source, std::size_t index, chunk<T> around) noexcept
      : source_(source), index_(index), check_(source) {
    enter(around);
  }

  template <class Writable>
    requires std::same_as<const Writable, T> && (!std::is_const_v<Writable>)
  chunk_iterator(const chunk_iterator<Source, Writable>& other) noexcept  // NOLINT
      : source_(other.source_),
        at_(other.at_),
        index_(other.index_),
        first_(other.first_),
        last_(other.last_),
        check_(other.check_) {}

  /// The distance from the beginning.
  [[nodiscard]] std::size_t index() const noexcept { return index_; }

  T& operator*() const noexcept { return *operator->(); }
  T* operator->() const noexcept {
    check(index_ < last_, "an iterator that points at no element was dereferenced");
    check_.run(source_, [this] { return chunk_iterator(source_, index_).at_ == at_; });
    return at_;
  }
  T& operator[](difference_type n) const { return *(*this + n); }

  chunk_iterator& operator++() {
    ++at_;
    if (++index_ == last_) [[unlikely]]
      seek();
    return *this;
  }
  chunk_iterator& operator--() { return *this += -1; }
  chunk_iterator operator++(int) {
    chunk_iterator before = *this;
    ++*this;
    return before;
  }
  chunk_iterator operator--(int) {
    chunk_iterator before = *this;
    --*this;
    return before;
  }

  chunk_iterator& operator+=(difference_type n) {
    index_ += static_cast<std::size_t>(n);
    if (index_ - first_ < last_ - first_) [[likely]] {
      at_ += n;
    } else {
      seek();
    }
    return *this;
  }
  chunk_iterator& operator-=(difference_type n) { return *this += -n; }

  friend chunk_iterator operator+(chunk_iterator it, difference_type n) { return it += n; }
  friend chunk_iterator operator+(difference_type n, chunk_iterator it) { return it += n; }
  friend chunk_iterator operator-(chunk_iterator it, difference_type n) { return it -= n; }
  friend difference_type operator-(const chunk_iterator& a, const chunk_iterator& b) noexcept {
    return static_cast<difference_type>(a.index_ - b.index_);
  }
  friend bool operator==(const chunk_iterator& a, const chunk_iterator& b) noexcept {
    // Only the end has no element. Where the compiler sees that `b` is the end, it can tell that a
    // step within a chunk does not get there, and leaves that test out of the inner loop.
    if (FIRN_DETAIL_IS_KNOWN(b.at_ == nullptr) && b.at_ == nullptr) return a.at_ == nullptr;
    return a.index_ == b.index_;
  }
  friend std::strong_ordering operator<=>(const chunk_iterator& a,
                                          const chunk_iterator& b) noexcept {
    return a.index_ <=> b.index_;
  }

 private:
  template <class, class>
  friend class chunk_iterator;

  void seek() {
    if constexpr (std::is_const_v<T>) {
      enter(source_->chunk_at(index_));
    } else {
      enter(source_->writable_chunk_at(index_));
    }
  }

  void enter(chunk<T> around) noexcept {
    at_ = around.data + (index_ - around.first);
    first_ = around.first;
    last_ = around.last;
  }

  source_pointer source_ = nullptr;
  T* at_ = nullptr;
  std::size_t index_ = 0;
  std::size_t first_ = 0;
  std::size_t last_ = 0;
  [[no_unique_address]] iterator_check check_;
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_TREE_CHUNK_ITERATOR_H_
