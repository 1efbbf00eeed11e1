// An edge that leads backwards starts two searches: forwards from its target, lowest node first,
// and backwards from its source, highest first. The side that has seen fewer edges takes the next
// turn. They stop when they have passed each other, and all that they have visited moves into the
// gap where they did, the backward side first:
//
//     before    to  f  |  b  from         after    |  b  from  to  f  |
//
// So the cost is bounded by the cheaper side. If the searches touch, there is a cycle. If the gap
// is too narrow, successors of the moved nodes move up as well, until k nodes have k * k ranks to
// share. That makes such gaps rare.

#include <absl/container/inlined_vector.h>
#include <firn/collections/digraph/ranking.h>

#include <algorithm>
#include <functional>
#include <ranges>

namespace firn::detail {

class ranking::repair {
 public:
  using positions = absl::InlinedVector<position, 16>;

  repair(const ranking& order, const topology& graph, node_number from, node_number to)
      : order_(order),
        graph_(graph),
        forward_{order.of(from), {order.of(to)}},
        backward_{mirrored(order.of(to)), {mirrored(order.of(from))}} {}

  /// False if there is a cycle.
  bool search() {
    while (forward_.next() < mirrored(backward_.next())) {
      const bool is_forward =
          forward_.cost(graph_, direction::out) <= backward_.cost(graph_, direction::in);
      if (!(is_forward ? advance<direction::out>(forward_, backward_)
                       : advance<direction::in>(backward_, forward_)))
        return false;
    }
    return forward_.next() != mirrored(backward_.next());
  }

  /// The nodes that move, with their new ranks. None if the range of ranks is used up.
  positions plan() {
    positions moved;
    for (const position each : backward_.visited | std::views::reverse)
      moved.push_back(mirrored(each));
    rank high = std::min(forward_.next(), moved.empty() ? nowhere : moved.front()).value;
    rank low = mirrored(backward_.next()).value;
    if (!forward_.visited.empty()) low = std::max(low, forward_.visited.back().value);
    moved.insert(moved.end(), forward_.visited.begin(), forward_.visited.end());

    const std::size_t searched = moved.size();
    if (low == -highest) low = std::max(low, high - (spacing * (std::ssize(moved) + 1)));
    if (high - low <= std::ssize(moved)) high = make_room(moved, low);
    const rank step = std::min((high - low) / (std::ssize(moved) + 1), spacing);
    if (step == 0) return {};
    for (std::size_t i = 0; i < moved.size(); ++i) {
      low += step;
      moved[i].value = i < searched ? low : std::max(low, moved[i].value);
    }
    return moved;
  }

 private:
  static constexpr position nowhere = {highest, no_node};

  /// Reverses the order, so that both sides can take their lowest node first.
  static position mirrored(position place) noexcept { return {-place.value, ~place.node}; }

  struct side {
    position goal;  // No search goes past it.
    positions heap;
    positions visited{};
    position beyond = nowhere;  // The lowest that has been seen past the goal.
    std::size_t edges_seen = 0;
    std::size_t next_degree = 0;  // Plus one, or 0 if it is not known yet.

    [[nodiscard]] position next() const noexcept { return heap.empty() ? beyond : heap.front(); }

    std::size_t cost(const topology& graph, direction way) noexcept {
      if (next_degree == 0)
        next_degree = 1 + graph.row(way, way == direction::out ? next().node : ~next().node).size();
      return edges_seen + next_degree;
    }

    void push(position place) {
      heap.push_back(place);
      std::ranges::push_heap(heap, std::greater());
    }

    /// Also drops the duplicates of what it gives.
    position pop() noexcept {
      const position lowest = heap.front();
      for (; !heap.empty() && heap.front() == lowest; heap.pop_back())
        std::ranges::pop_heap(heap, std::greater());
      return lowest;
    }
  };

