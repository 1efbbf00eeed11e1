// Which elements still work when their bytes are copied to another address.
//
// Such a copy is an *alias*: it owns the same memory as the original, and only one of the two may
// be destroyed. Leaves use that to share elements (see kin.h), and to move them in bulk. It is
// known to hold for Firn's handles and collections, for a few standard types in the libraries that
// we know, and for aggregates of those that have no code of their own. A short `std::string` may
// point into itself, so its alias is made anew; it owns nothing, and that cannot fail.

#ifndef FIRN_COLLECTIONS_NODES_RELOCATION_H_
#define FIRN_COLLECTIONS_NODES_RELOCATION_H_

#include <firn/collections/nodes/search.h>
#include <firn/frozen.h>
#include <firn/gc/describe/members.h>
#include <firn/gc/trace/traits.h>

#include <cstddef>
#include <cstring>
#include <memory>
#include <new>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

namespace firn::detail {

/// Copying it is copying its bytes.
template <class T>
concept plain = std::is_trivially_copy_constructible_v<T> && std::is_trivially_destructible_v<T>;

#if defined(__GLIBCXX__) && !defined(_GLIBCXX_DEBUG)
inline constexpr bool knows_standard_library = true;
#else
inline constexpr bool knows_standard_library = false;
#endif

enum class relocation : std::uint8_t { by_bytes, with_repair, impossible };

template <class T>
consteval relocation relocation_of();

template <class... Parts>
consteval relocation worst_relocation(type_list<Parts...> /*parts*/) {
  relocation worst = relocation::by_bytes;
  ((worst = std::max(worst, relocation_of<std::remove_cv_t<Parts>>())), ...);
  return worst;
}

/// Of one of Firn's types: whether it has nothing but counted pointers, and functions that are
/// plain.
template <class T>
consteval bool is_only_pointers() {
  if constexpr (own<T, shape::digraph>) {
    return std::remove_cvref_t<decltype(access::engine_of(
        std::declval<const T&>()))>::has_plain_functions;
  } else if constexpr (requires(const T& all) { all.hash_function(); }) {
    return plain<decltype(std::declval<const T&>().hash_function())> &&
           plain<decltype(std::declval<const T&>().key_eq())>;
  } else if constexpr (requires(const T& all) { all.key_comp(); }) {
    return plain<decltype(std::declval<const T&>().key_comp())>;
  } else {
    return own_collection<T> || is_instance<T, ref> || is_instance<T, frozen>;
  }
}

template <class T>
consteval relocation relocation_of() {
  if constexpr (!requires { sizeof(T); } || std::is_reference_v<T>) {
    return relocation::impossible;
  } else if constexpr (plain<T>) {
    return relocation::by_bytes;
  } else if constexpr (own_shape<T> != shape::opaque) {
    return is_only_pointers<T>() ? relocation::by_bytes : relocation::impossible;
  } else if constexpr (is_leaf<T> || described<T>) {
    return relocation::impossible;
  } else if constexpr (is_fixed_array<T>) {
    return worst_relocation(typename parts<T>::types{});
  } else if constexpr (unlisted_aggregate<T>) {
    // An aggregate declares no constructor, and loses its move constructor by a destructor.
    const bool has_no_base =
        shaped<T, shape::record> && count_by_braces<T>() == layout_of<T>.fields;
    return has_no_base && has_move_constructor<T>() ? worst_relocation(typename parts<T>::types{})
                                                    : relocation::impossible;
  } else if constexpr (!knows_standard_library) {
    return relocation::impossible;
  } else if constexpr (std::is_same_v<T, std::string>) {
    return relocation::with_repair;
  } else if constexpr (is_instance<T, std::vector>) {
    // Its elements stay where they are, but a copy of a `shallow` must be writable by itself.
    using held = typename T::value_type;
    return std::is_same_v<T, std::vector<held>> &&
                   (std::is_scalar_v<held> || std::is_same_v<held, std::string>)
               ? relocation::by_bytes
               : relocation::impossible;
  } else if constexpr (tuple_like<T> || standard_variant<T> || is_instance<T, std::optional>) {
    return worst_relocation(typename parts<T>::types{});
  } else {
    return is_instance<T, std::shared_ptr> ? relocation::by_bytes : relocation::impossible;
  }
}

template <class T>
concept relocatable = relocation_of<T>() != relocation::impossible;

/// Mends the strings in the bytes that have been copied from `original`, and lie `distance` further
/// on.
template <class T>
void repair_alias(const T& original, std::uintptr_t distance) noexcept {
  if constexpr (std::is_same_v<T, std::string>) {
    if (extent{address_of(original), sizeof(T)}.has(*original.data()))
      ::new (reinterpret_cast<void*>(address_of(original) + distance)) T(original);
  } else if constexpr (relocation_of<T>() == relocation::with_repair) {
    parts<T>::each(original,
                   [distance](const auto& part) { detail::repair_alias(part, distance); });
  }
}

/// Starts fetching the characters of the strings in `value`, and the header that `malloc` gave
/// them.
template <class T>
[[FIRN_DETAIL_INLINE]] inline void prefetch_strings([[maybe_unused]] const T& value) noexcept {
  if constexpr (std::is_same_v<T, std::string>) {
    prefetch<64>(reinterpret_cast<const void*>(address_of(*value.data()) - sizeof(std::size_t)));
  } else if constexpr (relocation_of<T>() == relocation::with_repair) {
    parts<T>::each(value, [](const auto& part) { detail::prefetch_strings(part); });
  }
}

template <relocatable T>
void copy_as_aliases(const T* from, std::size_t count, T* to) noexcept {
  // Knowing a bound, g++ would inline a copy that is slow to start.
  const std::size_t bytes = opaque_number(count * sizeof(T));
  std::memcpy(static_cast<void*>(to), static_cast<const void*>(from), bytes);
  if constexpr (relocation_of<T>() == relocation::with_repair) {
    const std::uintptr_t distance = address_of(*to) - address_of(*from);
    for (std::size_t i = 0; i < count; ++i) detail::repair_alias(from[i], distance);
  }
}

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_NODES_RELOCATION_H_
