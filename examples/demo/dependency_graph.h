#ifndef FIRN_EXAMPLES_DEMO_DEPENDENCY_GRAPH_H_
#define FIRN_EXAMPLES_DEMO_DEPENDENCY_GRAPH_H_

#include <firn/graph_builder.h>

#include <span>
#include <string>

#include "control.h"

namespace demo {

/// Makes a node for each name, with one edge to each package that it needs. Stanzas that share a
/// name, for several versions or architectures, are merged. A need without a stanza is ignored.
firn::graph_builder<std::string> build_dependency_graph(std::span<const package> packages);

}  // namespace demo

#endif  // FIRN_EXAMPLES_DEMO_DEPENDENCY_GRAPH_H_
