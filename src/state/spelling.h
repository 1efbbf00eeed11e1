// Writing a path as a JSON Pointer (RFC 6901), such as "/layers/3/name".

#ifndef FIRN_SRC_STATE_SPELLING_H_
#define FIRN_SRC_STATE_SPELLING_H_

#include <absl/functional/function_ref.h>
#include <firn/collections/nodes/same.h>
#include <firn/gc/describe/field_names.h>

#include <cstddef>
#include <ostream>
#include <string>
#include <string_view>
#include <type_traits>

namespace firn::detail {

/// Adds "/" and the escaped token.
void append_token(std::string& pointer, std::string_view token);

void append_printed(std::string& pointer, absl::FunctionRef<void(std::ostream&)> print);

/// What stands for a key that does not print, or a member that has no known name.
inline constexpr std::string_view nameless = "?";

template <class Key>
void append_key(std::string& pointer, const Key& key) {
  if constexpr (std::is_convertible_v<const Key&, std::string_view>) {
    append_token(pointer, key);
  } else if constexpr (std::is_integral_v<Key> && !std::is_same_v<Key, char>) {
    append_token(pointer, std::to_string(key));
  } else if constexpr (requires(std::ostream& out) { out << key; }) {
    append_printed(pointer, [&key](std::ostream& out) { out << key; });
  } else if constexpr (std::is_enum_v<Key>) {
    append_token(pointer, std::to_string(static_cast<std::underlying_type_t<Key>>(key)));
  } else {
    append_token(pointer, nameless);
  }
}

/// One of the arguments of `FIRN_FIELDS`.
[[nodiscard]] std::string_view listed_name(std::string_view list, std::size_t position) noexcept;

template <class Record, std::size_t Position>
void append_member(std::string& pointer, member_id<Record, Position> /*member*/) {
  if constexpr (lists_fields<Record>) {
    append_token(pointer, listed_name(access::list_text<Record>(), Position));
  } else if constexpr (is_instance<Record, std::pair>) {
    append_token(pointer, Position == 0 ? "first" : "second");
  } else if constexpr (!std::is_aggregate_v<Record>) {
    append_key(pointer, Position);
  } else if constexpr (requires { typename using_value<address_of_field<Record, Position>()>; }) {
    append_token(pointer, field_name<Record, Position>);
  } else {
    append_token(pointer, nameless);
  }
}

/// The same for `member`, which lies in `record`.
template <class Record, class Member>
void append_member(std::string& pointer, const Record& record, const Member& member) {
  if constexpr (has_fields<Record>) {
    const auto is_another = [&]<class Field>(const Field& field, const Field&, auto id) {
      if (!std::is_same_v<Field, Member> || address_of(field) != address_of(member)) return true;
      append_member(pointer, id);
      return false;
    };
    if (!all_members(record, record, is_another)) return;
  }
  append_token(pointer, nameless);
}

}  // namespace firn::detail

#endif  // FIRN_SRC_STATE_SPELLING_H_
