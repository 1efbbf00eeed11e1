// libfyaml 0.7 finds where a quoted scalar ends, but misreads some: four single quotes in a row,
// and escapes at the end of a line.

#ifndef FIRN_SRC_YAML_QUOTED_H_
#define FIRN_SRC_YAML_QUOTED_H_

#include <string>
#include <string_view>

namespace firn::detail {

/// Adds what `raw`, the text between two of `quote`, stands for. False at a bad escape.
[[nodiscard]] bool append_unquoted(std::string& out, std::string_view raw, char quote);

}  // namespace firn::detail

#endif  // FIRN_SRC_YAML_QUOTED_H_
