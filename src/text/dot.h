// Quotes text for Graphviz's DOT language.

#ifndef FIRN_SRC_TEXT_DOT_H_
#define FIRN_SRC_TEXT_DOT_H_

#include <firn/gc/platform/compiler.h>

#include <string>
#include <string_view>

namespace firn::detail {

/// Returns `text` as a quoted DOT string that Graphviz draws as it stands.
/// Line feeds break the line and tabs become spaces. Carriage returns are dropped. Other control
/// characters, and bytes that are not UTF-8, become U+FFFD.
[[nodiscard]] std::string dot_quote(std::string_view text);

}  // namespace firn::detail

#endif  // FIRN_SRC_TEXT_DOT_H_
