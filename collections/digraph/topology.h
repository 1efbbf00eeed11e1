// The edges of a `digraph`, between numbered nodes. This knows nothing of keys or payloads.
//
// Each node has two sorted *rows*: its successors and its predecessors. The rows of eight nodes, in
// one direction, lie end to end in a *block*. A row that outgrows its place there moves to a sorted
// set of pairs, and its node is then a *hub*. So an update copies two small blocks, or two paths in
// those sets, whatever the degrees are.
//
// Invariants:
//   1. `to` is a successor of `from` exactly if `from` is a predecessor of `to`.
//   2. A hub's row in its block is empty, and only hubs have pairs in the sets.
//   3. The nodes are the numbers below `limit_` that are not in `holes_`. Only they have edges.

#ifndef FIRN_COLLECTIONS_DIGRAPH_TOPOLOGY_H_
#define FIRN_COLLECTIONS_DIGRAPH_TOPOLOGY_H_

#include <absl/functional/function_ref.h>
#include <firn/collections/digraph/radix_tree.h>
#include <firn/collections/keyed/sorted_engine.h>
#include <firn/gc/cycles/components.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

namespace firn::detail {

enum class direction : std::uint8_t { out, in };

[[nodiscard]] constexpr direction opposite(direction way) noexcept {
  return way == direction::out ? direction::in : direction::out;
}

/// Two numbers in one word, ordered by the first.
enum class number_pair : word {};

[[nodiscard]] constexpr number_pair pair_of(node_number first, node_number second) noexcept {
  return number_pair{(word{first} << 32U) | second};
}
[[nodiscard]] constexpr node_number first_of(number_pair both) noexcept {
  return static_cast<node_number>(static_cast<word>(both) >> 32U);
}
[[nodiscard]] constexpr node_number second_of(number_pair both) noexcept {
  return static_cast<node_number>(both);
}

using pair_set = sorted_engine<number_pair, void, std::less<>>;

struct row_ends {
  static constexpr unsigned rows = 8;
  static constexpr std::size_t longest_row = 31;

  std::array<std::uint8_t, rows + 1> starts;  // And the end of the last.
  std::uint8_t hubs;                          // A bit for each row.

  [[nodiscard]] bool is_hub(node_number node) const noexcept {
    return ((unsigned{hubs} >> (node % rows)) & 1U) != 0;
  }
};

using row_block = leaf<node_number, row_ends>;

/// What is left of a row.
class row_cursor {
 public:
  row_cursor() = default;
  explicit row_cursor(std::span<const node_number> row) noexcept
      : few_(row.data()), size_(row.size()) {}
  row_cursor(pair_set::const_iterator first, std::size_t size) noexcept
      : many_(first), size_(size) {}

  [[nodiscard]] std::size_t size() const noexcept { return size_; }
  [[nodiscard]] bool empty() const noexcept { return size_ == 0; }
  [[nodiscard]] node_number front() const noexcept {
    return few_ != nullptr ? *few_ : second_of(*many_);
  }
  void pop_front() noexcept {
    few_ != nullptr ? void(++few_) : void(++many_);
    --size_;
  }

 private:
  const node_number* few_ = nullptr;
  pair_set::const_iterator many_;
  std::size_t size_ = 0;
};

/// An update that throws changes nothing. Some take a `last_step`, which they run when nothing of
/// their own can fail any more, and before anything has changed. It may be null.
class topology {
 public:
  using step = const absl::FunctionRef<void()>*;

  topology() = default;
  topology(const topology&) = default;
  topology(topology&& other) noexcept { swap(other); }
  topology& operator=(topology other) noexcept { return swap(other), *this; }
  ~topology() = default;

  [[nodiscard]] std::size_t size() const noexcept { return limit_ - holes_.size(); }
  [[nodiscard]] std::size_t edge_count() const noexcept { return edge_count_; }

  /// Every node's number is lower.
  [[nodiscard]] node_number limit() const noexcept { return limit_; }
  [[nodiscard]] std::vector<node_number> nodes() const;

