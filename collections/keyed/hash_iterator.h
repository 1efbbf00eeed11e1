// The iterator of the hashed containers.

#ifndef FIRN_COLLECTIONS_KEYED_HASH_ITERATOR_H_
#define FIRN_COLLECTIONS_KEYED_HASH_ITERATOR_H_

#include <firn/collections/nodes/iterator_check.h>
#include <firn/gc/object/checked.h>

#include <concepts>
#include <cstddef>
#include <iterator>
#include <type_traits>

namespace firn::detail {

/// Some entries of one bucket, and any hash that leads to it. All null at the end.
template <class Entry>
struct bucket_rest {
  Entry* at = nullptr;
  Entry* end = nullptr;
  word hash = 0;
};

/// Walks the buckets in order of hash. It keeps no stack, and finds each from the root.
///
/// `Engine::after(hash)` gives the next bucket that has entries. Unless `Entry` is const,
/// `Engine::writable` is applied to that, and may throw.
template <class Engine, class Entry>
class hash_iterator {
  using engine_pointer = std::conditional_t<std::is_const_v<Entry>, const Engine*, Engine*>;

 public:
  using iterator_category = std::forward_iterator_tag;
  using value_type = std::remove_const_t<Entry>;
  using difference_type = std::ptrdiff_t;
  using pointer = Entry*;
  using reference = Entry&;

  hash_iterator() = default;
  hash_iterator(engine_pointer engine, bucket_rest<Entry> rest) noexcept
      : engine_(engine), rest_(rest), check_(engine) {}

  template <class Writable>
    requires std::same_as<const Writable, Entry> && (!std::is_const_v<Writable>)
  hash_iterator(const hash_iterator<Engine, Writable>& other) noexcept  // NOLINT
      : engine_(other.engine_),
        rest_{other.rest_.at, other.rest_.end, other.rest_.hash},
        check_(other.check_) {}

  Entry& operator*() const noexcept { return *operator->(); }
  Entry* operator->() const noexcept {
    check(rest_.at != nullptr, "an iterator that points at no element was dereferenced");
    verify();
    return rest_.at;
  }

  hash_iterator& operator++() {
    verify();
    if (++rest_.at == rest_.end) [[unlikely]] {
      if constexpr (std::is_const_v<Entry>) {
        rest_ = engine_->after(rest_.hash);
      } else {
        rest_ = engine_->writable(engine_->after(rest_.hash));
      }
    }
    return *this;
  }
  hash_iterator operator++(int) {
    hash_iterator before = *this;
    ++*this;
    return before;
  }

  friend bool operator==(const hash_iterator& a, const hash_iterator& b) noexcept {
    return a.rest_.at == b.rest_.at;
  }

 private:
  template <class, class>
  friend class hash_iterator;
  friend Engine;

  void verify() const noexcept {
    check_.run(engine_, [this] {
      if (!engine_->still_has({rest_.at, rest_.end, rest_.hash})) return false;
      if constexpr (std::is_const_v<Entry>) {
        return true;
      } else {
        return engine_->writable(bucket_rest<const Entry>{rest_.at, rest_.end, rest_.hash}).at ==
               rest_.at;
      }
    });
  }

  engine_pointer engine_ = nullptr;
  bucket_rest<Entry> rest_;
  [[no_unique_address]] iterator_check check_;
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_KEYED_HASH_ITERATOR_H_
