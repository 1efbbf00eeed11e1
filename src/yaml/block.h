// libfyaml 0.7 finds where a block scalar, `|` or `>`, ends, but loses some of its empty lines and
// of those that have only spaces.

#ifndef FIRN_SRC_YAML_BLOCK_H_
#define FIRN_SRC_YAML_BLOCK_H_

#include <absl/status/status.h>

#include <cstddef>
#include <string>
#include <string_view>

namespace firn::detail {

struct block_scalar {
  std::string_view lead;     // What precedes `lines` on the line of the sign, less any key.
  std::string_view lines;    // With their indentation. The last may lack its line end.
  std::size_t outer_indent;  // That of the collection that holds it.
};

/// Adds the text that `block` stands for; or fails, with no position in the message.
absl::Status append_block(std::string& out, const block_scalar& block);

}  // namespace firn::detail

#endif  // FIRN_SRC_YAML_BLOCK_H_