  template <direction Way>
  bool advance(side& self, const side& other) {
    const auto as_seen = [](position place) {
      return Way == direction::out ? place : mirrored(place);
    };
    self.visited.push_back(self.pop());
    self.edges_seen += std::exchange(self.next_degree, 0);
    bool touches = false;
    graph_.for_each_in_row(Way, as_seen(self.visited.back()).node, [&](node_number node) {
      const position place = as_seen(order_.of(node));
      if (place > self.goal) {
        self.beyond = std::min(self.beyond, place);
      } else {
        touches = touches || std::ranges::binary_search(other.visited, mirrored(place));
        self.push(place);
      }
    });
    return !touches;
  }

  /// Appends what has to move up as well, and returns the lowest rank that does not.
  rank make_room(positions& moved, rank low) const {
    std::vector<position> searched(moved.begin(), moved.end());
    std::ranges::sort(searched);
    side later{nowhere, {}};
    for (std::size_t done = 0;; moved.push_back(later.pop())) {
      for (; done < moved.size(); ++done) {
        graph_.for_each_in_row(direction::out, moved[done].node, [&](node_number node) {
          if (!std::ranges::binary_search(searched, order_.of(node))) later.push(order_.of(node));
        });
      }
      // The new edge is not in the graph yet, and its target may have been left where it was.
      if (const position to = mirrored(backward_.goal);
          forward_.visited.empty() && done == searched.size())
        later.push(to);
      const rank count = std::ssize(moved) + 1;
      if (later.heap.empty() || (later.next().value - low) / count > count)
        return later.next().value;
    }
  }

  const ranking& order_;
  const topology& graph_;
  side forward_;
  side backward_;  // Mirrored.
};

ranking::ranking(std::span<const node_number> nodes, node_number limit) {
  const rank step = std::min(spacing, highest / 2 / (std::ssize(nodes) + 1));
  std::vector<rank> all(limit);
  for (const node_number node : nodes) all[node] = last_ += step;
  ranks_ = sequence<rank>::from(frozen_nodes, all);
}

std::vector<node_number> ranking::sorted(const topology& graph) const {
  std::vector<node_number> nodes = graph.nodes();
  std::vector<position> places(nodes.size());
  std::ranges::transform(nodes, places.begin(), [this](node_number node) { return of(node); });
  std::ranges::sort(places);
  std::ranges::transform(places, nodes.begin(), &position::node);
  return nodes;
}

bool ranking::connects(const topology& graph, node_number from, node_number to) const {
  return !repair(*this, graph, to, from).search();
}

void ranking::place_last(const topology& graph, node_number node) {
  if (last_ >= highest - (2 * spacing)) *this = ranking(sorted(graph), graph.limit());
  if (node == ranks_.size()) ranks_.emplace_back(frozen_nodes, 0);
  writable(node) = last_ += spacing;
}

bool ranking::add_edge(topology& graph, node_number from, node_number to,
                       topology::step last_step) {
  if (agrees(from, to)) return graph.add_edge(from, to, last_step), true;
  repair work(*this, graph, from, to);
  if (!work.search()) return false;
  const repair::positions moved = work.plan();
  if (moved.empty()) {
    *this = ranking(sorted(graph), graph.limit());
    return add_edge(graph, from, to, last_step);
  }
  absl::InlinedVector<rank*, 16> places;
  for (const position& each : moved) places.push_back(&writable(each.node));
  graph.add_edge(from, to, last_step);
  for (std::size_t i = 0; i < moved.size(); ++i) *places[i] = moved[i].value;
  last_ = std::max(last_, moved.back().value);
  return true;
}

bool ranking::invariant(const topology& graph) const {
  bool holds = true;
  for (const node_number from : graph.nodes()) {
    holds = holds && -highest < of(from).value && of(from).value <= last_ && last_ < highest;
    graph.for_each_in_row(direction::out, from,
                          [&](node_number to) { holds = holds && agrees(from, to); });
  }
  return holds;
}

ranking::rank& ranking::writable(node_number node) {
  const chunk<rank> around = ranks_.writable_chunk_at(node);
  return around.data[node - around.first];
}

}  // namespace firn::detail
