// What a type is made of, all the way down, decided at compile time.

#ifndef FIRN_GC_TRACE_SURVEY_H_
#define FIRN_GC_TRACE_SURVEY_H_

#include <firn/gc/object/back_edge.h>
#include <firn/gc/object/edge.h>
#include <firn/gc/object/moment.h>
#include <firn/gc/trace/owned.h>
#include <firn/gc/trace/refusals.h>
#include <firn/gc/trace/traits.h>

#include <memory>
#include <type_traits>
#include <vector>

namespace firn::detail {

struct findings {
  bool edges = false;      // A value can hold an edge.
  bool live = false;       // Not only those of `value`s, which are frozen.
  bool keyed = false;      // Some container in it is ordered or hashed by keys that hold edges.
  bool copyable = true;    // Its copy constructor exists, and would compile.
  bool refused = false;    // Some part has a `refusal`.
  bool complete = true;    // So is every part.
  bool suspect = false;    // Some part could hide an edge.
  bool recursive = false;  // It contains a type that is being surveyed further out.
  bool indirect = false;   // Reaching some edge takes a pointer.
  bool own_code = false;   // Constructing or destroying it may run a function of the user's.
  // Of the containers that it has edges in:
  bool fragile = false;   // Halfway through a change, one may point at freed or raw memory.
  bool foreign = false;   // One is not from the standard library.
  bool eventful = false;  // One has elements with `own_code`.

  /// As moment.h has it.
  [[nodiscard]] constexpr moment readable() const noexcept {
    if (!edges || !fragile) return moment::dropping;
    return eventful ? moment::settled : foreign ? moment::editing : moment::making;
  }

