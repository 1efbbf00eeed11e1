// The code of docs/graphs.md, with checks of what that page says about it.

#include <firn/freeze.h>
#include <firn/graph.h>
#include <firn/graph_boost.h>
#include <firn/graph_dot.h>
#include <firn/memory.h>

#include <boost/graph/dijkstra_shortest_paths.hpp>
#include <iostream>
#include <sstream>
#include <string>
#include <vector>

#include "expect.h"

namespace {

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
  const auto arrivals = routes.in_edges(oslo);           // from Bergen and Tromso
  EXPECT(arrivals.size() == 2 && arrivals[1].source()->value() == "Tromso");
  EXPECT(out.str() == "Tromso | Oslo Bergen | ");
  EXPECT(!can_return);

  {
    auto draft = routes.thaw();
    draft.add_edge(bergen, tromso, 125);  // the same ids work here
    draft.at(tromso) = "Tromsø";
    const flights extended = std::move(draft).freeze();  // one component; routes still has two
    EXPECT(extended.components().size() == 1);
    EXPECT(routes.components().size() == 2);
    EXPECT(routes.at(tromso)->value() == "Tromso");
  }

  firn::write_dot(std::cout, routes);
  firn::write_dot(out, routes, [](const std::string& name) { return name.substr(0, 3); });
  EXPECT(out.str().find(R"([label="Ber"])") != std::string::npos);

  std::vector<int> minutes(routes.size());
  boost::dijkstra_shortest_paths(routes, routes.at(tromso)->index(),
                                 boost::distance_map(minutes.data()));
  const int to_bergen = minutes[routes.at(bergen)->index()];  // 170
  EXPECT(to_bergen == 170);

  const firn::frozen<flights::node> kept = routes.at(oslo);
  routes = {};  // Tromso is freed; Oslo and Bergen live on
  const flights::edge& first = kept->out_edges().front();
  const firn::frozen<flights::node> next = firn::freeze(first.target());  // Bergen, in O(1)
  const auto closure = kept->reachable();                                 // Oslo, Bergen
  EXPECT(next->value() == "Bergen" && closure.size() == 2);
  EXPECT(firn::stats().live_objects == 2);
}

void from_ranges() {
  const firn::graph<char> ring({'a', 'b', 'c'}, {{0, 1}, {1, 2}, {2, 0}});
  EXPECT(ring.components().size() == 1);
}

}  // namespace

int main() {
  tour();
  from_ranges();
  EXPECT(firn::stats().live_objects == 0);
}
