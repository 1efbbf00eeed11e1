// Shows how the versions of a trailer array derive from each other, in Graphviz's DOT language.

#ifndef FIRN_SRC_TEXT_VERSION_DOT_H_
#define FIRN_SRC_TEXT_VERSION_DOT_H_

#include <firn/gc/versions/version_tree.h>

#include <iosfwd>

namespace firn::detail {

/// Draws the family of `chosen`.
void write_family_as_dot(std::ostream& out, version chosen);

}  // namespace firn::detail

#endif  // FIRN_SRC_TEXT_VERSION_DOT_H_
