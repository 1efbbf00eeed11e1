// What a type is made of, one level deep.
//
// `parts<T>::types` lists the types that a `T` can own, and `parts<T>::each(value, f)` calls `f` on
// the ones it owns now. Only sole ownership counts: an edge that two owners both reported would be
// subtracted twice from its target's count. So views and shared pointers have no parts, and neither
// has a class that we know nothing about.

#ifndef FIRN_GC_DESCRIBE_PARTS_H_
#define FIRN_GC_DESCRIBE_PARTS_H_

#include <firn/gc/describe/record.h>  // IWYU pragma: export
#include <firn/gc/describe/shape.h>   // IWYU pragma: export

#include <cstddef>
#include <type_traits>
#include <utility>

namespace firn::detail {

template <class T>
struct parts<T, shape::sequence> {
  static auto list() {
    if constexpr (std::is_array_v<T>) {
      return type_list<std::remove_extent_t<T>>{};
    } else {
      return type_list<typename T::value_type>{};
    }
  }
  using types = decltype(list());

  static void each(const T& sequence, auto&& f) {
    if constexpr (valarray_like<T>) {
      for (std::size_t i = 0; i < sequence.size(); ++i) f(sequence[i]);
    } else {
      for (const auto& element : sequence) f(element);
    }
  }
};

template <class T>
struct parts<T, shape::adaptor> {
  using types = type_list<typename T::container_type>;

  struct opened : T {
    static constexpr auto container() { return &opened::c; }
  };

  static void each(const T& adaptor, auto&& f) { f(adaptor.*opened::container()); }
};

template <class T>
struct parts<T, shape::columns> {
  using types = type_list<typename T::key_container_type, typename T::mapped_container_type>;

  static void each(const T& map, auto&& f) {
    f(map.keys());
    f(map.values());
  }
};

template <class T>
using pointee_of = std::remove_reference_t<decltype(*std::declval<const T&>())>;

template <class T>
struct parts<T, shape::optional> {
  using types = type_list<pointee_of<T>>;

  static void each(const T& maybe, auto&& f) {
    if (maybe) f(*maybe);
  }
};

template <class T>
struct parts<T, shape::result> {
  static auto list() {
    if constexpr (requires { typename T::error_type; }) {
      return type_list<typename T::value_type, typename T::error_type>{};
    } else {
      return type_list<pointee_of<T>>{};
    }
  }
  using types = decltype(list());

  static void each(const T& either, auto&& f) {
    if constexpr (!requires { typename T::error_type; }) {
      if (either.ok()) f(*either);
    } else if (!either.has_value()) {
      f(either.error());
    } else if constexpr (!std::is_void_v<typename T::value_type>) {
      f(*either);
    }
  }
};

template <template <class...> class Variant, class... Alternatives>
struct parts<Variant<Alternatives...>, shape::variant> {
  using types = type_list<Alternatives...>;

  static void each(const Variant<Alternatives...>& one_of, auto&& f) {
    if (!one_of.valueless_by_exception()) visit(f, one_of);
  }
};

}  // namespace firn::detail

#endif  // FIRN_GC_DESCRIBE_PARTS_H_
