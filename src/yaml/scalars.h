// What a scalar means, by the core schema of YAML 1.2.

#ifndef FIRN_SRC_YAML_SCALARS_H_
#define FIRN_SRC_YAML_SCALARS_H_

#include <absl/status/statusor.h>
#include <firn/src/yaml/events.h>
#include <firn/value.h>

#include <string_view>

namespace firn::detail {

/// Such as "int" for `!!int`. Empty for a tag that is not one of YAML's own.
std::string_view standard_tag(std::string_view tag) noexcept;

/// An error has the cause alone.
absl::StatusOr<value> resolve_scalar(const yaml_event& scalar);

}  // namespace firn::detail

#endif  // FIRN_SRC_YAML_SCALARS_H_
