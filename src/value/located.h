// To answer the functions of lines.h, each format reads its text into a *located* document: one in
// which the root, each element and each member is wrapped as [line, contents]. It is a `value`, so
// YAML's aliases and merge keys work on it as on any other.

#ifndef FIRN_SRC_VALUE_LOCATED_H_
#define FIRN_SRC_VALUE_LOCATED_H_

#include <firn/value.h>

#include <cstddef>
#include <span>
#include <string>
#include <vector>

namespace firn::detail {

value located(std::size_t line, value contents);

[[nodiscard]] inline const value& contents_of(const value& wrapped) noexcept { return wrapped[1]; }

/// The line of the last value on the way of each pointer. For a null `root`, each is 1.
std::vector<std::size_t> lines_at(const value& root, std::span<const std::string> pointers);

}  // namespace firn::detail

#endif  // FIRN_SRC_VALUE_LOCATED_H_
