// Whether two values are the same, member by member.
//
// `==` is not enough to say that a write changed nothing: it takes 0.0 for -0.0, and that of a
// record may look at its id alone. So this opens all that it can, and leaves to `==` only what it
// cannot. Handles are the same if they point at one object. The answer may be a false "no", never a
// false "yes".

#ifndef FIRN_COLLECTIONS_NODES_SAME_H_
#define FIRN_COLLECTIONS_NODES_SAME_H_

#include <firn/collections/nodes/hashing.h>
#include <firn/gc/describe/members.h>
#include <firn/gc/describe/parts.h>
#include <firn/gc/trace/survey.h>

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <iterator>
#include <limits>
#include <memory>
#include <type_traits>

namespace firn {
class value;
}  // namespace firn

namespace firn::detail {

struct value_access;

template <>
inline constexpr shape own_shape<value> = shape::value;

/// The same class, but named so that a template may use it before it is defined.
template <class Value>
using value_access_for = std::conditional_t<std::is_void_v<Value>, Value, value_access>;

template <class T>
concept firn_box = own<T, shape::box>;

template <class T>
concept firn_container = own<T, shape::vector> || own<T, shape::keyed>;

template <class T>
concept keyed_graph = own<T, shape::digraph>;

/// False for an object of a class derived from `T`, which has members that `T` does not show.
template <class T>
[[FIRN_DETAIL_PER_MODULE]] bool is_exactly([[maybe_unused]] const T& object) noexcept {
  if constexpr (!open_class<T>) {
    return true;
  } else if constexpr (has_rtti) {
    return dynamic_type(object) == static_type<T>();
  } else if constexpr (!std::is_abstract_v<T> && surveyed<T>.copyable) {
    static constinit std::atomic<std::uintptr_t> own_table = 0;  // Learnt from a copy.
    if (own_table == 0) detail::attempt([&] { own_table = virtual_table_of(T(object)); });
    return virtual_table_of(object) == own_table;
  } else {
    return false;
  }
}

/// What the `==` and the hash of a library's type pass on to. They claim to exist whatever that is.
template <class T>
constexpr auto wrapped_types() {
  if constexpr (from_known_library<T> && !is_instance<T, std::unique_ptr> && !described<T>) {
    return typename parts<T>::types();
  } else if constexpr (own_shape<T> != shape::opaque && requires { typename T::value_type; }) {
    return type_list<typename T::value_type>();
  } else {
    return type_list<>();
  }
}

template <class T>
consteval bool has_equality() {
  if constexpr (!std::equality_comparable<T>) {
    return false;
  } else {
    return []<class... Ts>(type_list<Ts...>) {
      return (has_equality<std::remove_cvref_t<Ts>>() && ...);
    }(wrapped_types<T>());
  }
}

/// One that Abseil knows, and that no description overrides.
template <class T>
consteval bool has_own_hash() {
  if constexpr (std::is_array_v<T> || described_equality<T> || hash_by_fields<T> ||
                !hash_state::is_hashable<T>::value) {
    return false;
  } else {
    return []<class... Ts>(type_list<Ts...>) {
      return (has_own_hash<std::remove_cvref_t<Ts>>() && ...);
    }(wrapped_types<T>());
  }
}

template <class T>
consteval bool follows_description() {
  if constexpr (described<T> || described_equality<T> || hash_by_fields<T>) {
    return true;
  } else {
    return []<class... Ts>(type_list<Ts...>) {
      return (follows_description<std::remove_cvref_t<Ts>>() || ...);
    }(wrapped_types<T>());
  }
}

/// `changes` does not look inside it.
template <class T>
concept compared_whole =
    described_equality<T> || (is_leaf<T> && !described<T> && std::equality_comparable<T>);

/// What it takes to call two values the same, where they cannot be opened.
enum class evidence : std::uint8_t {
  certain,   // No program could tell them apart.
  equality,  // Their `==`, or else their bytes.
  declared,  // Their `==`, without which this does not compile.
  likeness,  // As `equality`, but only a guess: a handle counts by its target, handles in that
             // aside.
  element,   // As `equality`, but at any depth.
  key,       // As `element`, but it opens no type that has its own hash, so as to agree with that.
};

template <evidence Wanted>
class sameness {
 public:
  template <class T>
  bool operator()(const T& a, const T& b) const {
    if constexpr (described_equality<T>) {
      return firn::describe<T>::equal(a, b) && (!certain || by_shape(a, b));
    } else if constexpr (compared_whole<T> || (certain && is_leaf<T> && !described<T>) ||
                         is_own_key<T>()) {
      return of_whole(a, b);
    } else {
      return by_shape(a, b);
    }
  }

  /// Goes this many boxes and collections deep, so that a long chain cannot exhaust the stack.
  int levels_left = Wanted >= evidence::element ? std::numeric_limits<int>::max() : 64;
  bool follows_handles = true;

 private:
  static constexpr bool certain = Wanted == evidence::certain;

  template <class T>
  static consteval bool is_own_key() {
    if constexpr (Wanted == evidence::key && std::is_class_v<T>)
      return has_own_hash<T>() && has_equality<T>();
    return false;
  }

