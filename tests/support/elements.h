// Elements for the tests of collections.

#ifndef FIRN_TESTS_SUPPORT_ELEMENTS_H_
#define FIRN_TESTS_SUPPORT_ELEMENTS_H_

#include <firn/collections/nodes/node.h>
#include <firn/collections/sequence/draft.h>
#include <firn/freeze.h>

#include <compare>
#include <cstddef>
#include <memory>
#include <new>
#include <ostream>
#include <string>
#include <utility>

namespace firn::test {

/// A plain number, in nodes so small that a few dozen make a deep tree.
struct tiny {
  tiny(int number = 0) : value(number) {}  // NOLINT(google-explicit-constructor)
  operator int() const { return value; }   // NOLINT(google-explicit-constructor)
  int value;
};

/// A number that counts its instances and comparisons, and whose copies can be made to throw. It
/// has tiny nodes, no default constructor and no assignment.
template <bool NothrowMove>
class basic_counted {
 public:
  static inline thread_local long alive = 0;
  static inline thread_local long copies_until_failure = -1;

  basic_counted(int value) : value_(value) { ++alive; }  // NOLINT(google-explicit-constructor)
  basic_counted(const basic_counted& other) : value_(other.value_) {
    if (copies_until_failure >= 0 && copies_until_failure-- == 0) throw std::bad_alloc();
    ++alive;
  }
  basic_counted(basic_counted&& other) noexcept
    requires NothrowMove
      : value_(std::exchange(other.value_, -1)) {
    ++alive;
  }
  basic_counted& operator=(const basic_counted&) = delete;
  ~basic_counted() { --alive; }

  operator int() const { return value_; }  // NOLINT(google-explicit-constructor)

 private:
  int value_;
};

using counted = basic_counted<true>;
using copy_only = basic_counted<false>;

/// A number behind an edge, so that its nodes are traced. They are tiny too.
struct boxed {
  boxed(int value = 0) : box(make_frozen<int>(value)) {}  // NOLINT(google-explicit-constructor)
  operator int() const { return *box; }                   // NOLINT(google-explicit-constructor)
  ref<int> box;
  FIRN_FIELDS(box);
};

/// The same as `tiny`, but edited as text is.
struct letter : tiny {
  using tiny::tiny;
};

/// A number that leaves share by its bytes. It is spelled in a string, short or long, and counted
/// by `stats()`, so a wrong alias shows in the one and a wrong destruction in the other.
struct spelled {
  spelled(int value = 0)  // NOLINT(google-explicit-constructor)
      : text(std::to_string(value) + std::string(value % 2 == 0 ? 0 : 30, ' ')),
        number(make_frozen<int>(value)) {}
  operator int() const {  // NOLINT(google-explicit-constructor)
    return detail::extent{detail::address_of(*this), sizeof(*this)}.has(*text.data()) ==
                       (*number % 2 == 0) &&
                   std::stoi(text) == *number
               ? *number
               : -1;
  }
  std::string text;
  ref<int> number;
  FIRN_FIELDS(text, number);
};

struct tiny_shape {
  static constexpr unsigned leaf_bits = 2;
  static constexpr unsigned branch_bits = 2;
};

template <class T>
inline constexpr bool has_tiny_nodes =
    std::same_as<T, tiny> || std::same_as<T, counted> || std::same_as<T, copy_only> ||
    std::same_as<T, boxed> || std::same_as<T, letter> || std::same_as<T, spelled>;
template <class K, class V>
inline constexpr bool has_tiny_nodes<std::pair<const K, V>> =
    has_tiny_nodes<K> || has_tiny_nodes<V>;

template <class Collection>
bool is_sound(const Collection& collection) {
  return detail::access::engine_of(collection).invariant();
}

}  // namespace firn::test

template <class T>
  requires firn::test::has_tiny_nodes<T>
struct firn::detail::node_shape<T> : firn::test::tiny_shape {};

template <>
struct firn::detail::node_shape<firn::test::letter> {
  static constexpr unsigned leaf_bits = 4;
  static constexpr unsigned branch_bits = 2;
};

template <>
inline constexpr bool firn::detail::has_drafts<firn::test::letter> = true;

template <>
consteval firn::detail::relocation firn::detail::relocation_of<firn::test::spelled>() {
  return relocation::with_repair;
}

#endif  // FIRN_TESTS_SUPPORT_ELEMENTS_H_
