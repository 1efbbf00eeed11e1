// The topological order of a `dag`. Each node has a *rank*, and nodes are ordered by rank and then
// by number. Ranks lie far apart, so that a node can move between two others and leave the rest
// alone. ranking.cpp explains how an edge that disagrees with the order mends it.

#ifndef FIRN_COLLECTIONS_DIGRAPH_RANKING_H_
#define FIRN_COLLECTIONS_DIGRAPH_RANKING_H_

#include <firn/collections/digraph/topology.h>
#include <firn/collections/sequence/sequence.h>

#include <compare>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace firn::detail {

class ranking {
 public:
  using rank = std::int64_t;

  static constexpr rank spacing = rank{1} << 32U;
  static constexpr rank highest = rank{1} << 61U;  // And its negative is the lowest.

  struct position {
    rank value;
    node_number node;

    auto operator<=>(const position&) const = default;
  };

  ranking() = default;

  /// `nodes` are in order.
  ranking(std::span<const node_number> nodes, node_number limit);

  [[nodiscard]] position of(node_number node) const noexcept { return {ranks_.at(node), node}; }
  [[nodiscard]] bool agrees(node_number from, node_number to) const noexcept {
    return of(from) < of(to);
  }
  [[nodiscard]] std::vector<node_number> sorted(const topology& graph) const;

  /// Whether a path leads from one to the other, which must come later.
  [[nodiscard]] bool connects(const topology& graph, node_number from, node_number to) const;

  /// Ranks last a node that is about to be added.
  void place_last(const topology& graph, node_number node);

  /// Adds an absent edge to `graph`, unless that would close a cycle. See `topology::add_edge`.
  [[nodiscard]] bool add_edge(topology& graph, node_number from, node_number to,
                              topology::step last_step);

  [[nodiscard]] bool identical_to(const ranking& other) const noexcept {
    return ranks_.identical_to(other.ranks_);
  }
  [[nodiscard]] bool invariant(const topology& graph) const;
  void immortalize() const { ranks_.immortalize(); }

 private:
  friend struct ranking_probe;  // For tests.

  class repair;

  rank& writable(node_number node);

  sequence<rank> ranks_;
  rank last_ = 0;  // No rank is higher.
};

/// What a `digraph` has instead.
struct no_ranking {};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_DIGRAPH_RANKING_H_