  constexpr void add(const findings& part) noexcept {
    for (const auto flag :
         {&findings::edges, &findings::live, &findings::keyed, &findings::refused,
          &findings::suspect, &findings::recursive, &findings::indirect, &findings::own_code,
          &findings::fragile, &findings::foreign, &findings::eventful}) {
      this->*flag = this->*flag || part.*flag;
    }
    complete = complete && part.complete;
  }
};

/// The engine of a collection. It has edges to nodes that hold `traced_element`s, which count as
/// edges only if the elements can hold some. `trace(f)` calls `f` on them.
template <class T>
concept node_owner = requires { typename T::traced_element; };

/// Stands for a collection's nodes in the graph of types. Those that point at each other form no
/// cycle by themselves, so it has no edge to itself.
template <class Element>
struct collection_node {
  Element element;
  FIRN_DETAIL_FIELDS(element);
};

template <class T>
concept any_edge = is_edge<T> || is_back_edge<T>;

/// `Open` are the types being surveyed further out; meeting one again ends a recursive type.
template <class T, class... Open>
consteval findings survey();

/// Whether an opaque class of a known library is harmless: it is, unless it erases types, or has an
/// argument that is not.
template <class... Open, template <class...> class Template, class... Args>
consteval bool is_harmless(type_list<Template<Args...>> /*subject*/) {
  const auto harmless = []<class Arg>(type_list<Arg>) {
    if constexpr (std::is_function_v<Arg> || !requires { sizeof(Arg); }) {
      return false;
    } else {
      constexpr findings found = survey<Arg, Open...>();
      return !found.edges && !found.refused && !open_class<Arg>;
    }
  };
  return (harmless(type_list<std::remove_cv_t<std::remove_all_extents_t<Args>>>{}) && ...);
}

template <class... Open, class T>
consteval bool is_harmless(type_list<T> /*subject*/) {
  return !requires(const T& any) { any.has_value(); } &&
         spelling<T>.find('<') == std::string_view::npos;
}

/// Whether a container's comparator, hasher or deleter, which are not traced, could hold an edge.
template <class T, class... Open>
consteval bool has_function_with_edges() {
  [[maybe_unused]] const auto holds = []<class F>(type_list<F>) {
    return opaque<F> || survey<F, T, Open...>().edges;
  };
  if constexpr (traced_as<T, shape::opaque> || !from_known_library<T>) {
    return false;
  } else if constexpr (requires { typename T::key_compare; }) {
    return holds(type_list<typename T::key_compare>{});
  } else if constexpr (requires { typename T::hasher; }) {
    return holds(type_list<typename T::hasher>{}) || holds(type_list<typename T::key_equal>{});
  } else if constexpr (requires { typename T::deleter_type; }) {
    return holds(type_list<std::remove_cvref_t<typename T::deleter_type>>{});
  } else {
    return false;
  }
}

template <class T, class... Open>
consteval bool shows_copied_ref() {
  if constexpr (traced_as<T, shape::converted> && described<T>) {
    if constexpr (std::is_same_v<typename parts<T>::types, type_list<>>)
      return survey<typename parts<T>::image, T, Open...>().live;
  }
  return false;
}

template <class T, class... Open>
consteval refusal own_refusal() {
  if constexpr (shows_copied_ref<T, Open...>()) {
    return refusal::copied_ref;
  } else if constexpr (refusal_of<T>() != refusal::none || !strict_build) {
    return refusal_of<T>();
  } else if constexpr (!opaque<T>) {
    return has_function_with_edges<T, Open...>() ? refusal::function_object : refusal::none;
  } else if constexpr (from_known_library<T>) {
    return is_harmless<T, Open...>(type_list<T>{}) ? refusal::none : refusal::opaque;
  } else {
    return refusal::opaque;
  }
}

/// Adds what follows from the way in which a `T` holds its parts.
template <class T>
consteval findings held_by(findings all) {
  constexpr shape kind = traced_shape<T>();
  const bool traced = all.edges || all.recursive;
  if constexpr (kind == shape::record) {
    // A destructor changes the table that leads to a virtual base.
    all.indirect = all.indirect || (traced && may_have_virtual_base<T>(typename owned<T>::types{}));
    all.eventful = all.eventful || (all.recursive && all.own_code);
  } else if constexpr (kind != shape::opaque && kind != shape::value && !container_adaptor<T> &&
                       !is_fixed_array<T>) {
    constexpr bool in_place =
        (kind == shape::optional && !described<T> && !is_instance<T, std::unique_ptr>) ||
        standard_variant<T>;
    constexpr bool flat =
        in_place || is_instance<T, std::vector> || is_instance<T, std::unique_ptr>;
    if (!traced) return all;
    if (all.indirect || !flat) {
      all.fragile = true;
      all.foreign = all.foreign || !from_standard<T> || valarray_like<T> || has_columns<T>;
      all.eventful = all.eventful || all.own_code || described<T>;
    }
    all.indirect = all.indirect || !in_place;
  }
  return all;
}

template <class T, class... Open, class... Parts>
consteval findings survey_parts(type_list<Parts...> /*parts*/) {
  findings all;
  if constexpr (!std::is_array_v<T>) all.copyable = std::is_copy_constructible_v<T>;
  [[maybe_unused]] const auto add = [&]<class Part>(type_list<Part>) {
    constexpr findings part = survey<std::remove_cv_t<Part>, T, Open...>();
    all.add(part);
    // A container claims to be copyable whatever it holds, and so does a class around it. But a
    // class that is copyable around a part that plainly is not has a copy constructor of its own.
    if constexpr (listed_record<T> && part.complete) {
      if (!std::is_copy_constructible_v<Part>) return;
    }
    all.copyable = all.copyable && part.copyable;
  };
  (add(type_list<Parts>{}), ...);

  if constexpr (traced_container<T> && requires { typename T::key_type; }) {
    all.keyed = all.keyed || survey<std::remove_cv_t<typename T::key_type>, T, Open...>().edges;
  } else if constexpr (traced_as<T, shape::map>) {
    all.keyed = all.keyed || survey<typename parts<T>::key, T, Open...>().edges;
  } else if constexpr (container_adaptor<T> && requires { typename T::value_compare; }) {
    all.keyed = all.edges;
  }
  all.live = all.live && !own<T, shape::value>;
  if constexpr (dynamic_owner<T>) {
    all.add({.edges = true,
             .live = true,
             .keyed = true,
             .suspect = true,
             .indirect = true,
             .own_code = true});
  }
  all.own_code = all.own_code || has_own_code<T>();
  all.refused = (all.refused && !tolerated<T>) || own_refusal<T, Open...>() != refusal::none;
  all.suspect =
      all.suspect || opaque<T> || stands_for_another<T> || may_omit_field<T>(type_list<Parts...>{});
  return held_by<T>(all);
}

template <class T, class... Open>
consteval findings survey() {
  if constexpr (any_edge<T>) {
    return {.edges = true, .live = true};
  } else if constexpr (std::is_reference_v<T>) {
    return {.refused = writable<std::remove_reference_t<T>>};
  } else if constexpr (std::is_void_v<T> || std::is_function_v<T>) {
    return {};
  } else if constexpr (!requires { sizeof(T); }) {
    return {.refused = !is_leaf<T>, .complete = is_leaf<T>};
  } else if constexpr (node_owner<T>) {
    // Its nodes are objects of their own, and are read at their own moments.
    const findings element = survey<typename T::traced_element, Open...>();
    findings found = {.edges = element.edges,
                      .live = element.live,
                      .refused = element.refused,
                      .complete = element.complete,
                      .recursive = element.recursive};
    if constexpr (requires { typename T::key_type; }) {
      found.keyed = survey<typename T::key_type, Open...>().edges;
    }
    return found;
  } else if constexpr ((std::is_same_v<T, Open> || ...)) {
    return {.recursive = true, .indirect = true};
  } else {
    return survey_parts<T, Open...>(typename owned<T>::types{});
  }
}

/// Goes down to each part that the survey refused, and says why.
template <class T, class... Open>
consteval bool explain_refusals() {
  if constexpr (!survey<T, Open...>().refused) {
    return true;
  } else if constexpr (std::is_reference_v<T>) {
    return refuse<T, refusal::reference>();
  } else if constexpr (!requires { sizeof(T); }) {
    return refuse<T, refusal::incomplete>();
  } else if constexpr (node_owner<T>) {
    return explain_refusals<typename T::traced_element, Open...>();
  } else if constexpr (own_refusal<T, Open...>() != refusal::none) {
    return refuse<T, own_refusal<T, Open...>()>();
  } else {
    return []<class... Parts>(type_list<Parts...>) {
      return (explain_refusals<std::remove_cv_t<Parts>, T, Open...>() && ...);
    }(typename owned<T>::types{});
  }
}

/// Asks without refusing anything.
template <class T>
inline constexpr findings surveyed = survey<std::remove_cv_t<T>>();

/// For a type that is to be frozen: does not compile if a field would let it change. Needs `T`
/// complete, so ask in function bodies, not in class definitions.
template <class T>
inline constexpr findings found_in = (explain_refusals<std::remove_cv_t<T>>(), surveyed<T>);

template <class T>
inline constexpr bool holds_edges = found_in<T>.edges;

}  // namespace firn::detail

#endif  // FIRN_GC_TRACE_SURVEY_H_
