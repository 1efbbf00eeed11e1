// Settings that are given as a name and a text: variables and overrides.

#ifndef FIRN_SRC_CONFIG_ASSIGNMENTS_H_
#define FIRN_SRC_CONFIG_ASSIGNMENTS_H_

#include <firn/src/config/layers.h>

#include <span>
#include <string>

namespace firn::detail {

/// Adds those of the "NAME=text" `variables` whose names begin with `prefix` and an underscore.
void add_variables(layer_stack& stack, std::span<const std::string> variables, std::string prefix,
                   bool allow_unknown);

/// Adds "a.b=text" or "/a/b=text".
void add_override(layer_stack& stack, const std::string& assignment);

/// The value that `text` stands for in a setting of this type. If it fits none, one that the reader
/// will refuse.
[[nodiscard]] absl::StatusOr<value> read_as(const setting_type& type, const std::string& text);

}  // namespace firn::detail

#endif  // FIRN_SRC_CONFIG_ASSIGNMENTS_H_
