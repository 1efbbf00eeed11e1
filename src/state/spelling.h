// Writing a place as a JSON Pointer (RFC 6901), such as "/layers/3/name". A key is written as a
// `value` has it; and if it has parts, as those in brackets.

#ifndef FIRN_SRC_STATE_SPELLING_H_
#define FIRN_SRC_STATE_SPELLING_H_

#include <absl/functional/function_ref.h>
#include <firn/collections/nodes/same.h>
#include <firn/enum.h>
#include <firn/gc/describe/field_names.h>

#include <cstddef>
#include <ostream>
#include <string>
#include <string_view>
#include <type_traits>

namespace firn {
template <class T>
struct value_converter;
}  // namespace firn

namespace firn::detail {

/// Adds "/" and the escaped token.
void append_token(std::string& pointer, std::string_view token);

// Each of these adds to a token.
void write_text(std::string& token, std::string_view text, bool is_part);
void write_real(std::string& token, float number);
void write_real(std::string& token, double number);
void write_printed(std::string& token, absl::FunctionRef<void(std::ostream&)> print);
/// For what neither opens nor prints: its bytes if they are its value, and otherwise its address.
void write_unknown(std::string& token, extent object, bool by_bytes);

/// Empty if it has none.
template <class Enum>
std::string_view enumerator_name([[maybe_unused]] Enum which) noexcept {
  if constexpr (named_enum<Enum>) {
    constexpr auto all = firn_enumerators(Enum());
    for (std::size_t i = 0; i < all.values.size(); ++i) {
      if (all.values[i] == which) return listed_name(all.names, i);
    }
  }
  return {};
}

template <class T>
concept printable = requires(std::ostream& out, const T& key) { out << key; };

template <class Key>
void write_whole(std::string& token, const Key& key) {
  if constexpr (printable<Key>) {
    write_printed(token, [&key](std::ostream& out) { out << key; });
  } else {
    write_unknown(token, {address_of(key), sizeof(Key)},
                  std::has_unique_object_representations_v<Key>);
  }
}

/// Different keys give different tokens. A text is in quotes if it `is_part` of a key.
template <class Key>
void write_key(std::string& token, const Key& key, bool is_part = false) {
  constexpr shape kind = shape_of<Key>();
  [[maybe_unused]] const char* separator = "";
  [[maybe_unused]] const auto add_part = [&](const auto& part, auto... /*id*/) {
    detail::write_key(token += std::exchange(separator, ","), part, true);
  };
  if constexpr (kind == shape::enumeration && requires { value_converter<Key>::to(key); }) {
    const auto converted = value_converter<Key>::to(key);
    converted.is_string() ? write_text(token, converted.text(), is_part)
                          : detail::write_key(token, converted);
  } else if constexpr (kind == shape::converted) {
    detail::write_key(token, parts<Key>::image_of(key), is_part);
  } else if constexpr (std::is_convertible_v<const Key&, std::string_view> &&
                       !std::is_array_v<Key> && !std::is_null_pointer_v<Key>) {
    write_text(token, key, is_part);
  } else if constexpr (char_array<Key>) {
    const std::string_view text(key, sizeof(Key));
    write_text(token, text.substr(0, text.find_last_not_of('\0') + 1), is_part);
  } else if constexpr (std::is_same_v<Key, char>) {
    write_text(token, {&key, 1}, is_part);
  } else if constexpr (std::is_integral_v<Key>) {
    token += std::to_string(key);
  } else if constexpr (std::is_same_v<Key, float> || std::is_same_v<Key, double>) {
    write_real(token, key);
  } else if constexpr (kind == shape::enumeration) {
    const std::string_view name = enumerator_name(key);
    name.empty() ? void(token += std::to_string(static_cast<std::underlying_type_t<Key>>(key)))
                 : write_text(token, name, is_part);
  } else if constexpr (firn_box<Key>) {
    detail::write_key(token, *key, is_part);
  } else if constexpr (kind == shape::optional && !is_instance<Key, std::unique_ptr>) {
    key ? add_part(*key) : void(token += "null");
  } else if constexpr (kind == shape::variant) {
    token += std::to_string(parts<Key>::index(key)) + ':';
    parts<Key>::each(key, add_part);
  } else if constexpr (kind == shape::record &&
                       (described<Key> || from_known_library<Key> || !printable<Key>)) {
    if constexpr (listed_record<Key>) {
      if (coverage_of(key) < coverage::doubtful) return detail::write_whole(token, key);
    }
    token += '[';
    each_member(key, add_part);
    token += ']';
  } else if constexpr (container<Key> || firn_container<Key> || kind == shape::text) {
    token += '[';
    if constexpr (container<Key>) {
      for (const auto& each : parts<Key>::items(key)) add_part(each);
    } else {
      for (const auto& each : key) add_part(each);
    }
    token += ']';
  } else {
    detail::write_whole(token, key);
  }
}

template <class Key>
std::string token_for(const Key& key) {
  std::string token;
  detail::write_key(token, key);
  return token;
}

/// Adds the name of `member`, if that lies in `record`, and returns whether it does.
template <class Record, class Member>
bool append_member([[maybe_unused]] std::string& pointer, [[maybe_unused]] const Record& record,
                   [[maybe_unused]] const Member* member) {
  bool is_found = false;
  if constexpr (shaped<Record, shape::record>) {
    std::size_t position = 0;
    each_member(record, [&]<class Field, class Owner, std::size_t I>(const Field& field,
                                                                     member_id<Owner, I> id) {
      [[maybe_unused]] const Field* address = std::addressof(field);
      if constexpr (decltype(id)::is_copy && std::is_same_v<Owner, Record> &&
                    std::is_same_v<Field, Member>) {
        if constexpr (requires { reach_field<I>(record).address; })
          address = reach_field<I>(record).address;
      }
      if constexpr (std::is_same_v<Field, Member>) {
        if (address == member && !std::exchange(is_found, true))
          append_token(pointer, names_of<Record>()[position]);
      }
      ++position;
    });
  }
  return is_found;
}

}  // namespace firn::detail

#endif  // FIRN_SRC_STATE_SPELLING_H_
