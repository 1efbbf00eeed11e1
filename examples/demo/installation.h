#ifndef FIRN_EXAMPLES_DEMO_INSTALLATION_H_
#define FIRN_EXAMPLES_DEMO_INSTALLATION_H_

#include <firn/graph.h>
#include <firn/history.h>
#include <firn/trailer_array.h>

#include <cstdint>
#include <ranges>
#include <string>

namespace demo {

enum class package_state : std::uint8_t { absent, fetched, unpacked, configured };

/// The state of every package, by its index in the graph, over time.
using installation = firn::history<firn::trailer_array<package_state>>;

/// Installs all packages, dependencies first, and commits a version for each change of state.
inline installation install_all(const firn::graph<std::string>& packages) {
  using enum package_state;
  installation states(firn::trailer_array<package_state>(packages.size(), absent));
  for (const auto cycle : packages.components() | std::views::reverse) {
    for (const package_state next : {fetched, unpacked, configured}) {
      for (const auto& package : cycle) states.commit(states.current().set(package->index(), next));
    }
  }
  return states;
}

}  // namespace demo

#endif  // FIRN_EXAMPLES_DEMO_INSTALLATION_H_
