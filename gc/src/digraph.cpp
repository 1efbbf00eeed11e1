#include <firn/gc/digraph.h>

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/strong_components.hpp>

namespace firn::detail {

condensation condense(const digraph& graph) {
  boost::adjacency_list<> copy(graph.size());
  for (std::size_t from = 0; from < graph.size(); ++from) {
    for (const std::size_t to : graph[from]) boost::add_edge(from, to, copy);
  }
  condensation result;
  result.component_of.resize(graph.size());
  const std::size_t count =
      graph.empty() ? 0 : boost::strong_components(copy, result.component_of.data());
  result.members.resize(count);
  result.cyclic.resize(count);
  for (std::size_t from = 0; from < graph.size(); ++from) {
    const std::size_t component = result.component_of[from];
    result.members[component].push_back(from);
    for (const std::size_t to : graph[from]) {
      if (result.component_of[to] == component) result.cyclic[component] = true;
    }
  }
  return result;
}

}  // namespace firn::detail
