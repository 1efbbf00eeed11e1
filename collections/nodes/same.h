// Whether two values are the same, member by member.
//
// `==` is not enough to say that a write changed nothing: it takes 0.0 for -0.0, and that of a
// record may look at its id alone. So this opens all that it can, and leaves to `==` only what it
// cannot. Handles are the same if they point at one object. The answer may be a false "no", never a
// false "yes".

#ifndef FIRN_COLLECTIONS_NODES_SAME_H_
#define FIRN_COLLECTIONS_NODES_SAME_H_

#include <firn/gc/describe/members.h>
#include <firn/gc/describe/parts.h>

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <iterator>
#include <memory>
#include <type_traits>

namespace firn {

class value;

namespace detail {

struct value_access;

/// The same class, but named so that a template may use it before it is defined.
template <class Value>
using value_access_for = std::conditional_t<std::is_void_v<Value>, Value, value_access>;

template <class T>
concept firn_box = from_firn<T> && requires { typename T::boxed_type; };

/// A vector, map, set or table, or a builder of one.
template <class T>
concept firn_container = from_firn<T> && requires(const T& all) {
  typename T::const_reference;
  all.identical_to(all);
  all.cbegin();
};

/// A `digraph`, a `dag`, or a builder of one.
template <class T>
concept keyed_graph = from_firn<T> && requires { typename T::node_value_type; };

template <class T>
concept has_fields = shape_of<T>() == shape::record && !from_firn<T>;

/// A container that is not Firn's, and not a text.
template <class T>
concept plain_container =
    shape_of<T>() == shape::sequence &&
    (std::is_array_v<T> || (!requires { typename T::traits_type; } && requires(const T& all) {
       requires std::same_as<std::iter_value_t<decltype(all.begin())>, typename T::value_type>;
     }));

template <class T>
concept with_unique_keys = requires(T& all, typename T::value_type entry) {
  typename T::key_type;
  all.insert(std::move(entry)).second;
};

template <class T>
const auto& key_in(const typename T::value_type& entry) noexcept {
  if constexpr (requires { typename T::mapped_type; }) {
    return entry.first;
  } else {
    return entry;
  }
}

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

/// Whether `==` compiles. That of a library's container or pair says so whatever is in it.
template <class T>
consteval bool has_equality() {
  if constexpr (!std::equality_comparable<T>) {
    return false;
  } else if constexpr (from_known_library<T>) {
    return []<class... Parts>(type_list<Parts...>) {
      return (has_equality<std::remove_cvref_t<Parts>>() && ...);
    }(typename parts<T>::types{});
  } else if constexpr (from_firn<T> && requires { typename T::value_type; }) {
    return has_equality<typename T::value_type>();
  } else {
    return true;
  }
}

/// What it takes to call two values the same, where they cannot be opened.
enum class evidence : std::uint8_t {
  certain,   // No program could tell them apart.
  equality,  // Their `==`, or else their bytes.
  declared,  // Their `==`, without which this does not compile.
  likeness,  // As `equality`, but only a guess: a handle counts by its target, handles in that
             // aside.
};

template <evidence Wanted>
class sameness {
 public:
  template <class T>
  bool operator()(const T& a, const T& b) const {
    if constexpr (std::is_floating_point_v<T>) {
      if (a != b) return a != a && b != b;  // NOLINT(misc-redundant-expression): both are NaN
      return !certain || FIRN_DETAIL_HAS_SIGN(a) == FIRN_DETAIL_HAS_SIGN(b);
    } else if constexpr (std::is_scalar_v<T>) {
      return a == b;
    } else if constexpr (std::is_empty_v<T>) {
      return true;
    } else if constexpr (from_firn<T>) {
      return of_firn(a, b);
    } else if constexpr (has_fields<T>) {
      return of_records(a, b);
    } else if constexpr (plain_container<T>) {
      return of_containers(a, b);
    } else if constexpr (shape_of<T>() == shape::adaptor) {
      const auto container = parts<T>::opened::container();
      return (*this)(a.*container, b.*container);
    } else if constexpr (shape_of<T>() == shape::optional) {
      return a && b ? (*this)(*a, *b) : !a && !b;
    } else if constexpr (shape_of<T>() == shape::variant) {
      bool same = a.index() == b.index();
      parts<T>::each(a, [&]<class Held>(const Held& ours) {
        parts<T>::each(b, [&]<class Other>(const Other& theirs) {
          if constexpr (std::is_same_v<Held, Other>) same = same && (*this)(ours, theirs);
        });
      });
      return same;
    } else {
      return of_whole(a, b);
    }
  }

  /// Goes this many boxes and collections deep, so that a long chain cannot exhaust the stack.
  int levels_left = 64;
  bool follows_handles = true;

 private:
  static constexpr bool certain = Wanted == evidence::certain;

  template <class T>
  bool of_firn(const T& a, const T& b) const {
    if constexpr (requires { a.identical_to(b); }) {
      if (a.identical_to(b)) return true;
      if (levels_left == 0) return false;
      [[maybe_unused]] const sameness deeper{levels_left - 1, follows_handles};
      if constexpr (std::is_same_v<T, value>) {
        return certain ? value_access_for<T>::written_alike(a, b) : a == b;
      } else if constexpr (firn_box<T>) {
        return deeper(*a, *b);
      } else if constexpr (firn_container<T>) {
        return access::engine_of(a).matches(access::engine_of(b), deeper);
      } else if constexpr (!certain && keyed_graph<T>) {
        return graphs_match(access::engine_of(a), access::engine_of(b), deeper);
      } else if constexpr (!certain && requires { typename T::trailer_element; }) {
        return std::ranges::equal(a.view(), b.view(), deeper);
      } else {
        return false;
      }
    } else if constexpr (requires {
                           typename T::element_type;
                           a.get() == b.get();
                         }) {
      if constexpr (Wanted == evidence::likeness &&
                    requires { sizeof(typename T::element_type); }) {
        if (a && b && a.get() != b.get())
          return !follows_handles || sameness{levels_left, false}(*a, *b);
      }
      return a.get() == b.get();
    } else if constexpr (spelling<T>.starts_with("firn::shallow<")) {
      return (*this)(std::as_const(*a), std::as_const(*b));
    } else {
      return of_whole(a, b);
    }
  }

  template <class T>
  bool of_records(const T& a, const T& b) const {
    static_assert(Wanted != evidence::declared || !lists_fields<T> || std::equality_comparable<T>,
                  "Firn: compare_exchange() needs operator== for this class.");
    if (!is_exactly(a) || !is_exactly(b)) return false;
    const coverage known = coverage_of(a);
    if (known == coverage::part) return of_whole<T, false>(a, b);
    if (!all_members(a, b, [this](const auto& x, const auto& y, auto) { return (*this)(x, y); }))
      return false;
    if constexpr (lists_fields<T> && std::equality_comparable<T>) {
      return known == coverage::complete || a == b;
    } else {
      return known == coverage::complete || !certain;
    }
  }

  template <class T>
  bool of_containers(const T& a, const T& b) const {
    if constexpr (with_unique_keys<T> && requires { typename T::hasher; }) {
      return a.size() == b.size() && std::all_of(a.begin(), a.end(), [&](const auto& ours) {
               const auto theirs = b.find(key_in<T>(ours));
               return theirs != b.end() && (*this)(ours, *theirs);
             });
    } else {
      return std::equal(std::begin(a), std::end(a), std::begin(b), std::end(b), *this);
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

}  // namespace detail
}  // namespace firn

#endif  // FIRN_COLLECTIONS_NODES_SAME_H_
