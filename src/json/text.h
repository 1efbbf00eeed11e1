// From a file's bytes to text that simdjson takes, or to the place where they go wrong. Clean input
// needs none of this.

#ifndef FIRN_SRC_JSON_TEXT_H_
#define FIRN_SRC_JSON_TEXT_H_

#include <absl/status/statusor.h>
#include <firn/json.h>
#include <firn/src/value/source_text.h>

#include <string>
#include <string_view>
#include <vector>

namespace firn::detail {

/// An integer that simdjson would refuse.
struct long_number {
  std::size_t position;  // Among all numbers of the text, where a 0 stands for it.
  value number;
};

/// Without spaces, comments and trailing commas.
struct plain_json {
  std::string text;
  std::vector<long_number> long_numbers;
};

/// Checks all of the grammar.
absl::StatusOr<plain_json> to_plain_json(std::string_view text, const json::options& chosen);

}  // namespace firn::detail

#endif  // FIRN_SRC_JSON_TEXT_H_
