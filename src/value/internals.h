// What the sources of `value` share. None of them recurses as deep as a document.

#ifndef FIRN_SRC_VALUE_INTERNALS_H_
#define FIRN_SRC_VALUE_INTERNALS_H_

#include <absl/status/statusor.h>
#include <firn/collections/state/spelling.h>
#include <firn/gc/lifetime/create.h>
#include <firn/value.h>

#include <boost/unordered/unordered_flat_set.hpp>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace firn::detail {

/// Compares values, and remembers what it has learnt of the targets of links.
class comparison {
 public:
  /// If `strict`, values are equal only if they are written the same: 1 is not 1.0.
  explicit comparison(bool strict) noexcept : strict_(strict) {}

  bool equal(const value& a, const value& b);

 private:
  using node_pair = std::pair<header*, header*>;

  bool assume(const value& a, const value& b);
  bool search(const value& a, const value& b);
  bool step(const value& a, const value& b);

  bool strict_;
  std::vector<std::pair<const value*, const value*>> work_;
  boost::unordered_flat_set<node_pair> assumed_;
  std::vector<node_pair> unproven_;
  boost::unordered_flat_set<node_pair> unequal_;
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

}  // namespace firn::detail

namespace firn {
using detail::value_access;
}  // namespace firn

#endif  // FIRN_SRC_VALUE_INTERNALS_H_
