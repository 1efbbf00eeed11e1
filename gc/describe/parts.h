// What a type is made of, one level deep.
//
// `parts<T>::types` lists the types that a `T` can own, and `parts<T>::each(value, f)` calls `f` on
// the ones it owns now. Only sole ownership counts: an edge that two owners both reported would be
// subtracted twice from its target's count. So views, handles and shared pointers have no parts,
// and neither has a class that we know nothing about. The other members read and make a `T`.

#ifndef FIRN_GC_DESCRIBE_PARTS_H_
#define FIRN_GC_DESCRIBE_PARTS_H_

#include <firn/gc/describe/record.h>  // IWYU pragma: export
#include <firn/gc/describe/shape.h>   // IWYU pragma: export

#include <cstddef>
#include <iterator>
#include <span>
#include <type_traits>
#include <utility>

namespace firn::detail {

template <class T>
struct parts<T, shape::sequence> {
  /// What `std::begin` and `std::end` take.
  static decltype(auto) items(const T& all) {
    if constexpr (valarray_like<T>) {
      return std::span(all.size() != 0 ? std::addressof(all[0]) : nullptr, all.size());
    } else {
      return all;
    }
  }

  static auto list() {
    if constexpr (std::is_array_v<T>) {
      return std::type_identity<std::remove_extent_t<T>>();
    } else if constexpr (requires { typename T::value_type; }) {
      return std::type_identity<typename T::value_type>();
    } else {
      return std::type_identity<
          std::iter_value_t<decltype(std::begin(std::declval<const T&>()))>>();
    }
  }
  using element = typename decltype(list())::type;
  using types = type_list<element>;

  static void each(const T& all, auto&& f) {
    for (const auto& one : items(all)) f(one);
  }

  /// From a `std::vector`. Not for a fixed array.
  static auto make(auto elements) {
    if constexpr (valarray_like<T>) {
      return T(elements.data(), elements.size());
    } else {
      return T(std::make_move_iterator(elements.begin()), std::make_move_iterator(elements.end()));
    }
  }
};

template <class T>
struct parts<T, shape::map> : parts<T, shape::sequence> {
  using entry = typename parts<T, shape::sequence>::element;
  using key = std::remove_const_t<typename entry::first_type>;
  using mapped = typename entry::second_type;
};

template <has_columns T>
struct parts<T, shape::map> : parts<T, shape::sequence> {
  using key = typename T::key_type;
  using mapped = typename T::mapped_type;
  using types = type_list<typename T::key_container_type, typename T::mapped_container_type>;

  static void each(const T& map, auto&& f) {
    f(map.keys());
    f(map.values());
  }
};

template <class T>
concept container = shaped<T, shape::sequence> || shaped<T, shape::map>;

/// A set or a map that has each key at most once.
template <class T>
concept with_unique_keys =
    (described_shape<T>() == shape::map) || requires(T& all, typename T::value_type entry) {
      typename T::key_type;
      all.insert(std::move(entry)).second;
    };

template <with_unique_keys T>
const auto& key_in(const typename parts<T>::element& entry) noexcept {
  if constexpr (shaped<T, shape::map>) {
    return entry.first;
  } else {
    return entry;
  }
}

// A *holder* has a `held` type, and `find`, which gives null if it is empty.

template <class T>
using pointee_of = std::remove_reference_t<decltype(*std::declval<const T&>())>;

template <class T>
struct parts<T, shape::optional> {
  using types = type_list<pointee_of<T>>;
  using held = std::remove_cv_t<pointee_of<T>>;

  static void each(const T& maybe, auto&& f) {
    if (maybe) f(*maybe);
  }
  static const held* find(const T& maybe) { return maybe ? std::addressof(*maybe) : nullptr; }

  template <std::same_as<held> Held>
  static T make(Held value) {
    if constexpr (is_instance<T, std::unique_ptr>) {
      return std::make_unique<held>(std::move(value));
    } else if constexpr (described<T>) {
      return T(std::move(value));
    } else {
      T maybe;
      maybe.emplace(std::move(value));
      return maybe;
    }
  }
};

template <class T>
struct parts<T, shape::handle> : parts<T, shape::opaque> {
  using held = typename T::element_type;
  static const held* find(const T& handle) noexcept { return handle.get(); }
};

template <class T>
struct parts<T, shape::box> : parts<T, shape::opaque> {
  using held = typename T::value_type;
  static const held* find(const T& box) { return box.operator->(); }
};

/// Not a handle to an incomplete type.
template <class T>
concept holder_type = shaped<T, shape::optional> || own<T, shape::box> ||
                      (own<T, shape::handle> && requires { sizeof(typename T::element_type); });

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

template <class T>
struct unwrapped : std::type_identity<T> {};
template <class T>
  requires(spelling<T>.starts_with("boost::recursive_wrapper<"))
struct unwrapped<T> : std::type_identity<typename T::type> {};

/// The alternative of a variant that stands for none.
template <class T>
concept blank =
    std::is_empty_v<T> && (from_known_library<T> || spelling<T>.starts_with("boost::blank"));

template <template <class...> class Variant, class... Ts>
struct parts<Variant<Ts...>, shape::variant> {
  using variant = Variant<Ts...>;
  using types = type_list<typename unwrapped<Ts>::type...>;
  using positions = std::index_sequence_for<Ts...>;
  template <std::size_t I>
  using alternative =
      std::remove_cv_t<std::tuple_element_t<I, std::tuple<typename unwrapped<Ts>::type...>>>;

