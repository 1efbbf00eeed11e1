// The code of docs/graphs.md, with checks of what that page says about it.

#include <firn/freeze.h>
#include <firn/graph.h>
#include <firn/graph_boost.h>
#include <firn/graph_dot.h>
#include <firn/memory.h>

#include <boost/graph/dijkstra_shortest_paths.hpp>
#include <cstdlib>
#include <iostream>
#include <sstream>
#include <string>
#include <vector>

namespace {

int failures = 0;

void check(bool holds, const char* claim) {
  if (holds) return;
  std::cerr << "Not true: " << claim << '\n';
  ++failures;
}

void tour() {
  using flights = firn::graph<std::string, int>;  // names on nodes, minutes on edges

  firn::graph_builder<std::string, int> builder;
  const firn::node_id oslo = builder.add_node("Oslo");
  const firn::node_id bergen = builder.add_node("Bergen");
  const firn::node_id tromso = builder.add_node("Tromso");
  builder.add_edge(oslo, bergen, 55);
  builder.add_edge(bergen, oslo, 50);
  builder.add_edge(tromso, oslo, 115);
  flights routes = builder.freeze();

  std::ostringstream out;
  for (const auto component : routes.components()) {
    for (const auto& city : component) out << city->value() << ' ';
    out << "| ";  // Tromso | Oslo Bergen |
  }
  const bool can_return = routes.reaches(oslo, tromso);  // false
  check(out.str() == "Tromso | Oslo Bergen | ", "the components are in topological order");
  check(!can_return, "Oslo does not reach Tromso");

  {
    auto draft = routes.thaw();
    draft.add_edge(bergen, tromso, 125);  // the same ids work here
    draft.at(tromso) = "Tromsø";
    const flights extended = std::move(draft).freeze();  // one component; routes still has two
    check(extended.components().size() == 1, "the new edge joins the components");
    check(routes.components().size() == 2, "the old version keeps its components");
    check(routes.at(tromso)->value() == "Tromso", "the old version keeps its payloads");
  }

  firn::write_dot(std::cout, routes);
  firn::write_dot(out, routes, [](const std::string& name) { return name.substr(0, 3); });
  check(out.str().find(R"([label="Ber"])") != std::string::npos, "labels can be chosen");

  std::vector<int> minutes(routes.size());
  boost::dijkstra_shortest_paths(routes, routes.at(tromso)->index(),
                                 boost::distance_map(minutes.data()));
  const int to_bergen = minutes[routes.at(bergen)->index()];  // 170
  check(to_bergen == 170, "Bergen is 170 minutes from Tromso");

  const firn::frozen<flights::node> kept = routes.at(oslo);
  routes = {};  // Tromso is freed; Oslo and Bergen live on
  const flights::edge& first = kept->out_edges().front();
  const firn::frozen<flights::node> next = firn::freeze(first.target());  // Bergen, in O(1)
  const auto closure = kept->reachable();                                 // Oslo, Bergen
  check(next->value() == "Bergen" && closure.size() == 2, "a node is walked without its graph");
  check(firn::stats().live_objects == 2, "only what Oslo reaches is alive");
}

void from_ranges() {
  const firn::graph<char> ring({'a', 'b', 'c'}, {{0, 1}, {1, 2}, {2, 0}});
  check(ring.components().size() == 1, "a ring is one component");
}

}  // namespace

int main() {
  tour();
  from_ranges();
  check(firn::stats().live_objects == 0, "nothing is left alive");
  return failures == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
