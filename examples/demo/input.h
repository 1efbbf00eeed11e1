// Where the demo's text comes from.

#ifndef FIRN_EXAMPLES_DEMO_INPUT_H_
#define FIRN_EXAMPLES_DEMO_INPUT_H_

#include <absl/status/statusor.h>

#include <string>

namespace demo {

struct input {
  std::string origin;  ///< What to call it in messages.
  std::string text;
};

/// Reads a file, or standard input if `path` is `-`.
absl::StatusOr<input> read_file(const std::string& path);

/// What dpkg knows of this machine's packages; the sample where there is no dpkg.
input installed_packages_or_sample();

/// A dozen invented packages, with two cycles among them.
input sample();

}  // namespace demo

#endif  // FIRN_EXAMPLES_DEMO_INPUT_H_