  /// Past the last if it has no value.
  static std::size_t index(const variant& one_of) noexcept {
    if constexpr (requires { one_of.which(); }) {
      return static_cast<std::size_t>(one_of.which());
    } else {
      return one_of.index();
    }
  }

  static void each(const variant& one_of, auto&& f) {
    if constexpr (requires { one_of.which(); }) {
      apply_visitor([&f](const auto& held) { f(held); }, one_of);
    } else {  // A call of `visit` would find Abseil's too.
      [&]<std::size_t... I>(std::index_sequence<I...>) {
        ((index(one_of) == I ? void(f(*find<I>(one_of))) : void()), ...);
      }(positions());
    }
  }

  template <std::size_t I>
  static const alternative<I>* find(const variant& one_of) noexcept {
    if (index(one_of) != I) return nullptr;
    if constexpr (requires { one_of.which(); }) {
      const alternative<I>* found = nullptr;
      each(one_of, [&]<class Held>(const Held& held) {
        if constexpr (std::is_same_v<Held, alternative<I>>) found = std::addressof(held);
      });
      return found;
    } else {
      return get_if<I>(std::addressof(one_of));
    }
  }

  /// Calls `f` with the two values if they are of one alternative, and returns whether they are.
  static bool if_alike(const variant& a, const variant& b, auto&& f) {
    return [&]<std::size_t... I>(std::index_sequence<I...>) {
      return index(a) == index(b) &&
             ((index(a) == I ? f(*find<I>(a), *find<I>(b)) : void()), ..., true);
    }(positions());
  }

  template <std::size_t I>
  static variant make(alternative<I>&& held) {
    if constexpr (std::is_constructible_v<variant, std::in_place_index_t<I>, alternative<I>>) {
      return variant(std::in_place_index<I>, std::move(held));
    } else if constexpr (std::is_constructible_v<variant, alternative<I>>) {
      return variant(std::move(held));
    } else {
      variant made;
      made.template emplace<I>(std::move(held));
      return made;
    }
  }
};

/// No other takes the standard's tag. Asking so spares every user its header.
template <class T>
concept standard_variant = shaped<T, shape::variant> &&
                           std::is_constructible_v<T, std::in_place_index_t<0>,
                                                   typename parts<T>::template alternative<0>>;

template <class T>
struct image_traits {
  using type = T;
  using owned = type_list<>;
};
template <class T>
struct image_traits<const T&> {
  using type = T;
  using owned = type_list<T>;
};
template <class... Ts>
struct image_traits<std::tuple<const Ts&...>> {
  using type = std::tuple<Ts...>;
  using owned = type_list<Ts...>;
};

/// What `rules::to` refers to is owned. What it returns by value is only a copy.
template <class T>
struct parts<T, shape::converted> {
  using rules = std::conditional_t<described_image<T>, firn::describe<T>, standard_description<T>>;
  using shown = std::remove_const_t<decltype(rules::to(std::declval<const T&>()))>;
  using image = std::remove_cvref_t<typename image_traits<shown>::type>;
  using types = typename image_traits<shown>::owned;

  static std::conditional_t<std::is_reference_v<shown>, const image&, image> image_of(
      const T& value) {
    return rules::to(value);
  }

  static void each([[maybe_unused]] const T& value, [[maybe_unused]] auto&& f) {
    if constexpr (std::is_same_v<types, type_list<>>) {
      return;
    } else if constexpr (std::is_reference_v<shown>) {
      f(rules::to(value));
    } else {
      std::apply([&f](const auto&... member) { (f(member), ...); }, rules::to(value));
    }
  }
};

template <class T, class Converter, class Image>
concept restorable = requires(Image image) { T(Converter::from(std::move(image))); } ||
                     requires(Image image) { Converter::from(std::move(image)).status(); } ||
                     requires(Image image) { Converter::from(std::move(image)).wanted; };

template <class T>
void refuse_to_restore() {
  static_assert(sizeof(T) == 0,
                "Firn: beside to(), this type's describe or save_converter needs a static from(), "
                "which takes "
                "what to() gives, and returns a T or an absl::StatusOr<T>.");
}

}  // namespace firn::detail

#endif  // FIRN_GC_DESCRIBE_PARTS_H_
