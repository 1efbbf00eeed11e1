// Which library a type comes from. Asking by name spares every user the headers of all the
// containers that Firn knows.

#ifndef FIRN_GC_DESCRIBE_ORIGIN_H_
#define FIRN_GC_DESCRIBE_ORIGIN_H_

#include <firn/gc/platform/type_token.h>

#include <string_view>
#include <utility>

namespace firn::detail {

/// Begins with the qualified name of `T`. What comes before it depends on the compiler and its
/// flags, so it is measured.
template <class T>
inline constexpr std::string_view spelling =
    firn_detail_signature<T>() + std::string_view(firn_detail_signature<double>()).find("double");

template <class T>
concept from_standard = spelling<T>.starts_with("std::");

/// Whether `T` comes from a library whose containers are known to own their elements.
template <class T>
concept from_known_library =
    from_standard<T> || spelling<T>.starts_with("absl::") ||
    spelling<T>.starts_with("boost::container::") ||
    spelling<T>.starts_with("boost::unordered::") || spelling<T>.starts_with("boost::optional<") ||
    spelling<T>.starts_with("boost::variant<") || spelling<T>.starts_with("boost::variant2::");

consteval bool names_own_class(std::string_view name) {
  if (!name.starts_with("firn::")) return false;
  const std::size_t end = name.find_first_of(":<>]", 6);
  return name.starts_with("firn::detail::") || name[end] != ':';
}

/// Such a class hides no edge. What it is, `own_shape` says.
template <class T>
concept from_firn = names_own_class(spelling<T>);

struct origin_sample;

static_assert(from_standard<std::pair<int, int>> && from_firn<origin_sample> &&
                  !from_standard<origin_sample>,
              "Firn cannot read the names of types from this compiler, with these flags, and so "
              "would not find the refs in any container.");

}  // namespace firn::detail

#endif  // FIRN_GC_DESCRIBE_ORIGIN_H_
