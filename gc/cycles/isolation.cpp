// Takes a census, and collects before it refuses: a dead cycle may be all that still points into
// the graph.

#include <firn/gc/cycles/census.h>
#include <firn/gc/cycles/collector.h>
#include <firn/gc/cycles/isolation.h>
#include <firn/gc/cycles/open_edits.h>
#include <firn/gc/cycles/type_graph.h>
#include <firn/gc/object/errors.h>

#include <string>

namespace firn::detail {
namespace {

/// `graph`, or what is left of it once dead cycles have stopped pointing into it.
census isolate(census graph, root_source roots, const char* operation) {
  if (graph.exposed() == nullptr) return graph;
  collect_all_cycles();
  graph = census(roots(), operation);
  if (const header* exposed = graph.exposed()) {
    throw frozen_error(std::string("firn: ") + operation +
                       " refused, because a handle from outside still points at a " +
                       type_name(exposed) +
                       (!can_start_collection() || innermost_edit != nullptr
                            ? ", or a dead cycle that cannot be collected from here"
                            : ""));
  }
  return graph;
}

}  // namespace

void require_isolated(root_source roots, const char* operation) {
  isolate(census(roots(), operation), roots, operation);
}

void detach(root_source roots) {
  constexpr const char* operation = "transfer";
  census graph(roots(), operation);
  if (graph.met_back_edge()) {  // One may lead to a dead cycle, which the other thread would miss.
    std::vector<header*> cyclic(graph.objects().begin(), graph.objects().end());
    std::erase_if(cyclic,
                  [](const header* object) { return place_of(object) == type_place::acyclic; });
    collect_among(cyclic);
    graph = census(roots(), operation);
  }
  graph = isolate(std::move(graph), roots, operation);

  for_each_open_edit([&](open_edit& edit) {
    if (!graph.contains(edit.object)) return;
    unlink(edit);
    edit.state = open_edit::phase::closed;
    end_hold(edit.object);
  });
  for (header* object : graph.objects()) {
    if ((object->get() & bits::listed) != 0) unlist(object);
    if (place_of(object) != type_place::acyclic) object->set(object->get() & bits::counts);
    disown(object);
  }
}

}  // namespace firn::detail
