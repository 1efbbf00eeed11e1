// Shows which types can refer to which, in Graphviz's DOT language.

#ifndef FIRN_SRC_TEXT_TYPE_DOT_H_
#define FIRN_SRC_TEXT_TYPE_DOT_H_

#include <firn/gc/cycles/type_graph.h>

#include <iosfwd>
#include <span>

namespace firn::detail {

/// Draws the types that `roots` reach, or all that have been placed if there are no roots.
void write_types_as_dot(std::ostream& out, std::span<const type_node> roots);

}  // namespace firn::detail

#endif  // FIRN_SRC_TEXT_TYPE_DOT_H_
