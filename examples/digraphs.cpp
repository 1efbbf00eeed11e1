// The `digraph` and `dag` code of docs/graphs.md, with checks of what that page says about it.

#include <firn/dag.h>
#include <firn/digraph.h>
#include <firn/graph_convert.h>

#include <string>
#include <vector>

#include "expect.h"

using names = std::vector<std::string>;

int main() {
  const firn::digraph<std::string> v1 = {{"gimp", "gtk"}, {"gtk", "libc6"}, {"vim", "libc6"}};
  const auto v2 = v1.add_edge("gimp", "python").remove_node("vim");  // v1 is unchanged

  for (const std::string& user : v2.predecessors("libc6")) EXPECT(user == "gtk");
  EXPECT(v1.ancestors("libc6") == names{"gtk", "vim", "gimp"});
  EXPECT(v2.shortest_path("gimp", "libc6") == names{"gimp", "gtk", "libc6"});

  names log;
  firn::diff(
      v1, v2,
      [&](const std::string& key, auto* /*before*/, auto* after) {
        log.push_back((after ? "+" : "-") + key);
      },
      [&](const std::string& from, const std::string& to, auto* /*before*/, auto* after) {
        log.push_back((after ? "+" : "-") + from + ">" + to);
      });
  EXPECT(log == names{"-vim", "+python", "+gimp>python", "-vim>libc6"});

  firn::digraph_builder<std::string, int, double> draft;  // people on nodes, kilometres on edges
  draft.add_node("Oslo", 700'000);
  draft.add_edge("Oslo", "Bergen", 463.0);
  draft.at("Bergen") = 290'000;
  const auto roads = draft.freeze();
  EXPECT(roads.at("Oslo", "Bergen") == 463.0 && roads.get("Bergen", "Oslo") == nullptr);

  firn::dag<std::string> steps = {{"link", "test"}};
  steps = steps.add_edge("compile", "link");
  EXPECT(steps.topological_order() == names{"compile", "link", "test"});
  try {
    steps = steps.add_edge("test", "compile");
  } catch (const firn::cycle_error& error) {  // "... compile -> link -> test -> compile"
    EXPECT(error.cycle<std::string>() == names{"compile", "link", "test"});
  }
  EXPECT(steps.edge_count() == 2);

  const firn::graph<std::string> objects = firn::to_graph(v1);
  EXPECT(firn::to_digraph(objects) == v1);
}
