// libfyaml 0.7 crashes on a few rare inputs. These checks refuse them before it gets that far.

#ifndef FIRN_SRC_YAML_HAZARDS_H_
#define FIRN_SRC_YAML_HAZARDS_H_

#include <absl/status/status.h>

#include <string_view>

namespace firn::detail {

/// Before `text`, whose lines end with LF, is parsed.
absl::Status check_yaml_text(std::string_view text);

}  // namespace firn::detail

#endif  // FIRN_SRC_YAML_HAZARDS_H_