  template <class T>
  bool by_shape(const T& a, const T& b) const {
    constexpr shape kind = shape_of<T>();
    if constexpr (std::is_floating_point_v<T>) {
      if (a != b) return a != a && b != b;  // NOLINT(misc-redundant-expression): both are NaN
      return !certain || FIRN_DETAIL_HAS_SIGN(a) == FIRN_DETAIL_HAS_SIGN(b);
    } else if constexpr (kind == shape::scalar || kind == shape::enumeration ||
                         kind == shape::text) {
      return a == b;
    } else if constexpr (std::is_empty_v<T>) {
      return true;
    } else if constexpr (kind == shape::record) {
      return of_records(a, b);
    } else if constexpr (container<T>) {
      return of_containers(a, b);
    } else if constexpr (kind == shape::optional) {
      return a && b ? (*this)(*a, *b) : !a && !b;
    } else if constexpr (kind == shape::variant) {
      bool same = true;
      return parts<T>::if_alike(a, b,
                                [&](const auto& x, const auto& y) { same = (*this)(x, y); }) &&
             same;
    } else if constexpr (kind == shape::converted) {
      if constexpr (!described<T> && requires { standard_description<T>::equal(a, b); }) {
        return standard_description<T>::equal(a, b);
      } else {
        return is_exactly(a) && is_exactly(b) &&
               (*this)(parts<T>::image_of(a), parts<T>::image_of(b));
      }
    } else if constexpr (kind == shape::handle) {
      if constexpr (Wanted == evidence::likeness && holder_type<T>) {
        if (a && b && a.get() != b.get())
          return !follows_handles || sameness{levels_left, false}(*a.get(), *b.get());
      }
      return a.get() == b.get();
    } else if constexpr (own_collection<T>) {
      return a.identical_to(b) ||
             (levels_left != 0 && sameness{levels_left - 1, follows_handles}.of_contents(a, b));
    } else {
      return of_whole(a, b);
    }
  }

  template <class T>
  bool of_contents([[maybe_unused]] const T& a, [[maybe_unused]] const T& b) const {
    if constexpr (own<T, shape::value>) {
      return certain ? value_access_for<T>::written_alike(a, b) : a == b;
    } else if constexpr (firn_box<T>) {
      return (*this)(*a, *b);
    } else if constexpr (firn_container<T>) {
      return access::engine_of(a).matches(access::engine_of(b), *this);
    } else if constexpr (!certain && keyed_graph<T>) {
      return graphs_match(access::engine_of(a), access::engine_of(b), *this);
    } else if constexpr (!certain && own<T, shape::trailer>) {
      return std::ranges::equal(a.view(), b.view(), *this);
    } else if constexpr (Wanted >= evidence::element) {
      return a == b;
    } else {
      return false;
    }
  }

  template <class T>
  bool of_records(const T& a, const T& b) const {
    static_assert(Wanted != evidence::declared || described<T> || !lists_fields<T> ||
                      std::equality_comparable<T>,
                  "Firn: compare_exchange() needs operator== for this class.");
    if (!is_exactly(a) || !is_exactly(b)) return false;
    const coverage known = coverage_of(a);
    if (known < coverage::padded) return of_whole<T, false>(a, b);
    if (!all_members(a, b, [this](const auto& x, const auto& y, auto) { return (*this)(x, y); }))
      return false;
    if constexpr (listed_record<T> && std::equality_comparable<T>) {
      return known == coverage::complete || (described<T> && !certain) || a == b;
    } else {
      return known == coverage::complete || !certain;
    }
  }

  template <class T>
  bool of_containers(const T& a, const T& b) const {
    if constexpr (with_unique_keys<T> && (described<T> || requires { typename T::hasher; })) {
      return std::distance(a.begin(), a.end()) == std::distance(b.begin(), b.end()) &&
             std::all_of(a.begin(), a.end(), [&](const auto& ours) {
               const auto theirs = b.find(key_in<T>(ours));
               return theirs != b.end() && (*this)(ours, *theirs);
             });
    } else {
      const auto& x = parts<T>::items(a);
      const auto& y = parts<T>::items(b);
      return std::equal(std::begin(x), std::end(x), std::begin(y), std::end(y), *this);
    }
  }

  template <class T, bool Needed = Wanted == evidence::declared>
  static bool of_whole(const T& a, const T& b) {
    static_assert(!Needed || has_equality<T>(),
                  "Firn: compare_exchange() needs operator== for this class.");
    if (!is_exactly(a) || !is_exactly(b)) return false;
    // A view is equal to another of the same text, but may not last as long.
    constexpr bool equality_decides = from_known_library<T> && !std::is_trivially_copyable_v<T>;
    constexpr bool may_trust = !certain || equality_decides;
    if constexpr (may_trust && has_equality<T>()) {
      return a == b;
    } else {
      return same_bytes({address_of(a), sizeof(T)}, {address_of(b), sizeof(T)});
    }
  }
};

template <evidence Wanted, class T>
[[nodiscard]] bool same(const T& a, const T& b) {
  return sameness<Wanted>()(a, b);
}

/// How collections compare their elements: by a description if there is one, and otherwise by `==`.
template <class T>
[[nodiscard]] bool equals(const T& a, const T& b) {
  if constexpr (follows_description<T>()) {
    return same<evidence::element>(a, b);
  } else {
    return static_cast<bool>(a == b);
  }
}

template <class T>
concept comparable = follows_description<T>() || std::equality_comparable<T>;

struct element_equality {
  template <class T>
  bool operator()(const T& a, const T& b) const {
    return detail::equals(a, b);
  }
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_NODES_SAME_H_
