// Where the values of a document stand in its text. Each format's library defines its function.

#ifndef FIRN_SRC_VALUE_LINES_H_
#define FIRN_SRC_VALUE_LINES_H_

#include <firn/gc/platform/compiler.h>

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace firn::detail {

/// Given bytes that the format's `parse` accepts, each returns the line, from 1, of what each JSON
/// Pointer names: for a member, of its key. Where a pointer leaves the document, that is the line
/// of the last value on its way. What comes through an alias or a merge key has the line on which
/// it was written. The text is read once, whatever the number of pointers.
std::vector<std::size_t> lines_in_json(std::string_view bytes,
                                       std::span<const std::string> pointers);
std::vector<std::size_t> lines_in_yaml(std::string_view bytes,
                                       std::span<const std::string> pointers);
std::vector<std::size_t> lines_in_toml(std::string_view bytes,
                                       std::span<const std::string> pointers);

}  // namespace firn::detail

#endif  // FIRN_SRC_VALUE_LINES_H_
