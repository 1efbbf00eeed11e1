// Reads Debian's control format: stanzas of `Field: value` lines, separated by blank lines.

#ifndef FIRN_EXAMPLES_DEMO_CONTROL_H_
#define FIRN_EXAMPLES_DEMO_CONTROL_H_

#include <absl/status/statusor.h>
#include <absl/strings/string_view.h>

#include <string>
#include <vector>

namespace demo {

struct package {
  std::string name;
  std::vector<std::string> needs;  ///< Names only. Every alternative counts; repeats are kept.
  std::vector<std::string> provides = {};
};

/// Which fields count as needs: Pre-Depends and Depends, or Recommends as well.
enum class relations : unsigned char { required, recommended };

/// Returns one package for each stanza, except source stanzas and those whose Status says that they
/// are not installed. An error names `origin`, and the line if there is one to blame.
absl::StatusOr<std::vector<package>> parse_control(absl::string_view text, absl::string_view origin,
                                                   relations wanted);

}  // namespace demo

#endif  // FIRN_EXAMPLES_DEMO_CONTROL_H_
