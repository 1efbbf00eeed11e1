// From the events of a YAML text to a value.

#ifndef FIRN_SRC_YAML_COMPOSE_H_
#define FIRN_SRC_YAML_COMPOSE_H_

#include <absl/status/statusor.h>
#include <firn/yaml.h>

#include <string_view>

namespace firn::detail {

/// An error begins with a line and a column. For `with_lines`, see located.h.
absl::StatusOr<value> compose_yaml(std::string_view bytes, const yaml::options& chosen,
                                   bool with_lines);

}  // namespace firn::detail

#endif  // FIRN_SRC_YAML_COMPOSE_H_
