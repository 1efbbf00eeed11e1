// Strongly connected components of a graph of numbers, in linear time and without recursion.

#ifndef FIRN_GC_CYCLES_COMPONENTS_H_
#define FIRN_GC_CYCLES_COMPONENTS_H_

#include <firn/gc/platform/compiler.h>

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace firn::detail {

using node_number = std::uint32_t;

inline constexpr node_number no_node = ~node_number{0};

/// A list of numbers for each node, end to end.
struct compressed_rows {
  std::vector<std::size_t> starts = {0};  // And the end of the last.
  std::vector<node_number> entries;

  /// Sorts the positions of `row_of` into the rows that it names. Leaves out those with `no_node`.
  [[nodiscard]] static compressed_rows grouping(std::span<const node_number> row_of,
                                                std::size_t count);

  [[nodiscard]] std::size_t size() const noexcept { return starts.size() - 1; }
  [[nodiscard]] std::span<const node_number> operator[](std::size_t row) const noexcept {
    return {entries.data() + starts[row], entries.data() + starts[row + 1]};
  }

  void end_row() { starts.push_back(entries.size()); }
};

/// No edge leads to a component with a higher number.
struct component_numbers {
  std::vector<node_number> of_node;
  node_number count = 0;
};

[[nodiscard]] component_numbers number_components(const compressed_rows& graph);

/// For each node, the nodes that it points at.
using adjacency_lists = std::vector<std::vector<std::size_t>>;

struct condensation {
  /// No edge leads to a component with a higher number.
  std::vector<std::size_t> component_of;
  std::vector<std::vector<std::size_t>> members;
  /// For each component, whether an edge stays inside it.
  std::vector<bool> cyclic;
};

condensation condense(const adjacency_lists& graph);

}  // namespace firn::detail

#endif  // FIRN_GC_CYCLES_COMPONENTS_H_
