// What the sources of `value` share. None of them recurses as deep as a document.

#ifndef FIRN_SRC_VALUE_INTERNALS_H_
#define FIRN_SRC_VALUE_INTERNALS_H_

#include <absl/status/statusor.h>
#include <firn/gc/lifetime/create.h>
#include <firn/src/state/spelling.h>
#include <firn/value.h>

#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace firn::detail {

using node_pair = std::pair<word, word>;

/// Tells an array, an object or a link from all others. 0 for any other value.
[[nodiscard]] inline word identity_of(const value& self) noexcept {
  return value_access::tag_of(self) >= value_access::tag::array ? value_access::bits(self) : 0;
}

[[nodiscard]] inline bool is_long_integer(const value& self) noexcept {
  return value_access::tag_of(value_access::resolved(self)) == value_access::tag::long_integer;
}

/// Whether it is a link with members beside its `$ref`.
[[nodiscard]] inline bool has_siblings(const value& self) noexcept {
  return self.is_link() && self.link_source().size() > 1;
}

/// Compares values. Over all calls it looks at each pair of arrays, objects or links once, so the
/// values must outlive it.
class comparison {
 public:
  /// If `strict`, values are equal only if they are written the same: 1 is not 1.0.
  explicit comparison(bool strict) noexcept : strict_(strict) {}

  bool equal(const value& a, const value& b);

 private:
  struct open_pair {
    std::size_t place;       // In `unproven_`.
    std::size_t lowest;      // The earliest place that it rests on.
    std::size_t first_work;  // Its children are from here on.
  };

  static constexpr std::size_t is_equal = ~std::size_t{0};
  static constexpr std::size_t is_unequal = is_equal - 1;

  bool enter(const value& a, const value& b);
  void leave();
  [[nodiscard]] bool scalars_match(const value& a, const value& b) const;
  bool add_links(const value& a, const value& b);
  bool add_members(const value& a, const value& b, bool only_siblings);
  bool add(const value& a, const value& b);

  bool strict_;
  std::vector<std::pair<const value*, const value*>> work_;
  std::vector<open_pair> path_;
  std::vector<node_pair> unproven_;
  boost::unordered_flat_map<node_pair, std::size_t> known_;  // A verdict, or else a place.
};

/// The unescaped tokens of a JSON Pointer.
absl::StatusOr<std::vector<std::string>> parse_pointer(std::string_view pointer);

/// The member or element that `token` names; null if there is none.
const value* child_of(const value& parent, std::string_view token) noexcept;

enum class pointer_edit : std::uint8_t { set, insert, replace, erase };

absl::StatusOr<value> edit_at(const value& root, std::string_view pointer, pointer_edit edit,
                              value operand);

/// The same error, with `prefix` before its message.
absl::Status prefixed(const std::string& prefix, const absl::Status& error);

std::string write_json(const value& document, unsigned indent);

/// The same, but throws `std::length_error` past the limit in expansion.h.
std::string write_limited_json(const value& document, unsigned indent);

/// Whether YAML and TOML can both have it in a line of text, and take it for no line end.
[[nodiscard]] constexpr bool is_printable(char32_t code) noexcept {
  return (code >= ' ' && code < 0x7F) || (code >= 0xA0 && code != 0x2028 && code != 0x2029 &&
                                          code != 0xFEFF && code != 0xFFFE && code != 0xFFFF);
}

/// Adds a string in double quotes that YAML, TOML and JSON all read alike.
void append_quoted(std::string& out, std::string_view text);

}  // namespace firn::detail

#endif  // FIRN_SRC_VALUE_INTERNALS_H_
