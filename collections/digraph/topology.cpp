// Reads and changes the rows of a `topology`.
//
// An edge is in two rows, so both edits are prepared before either is committed. `set_edges`
// instead makes all rows at once. It transposes them twice, which sorts them and drops repeats in
// linear time.

#include <firn/collections/digraph/topology.h>

#include <algorithm>
#include <cstring>
#include <iterator>
#include <ranges>
#include <utility>

namespace firn::detail {

namespace {

/// Where the pairs that begin with `node` are.
index_range pairs_from(const pair_set& all, node_number node) noexcept {
  return {all.lower_bound(pair_of(node, 0)).index(),
          all.lower_bound(pair_of(node, no_node)).index()};
}

/// Opens or closes a gap at `place`, which is in the row of `node`.
void resize_row(row_block& block, node_number node, node_number* place, int growth) noexcept {
  node_number* from = place - std::min(growth, 0);
  std::memmove(from + growth, from,
               static_cast<std::size_t>(block.data() + block.size - from) * sizeof(node_number));
  block.size += static_cast<std::uint32_t>(growth);
  for (unsigned row = 1; row <= row_ends::rows; ++row) {
    std::uint8_t& start = block.extra.starts[row];
    start = static_cast<std::uint8_t>(start + (row > node % row_ends::rows ? growth : 0));
  }
}

/// The same entries by their other end. Each row comes out sorted, with no number twice.
compressed_rows transposed(const compressed_rows& rows) {
  std::vector<node_number> row_of(rows.entries.size());
  for (node_number row = 0; row < rows.size(); ++row)
    std::fill_n(row_of.data() + rows.starts[row], rows[row].size(), row);
  const compressed_rows places = compressed_rows::grouping(rows.entries, rows.size());
  compressed_rows result;
  result.entries.reserve(row_of.size());
  for (std::size_t row = 0; row < places.size(); ++row, result.end_row()) {
    node_number last = no_node;
    for (const node_number place : places[row]) {
      if (row_of[place] != last) result.entries.push_back(last = row_of[place]);
    }
  }
  return result;
}

}  // namespace

/// Adds a number to one row, or removes it. All that can fail is done before `commit`.
class topology::row_edit {
 public:
  /// If `is_last`, nothing can fail after this, so a hub's row is changed at once.
  row_edit(topology& owner, direction way, number_pair entry, bool adds, bool is_last)
      : hubs_(owner.hubs(way)), entry_(entry), adds_(adds) {
    const node_number node = first_of(entry);
    row_block* old = owner.block_of(way, node);
    if (old != nullptr && old->extra.is_hub(node)) {
      pair_set& changed = is_last ? hubs_ : new_hubs_.emplace(hubs_);
      adds ? put(changed, frozen_nodes, entry, false) : void(remove(changed, frozen_nodes, entry));
      return;
    }
    block_ = &owner.writable_block(way, node, adds ? 1 : 0);
    if (!adds || short_row(*block_, node).size() < row_ends::longest_row) return;
    put(new_hubs_.emplace(hubs_), frozen_nodes, entry, false);
    for (const node_number each : short_row(*block_, node))
      put(*new_hubs_, frozen_nodes, pair_of(node, each), false);
  }

  void commit() noexcept {
    if (new_hubs_) hubs_ = *std::move(new_hubs_);
    if (block_ == nullptr) return;
    const node_number node = first_of(entry_);
    const std::span<node_number> row = short_row(*block_, node);
    if (new_hubs_) {
      resize_row(*block_, node, row.data(), -static_cast<int>(row.size()));
      block_->extra.hubs |= static_cast<std::uint8_t>(1U << (node % row_ends::rows));
      return;
    }
    node_number* place = row.data();
    for (const node_number each : row) place += each < second_of(entry_) ? 1 : 0;
    resize_row(*block_, node, place, adds_ ? 1 : -1);
    if (adds_) *place = second_of(entry_);
  }

