#ifndef FIRN_EXAMPLES_DEMO_DEPENDENCY_GRAPH_H_
#define FIRN_EXAMPLES_DEMO_DEPENDENCY_GRAPH_H_

#include <firn/digraph.h>

#include <span>
#include <string>

#include "control.h"

namespace demo {

using dependencies = firn::digraph<std::string>;

/// Whether a need is also met by every package whose Provides has that name.
enum class providers : unsigned char { ignored, followed };

/// Makes a node for each name, with one edge to each package that it needs. Stanzas that share a
/// name, for several versions or architectures, are merged. A need that nothing meets is ignored.
dependencies build_dependencies(std::span<const package> packages,
                                providers others = providers::ignored);

}  // namespace demo

#endif  // FIRN_EXAMPLES_DEMO_DEPENDENCY_GRAPH_H_
