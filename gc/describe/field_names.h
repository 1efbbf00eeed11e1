// The names of an aggregate's fields. A compiler spells out a template argument that points at one.

#ifndef FIRN_GC_DESCRIBE_FIELD_NAMES_H_
#define FIRN_GC_DESCRIBE_FIELD_NAMES_H_

#include <firn/gc/describe/aggregate.h>

#include <cstddef>
#include <memory>
#include <string_view>

namespace firn::detail {

/// Room for a `T` that is never constructed.
template <class T>
union unmade {
  constexpr unmade() : nothing() {}
  constexpr ~unmade() {}  // NOLINT(modernize-use-equals-default): that would be deleted

  char nothing;
  T object;
};

template <class T>
inline constexpr unmade<T> specimen;

template <class Field>
struct field_address {
  const Field* address;
};

template <auto Address>
consteval std::string_view name_at() {
  constexpr std::string_view not_in_names = " .:&()[]{}<>,;=";
  std::string_view text = FIRN_DETAIL_SIGNATURE;
  text = text.substr(0, text.find("; std::string_view"));  // g++ goes on to explain the result.
  text = text.substr(0, text.find_last_not_of(not_in_names) + 1);
  return text.substr(text.find_last_of(not_in_names) + 1);
}

template <class T, std::size_t Index>
consteval auto address_of_field() {
  const auto& field = std::get<Index>(tie_aggregate(specimen<T>.object));
  return field_address<std::remove_cvref_t<decltype(field)>>{std::addressof(field)};
}

template <class T, std::size_t Index>
inline constexpr std::string_view field_name = name_at<address_of_field<T, Index>()>();

}  // namespace firn::detail

#endif  // FIRN_GC_DESCRIBE_FIELD_NAMES_H_