 private:
  pair_set& hubs_;
  number_pair entry_;
  bool adds_;
  row_block* block_ = nullptr;
  std::optional<pair_set> new_hubs_;
};

void topology::restore_node(node_number node) {
  node == limit_ ? void(++limit_) : void(remove(holes_, frozen_nodes, pair_of(0, node)));
}

void topology::set_edges(std::span<const number_pair> edges) {
  if (edges.size() >= no_node) throw_length_error();
  std::vector<node_number> sources(edges.size());
  std::ranges::transform(edges, sources.begin(), first_of);
  compressed_rows rows = compressed_rows::grouping(sources, limit_);
  for (node_number& each : rows.entries) each = second_of(edges[each]);
  topology filled;
  for (const direction way : {direction::in, direction::out})
    filled.fill(way, rows = transposed(rows));
  blocks_ = std::move(filled.blocks_);
  hubs_ = std::move(filled.hubs_);
  edge_count_ = rows.entries.size();
}

void topology::fill(direction way, const compressed_rows& rows) {
  std::vector<number_pair> pairs;
  std::vector<node_number> few;
  for (std::size_t first = 0; first < rows.size(); first += row_ends::rows) {
    row_ends ends{};
    few.clear();
    for (unsigned i = 0; i < row_ends::rows; ++i) {
      const auto node = static_cast<node_number>(first + i);
      const auto row = node < rows.size() ? rows[node] : std::span<const node_number>();
      if (row.size() > row_ends::longest_row) {
        ends.hubs |= static_cast<std::uint8_t>(1U << i);
        for (const node_number each : row) pairs.push_back(pair_of(node, each));
      } else {
        few.insert(few.end(), row.begin(), row.end());
      }
      ends.starts[i + 1] = static_cast<std::uint8_t>(few.size());
    }
    if (few.empty() && ends.hubs == 0) continue;
    row_block& block = writable_block(way, static_cast<node_number>(first), few.size());
    block.extra = ends;
    block.append(run<node_number>{few.data(), few.size()});
  }
  hubs(way).fill(frozen_nodes, pairs);
}

std::vector<node_number> topology::nodes() const {
  std::vector<node_number> all;
  all.reserve(size());
  auto hole = holes_.begin();
  for (node_number each = 0; each < limit_; ++each) {
    hole != holes_.end() && second_of(*hole) == each ? void(++hole) : all.push_back(each);
  }
  return all;
}

std::size_t topology::holes_below(node_number node) const noexcept {
  return holes_.lower_bound(pair_of(0, node)).index();
}

node_number topology::skip_holes(std::size_t index) const noexcept {
  const auto comes_first = [&](std::size_t hole) {
    return second_of(*pair_set::const_iterator(&holes_, hole)) - hole <= index;
  };
  const auto all = std::views::iota(std::size_t{0}, holes_.size());
  return static_cast<node_number>(index + *std::ranges::partition_point(all, comes_first));
}

row_cursor topology::row(direction way, node_number node) const noexcept {
  row_block* block = block_of(way, node);
  if (block == nullptr) return {};
  if (!block->extra.is_hub(node)) return row_cursor(short_row(*block, node));
  const index_range pairs = pairs_from(hubs(way), node);
  return {{&hubs(way), pairs.first}, pairs.size()};
}

bool topology::has_edge(node_number from, node_number to) const noexcept {
  row_block* block = block_of(direction::out, from);
  if (block == nullptr) return false;
  if (block->extra.is_hub(from)) return hubs(direction::out).get(pair_of(from, to)) != nullptr;
  return std::ranges::count(short_row(*block, from), to) != 0;
}

std::vector<number_pair> topology::unshared_edges(const topology& other) const {
  std::vector<number_pair> found;
  std::vector<node_number> targets;
  blocks_.for_each_unshared(other.blocks_, [&](std::size_t index, header* a, header* b) {
    const auto first = static_cast<node_number>(index / 2 * row_ends::rows);
    if (index != block_index(direction::out, first)) return;
    for (unsigned i = 0; i < row_ends::rows; ++i) {
      const auto row_in = [&](header* block) {
        return block != nullptr ? short_row(row_block::of(block), i) : std::span<node_number>();
      };
      targets.clear();
      std::ranges::set_symmetric_difference(row_in(a), row_in(b), std::back_inserter(targets));
      for (const node_number each : targets) found.push_back(pair_of(first + i, each));
    }
  });
  hubs(direction::out)
      .for_each_pair(other.hubs(direction::out), [&](const number_pair* a, const number_pair* b) {
        if (a == nullptr || b == nullptr) found.push_back(a != nullptr ? *a : *b);
        return true;
      });
  return found;
}

bool topology::identical_to(const topology& other) const noexcept {
  return blocks_.root() == other.blocks_.root() && holes_.root() == other.holes_.root() &&
         limit_ == other.limit_ &&
         std::ranges::equal(hubs_, other.hubs_, {}, &pair_set::root, &pair_set::root);
}

bool topology::invariant() const {
  std::array<std::vector<number_pair>, 2> edges;
  for (const node_number node : nodes()) {
    for_each_in_row(direction::out, node,
                    [&](node_number to) { edges[0].push_back(pair_of(node, to)); });
    for_each_in_row(direction::in, node,
                    [&](node_number from) { edges[1].push_back(pair_of(from, node)); });
  }
  std::ranges::sort(edges[1]);
  return edges[0] == edges[1] && edges[0].size() == edge_count_ && holes_.invariant() &&
         std::ranges::all_of(hubs_, &pair_set::invariant);
}

void topology::immortalize() const {
  blocks_.immortalize();
  holes_.immortalize();
  for (const pair_set& each : hubs_) each.immortalize();
}

node_number topology::next_node() const {
  if (holes_.size() != 0) return second_of(*holes_.begin());
  if (limit_ == no_node - 1) throw_length_error();
  return limit_;
}

void topology::add_node(step last_step) {
  pair_set holes = holes_;
  const bool is_reused = remove(holes, frozen_nodes, pair_of(0, next_node()));
  if (last_step != nullptr) (*last_step)();
  holes_ = std::move(holes);
  if (!is_reused) ++limit_;
}

topology topology::without_node(node_number node) const {
  topology result = *this;
  put(result.holes_, frozen_nodes, pair_of(0, node), false);
  for (const direction way : {direction::out, direction::in}) {
    for_each_in_row(way, node, [&](node_number other) {
      if (other != node)
        row_edit(result, opposite(way), pair_of(other, node), false, true).commit();
      if (other != node || way == direction::out) --result.edge_count_;
    });
    row_block* old = block_of(way, node);
    if (old == nullptr || (short_row(*old, node).empty() && !old->extra.is_hub(node))) continue;
    row_block& block = result.writable_block(way, node, 0);
    const std::span<node_number> own = short_row(block, node);
    resize_row(block, node, own.data(), -static_cast<int>(own.size()));
    block.extra.hubs &= static_cast<std::uint8_t>(~(1U << (node % row_ends::rows)));
    pair_set& pairs = result.hubs(way);
    if (const index_range gone = pairs_from(pairs, node); !gone.empty())
      pairs.keep(frozen_nodes, {0, gone.first}, {gone.last, pairs.size()});
  }
  return result;
}

void topology::add_edge(node_number from, node_number to, step last_step) {
  change_edge(from, to, true, last_step);
  ++edge_count_;
}

void topology::remove_edge(node_number from, node_number to, step last_step) {
  change_edge(from, to, false, last_step);
  --edge_count_;
}

void topology::change_edge(node_number from, node_number to, bool adds, step last_step) {
  row_edit out(*this, direction::out, pair_of(from, to), adds, false);
  row_edit in(*this, direction::in, pair_of(to, from), adds, last_step == nullptr);
  if (last_step != nullptr) (*last_step)();
  out.commit();
  in.commit();
}

row_block& topology::writable_block(direction way, node_number node, std::size_t growth) {
  const std::size_t index = block_index(way, node);
  const radix_tree::path path = blocks_.claim(index);
  row_block* old = path.nodes[0] != nullptr ? &row_block::of(path.nodes[0]) : nullptr;
  const std::size_t size = (old != nullptr ? old->size : 0) + growth;
  if (old != nullptr && path.owned == 0 && size <= old->capacity) return *old;

  // A block that has been filled in place will likely go on growing.
  const std::size_t room = size + (path.owned == 0 ? 8 : 0);
  node_ptr made = row_block::make(false, room, room + 3);
  row_block& block = row_block::of(made);
  if (old != nullptr) {
    block.extra = old->extra;
    block.append(old->part(0, old->size));
  }
  blocks_.install(index, path, std::move(made));
  return block;
}

void topology::swap(topology& other) noexcept {
  std::swap(blocks_, other.blocks_);
  std::swap(hubs_, other.hubs_);
  std::swap(holes_, other.holes_);
  std::swap(edge_count_, other.edge_count_);
  std::swap(limit_, other.limit_);
}

}  // namespace firn::detail
