// What would break without a dependency.

#ifndef FIRN_EXAMPLES_DEMO_REMOVALS_H_
#define FIRN_EXAMPLES_DEMO_REMOVALS_H_

#include <cstddef>
#include <string>
#include <vector>

#include "dependency_graph.h"

namespace demo {

struct dependency {
  std::string user;
  std::string needed;
};

/// Up to `count` dependencies, spread evenly over all of them.
std::vector<dependency> some_dependencies(const dependencies& all, std::size_t count);

/// `all`, and then for each of `chosen` a version without it and one that has it again.
std::vector<dependencies> remove_and_restore(const dependencies& all,
                                             const std::vector<dependency>& chosen);

/// The packages that led to `removed.needed` in the version `before`, and do not in `after`.
std::vector<std::string> broken_by(const dependency& removed, const dependencies& before,
                                   const dependencies& after);

}  // namespace demo

#endif  // FIRN_EXAMPLES_DEMO_REMOVALS_H_
