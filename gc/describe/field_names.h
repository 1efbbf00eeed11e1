// The one name that a field has, in paths, values, configs and files.
//
// A list gives it as text. For an aggregate, a compiler spells out a template argument that points
// at the field. Nothing points at a bit-field, so that has no name, and is numbered.

#ifndef FIRN_GC_DESCRIBE_FIELD_NAMES_H_
#define FIRN_GC_DESCRIBE_FIELD_NAMES_H_

#include <firn/gc/describe/editing.h>
#include <firn/gc/platform/threads.h>

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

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

template <auto Address>
consteval std::string_view name_at() {
  constexpr std::string_view not_in_names = " .:&()[]{}<>,;=";
  std::string_view text = FIRN_DETAIL_SIGNATURE;
  text = text.substr(0, text.find("; std::string_view"));  // g++ goes on to explain the result.
  text = text.substr(0, text.find_last_not_of(not_in_names) + 1);
  return text.substr(text.find_last_of(not_in_names) + 1);
}

/// One of the names, with commas between, that a macro was given.
[[nodiscard]] std::string_view listed_name(std::string_view list, std::size_t position) noexcept;

/// A member keeps its name when it turns private, and gains an underscore.
[[nodiscard]] std::string without_underscore(std::string_view name);

/// Empty if there is none.
template <class Field, class Record, std::size_t Position>
std::string member_name(member_id<Record, Position> /*member*/) {
  if constexpr (std::is_base_of_v<Field, Record>) {
    return "base";
  } else if constexpr (described_members<Record>) {
    return without_underscore(
        listed_name(firn_detail_members(firn_detail_tag<Record>()).names, Position));
  } else if constexpr (names_fields<Record>) {
    return without_underscore(listed_name(access::list_text<Record>(), Position));
  } else if constexpr (tuple_like<Record>) {
    return std::to_string(Position);
  } else if constexpr (requires {
                         typename using_value<reach_field<Position>(specimen<Record>.object)>;
                       }) {
    constexpr std::string_view name = name_at<reach_field<Position>(specimen<Record>.object)>();
    return std::string(name);
  } else {
    return "";
  }
}

/// Adds "#2" and so on to a name that a base class has too, and numbers those that are empty.
void tell_apart(std::vector<std::string>& names);

/// In the order in which `each_member` visits them.
template <class T>
[[FIRN_DETAIL_PER_MODULE]] const std::vector<std::string>& names_of() {
  const platform::section whole;  // A fork must not find the initialiser under way.
  static const std::vector<std::string>* const all = [] {
    std::vector<std::string> names;
    each_member_type<T>([&]<class Field>(std::type_identity<Field>, auto id) {
      names.push_back(member_name<Field>(id));
    });
    tell_apart(names);
    return new std::vector<std::string>(std::move(names));  // Never destroyed.
  }();
  return *all;
}

}  // namespace firn::detail

#endif  // FIRN_GC_DESCRIBE_FIELD_NAMES_H_