  /// How many nodes have a lower number, and the inverse of that.
  [[nodiscard]] std::size_t index_of(node_number node) const noexcept {
    return holes_.size() == 0 ? node : node - holes_below(node);
  }
  [[nodiscard]] node_number node_at(std::size_t index) const noexcept {
    return holes_.size() == 0 ? static_cast<node_number>(index) : skip_holes(index);
  }

  /// Null if all its rows are empty.
  [[nodiscard]] row_block* block_of(direction way, node_number node) const noexcept {
    header* found = blocks_.get(block_index(way, node));
    return found != nullptr ? &row_block::of(found) : nullptr;
  }

  [[nodiscard]] row_cursor row(direction way, node_number node) const noexcept;

  /// `block` is that of `node`.
  template <std::invocable<node_number> F>
  void for_each_in_row(row_block* block, direction way, node_number node, F f) const {
    if (block == nullptr) return;
    for (const node_number each : short_row(*block, node)) f(each);
    if (!block->extra.is_hub(node)) return;
    for (row_cursor rest = row(way, node); !rest.empty(); rest.pop_front()) f(rest.front());
  }
  template <std::invocable<node_number> F>
  void for_each_in_row(direction way, node_number node, F f) const {
    for_each_in_row(block_of(way, node), way, node, std::move(f));
  }

  /// Starts fetching what a change to this edge will need.
  void prepare_for(node_number from, node_number to) const noexcept {
    blocks_.fetch_paths({block_index(direction::out, from), block_index(direction::in, to)});
  }

  [[nodiscard]] bool has_edge(node_number from, node_number to) const noexcept;

  /// The edges that only one of the two has, and a few more, in no order. Skips what they share.
  [[nodiscard]] std::vector<number_pair> unshared_edges(const topology& other) const;

  [[nodiscard]] bool identical_to(const topology& other) const noexcept;
  [[nodiscard]] bool invariant() const;
  void immortalize() const;

  /// The number that `add_node` will give: the lowest that is free.
  [[nodiscard]] node_number next_node() const;
  void add_node(step last_step);

  /// Adds a given node, which is a hole or else the limit.
  void restore_node(node_number node);

  /// For one that has none yet. They are in any order, and may repeat.
  void set_edges(std::span<const number_pair> edges);

  /// With its edges.
  [[nodiscard]] topology without_node(node_number node) const;

  /// The edge must be absent, or else present.
  void add_edge(node_number from, node_number to, step last_step);
  void remove_edge(node_number from, node_number to, step last_step);

 private:
  class row_edit;

  static std::size_t block_index(direction way, node_number node) noexcept {
    return (std::size_t{2} * (node / row_ends::rows)) + static_cast<std::size_t>(way);
  }
  static std::span<node_number> short_row(row_block& block, node_number node) noexcept {
    const auto* start = &block.extra.starts[node % row_ends::rows];
    return {block.data() + start[0], block.data() + start[1]};
  }

  pair_set& hubs(direction way) noexcept { return hubs_[static_cast<std::size_t>(way)]; }
  [[nodiscard]] const pair_set& hubs(direction way) const noexcept {
    return hubs_[static_cast<std::size_t>(way)];
  }

  [[nodiscard]] std::size_t holes_below(node_number node) const noexcept;
  [[nodiscard]] node_number skip_holes(std::size_t index) const noexcept;
  row_block& writable_block(direction way, node_number node, std::size_t growth);
  void fill(direction way, const compressed_rows& rows);
  void change_edge(node_number from, node_number to, bool adds, step last_step);
  void swap(topology& other) noexcept;

  radix_tree blocks_;
  std::array<pair_set, 2> hubs_;
  pair_set holes_;  // Each is `pair_of(0, number)`.
  std::size_t edge_count_ = 0;
  node_number limit_ = 0;
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_DIGRAPH_TOPOLOGY_H_
