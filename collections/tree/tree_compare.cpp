// Each side is a row of subtrees. Those that are in both rows, in the same order, are anchors.
// Between two anchors the tallest subtrees are opened and the search repeats, down to the leaves.

#include <firn/collections/tree/tree_compare.h>

#include <algorithm>
#include <functional>
#include <utility>
#include <vector>

namespace firn::detail {
namespace {

struct placed {
  header* node;
  std::size_t height;
  index_range range;
};

/// Some adjacent subtrees, and where they begin even if there are none.
struct stretch {
  std::span<const placed> nodes;
  std::size_t start;

  [[nodiscard]] stretch part(std::size_t from, std::size_t to) const {
    return {nodes.subspan(from, to - from), from == 0 ? start : nodes[from - 1].range.last};
  }
  [[nodiscard]] index_range range() const {
    return {start, nodes.empty() ? start : nodes.back().range.last};
  }
  [[nodiscard]] std::size_t tallest() const {
    return std::ranges::max(nodes, {}, &placed::height).height;
  }
};

class aligner {
 public:
  aligner(tree_shape shape, gap_visitor visit) : shape_(shape), visit_(visit) {}

  bool align(stretch a, stretch b) const {
    // Matching the ends first is the common case, and the best choice where a node repeats.
    const auto same = [](const placed& x, const placed& y) { return x.node == y.node; };
    const auto ends = std::ranges::mismatch(a.nodes, b.nodes, same);
    const auto prefix = static_cast<std::size_t>(ends.in1 - a.nodes.begin());
    std::size_t a_end = a.nodes.size();
    std::size_t b_end = b.nodes.size();
    while (std::min(a_end, b_end) > prefix && same(a.nodes[a_end - 1], b.nodes[b_end - 1])) {
      --a_end;
      --b_end;
    }
    a = a.part(prefix, a_end);
    b = b.part(prefix, b_end);

    std::vector<std::pair<word, std::size_t>> in_b;
    in_b.reserve(b.nodes.size());
    for (const placed& each : b.nodes) in_b.emplace_back(address(each), in_b.size());
    std::ranges::sort(in_b);

    std::size_t a_done = 0;
    std::size_t b_done = 0;
    for (std::size_t i = 0; i < a.nodes.size(); ++i) {
      const auto match = std::ranges::lower_bound(in_b, std::pair(address(a.nodes[i]), b_done));
      if (match == in_b.end() || match->first != address(a.nodes[i])) continue;
      if (!between(a.part(a_done, i), b.part(b_done, match->second))) return false;
      a_done = i + 1;
      b_done = match->second + 1;
    }
    return between(a.part(a_done, a.nodes.size()), b.part(b_done, b.nodes.size()));
  }

 private:
  static word address(const placed& each) { return reinterpret_cast<word>(each.node); }

  [[nodiscard]] bool between(stretch a, stretch b) const {
    if (a.nodes.empty() && b.nodes.empty()) return true;
    const std::size_t height =
        a.nodes.empty() || b.nodes.empty() ? 0 : std::max(a.tallest(), b.tallest());
    if (height == 0) return visit_(a.range(), b.range());
    return align({open(a, height), a.start}, {open(b, height), b.start});
  }

  [[nodiscard]] std::vector<placed> open(stretch row, std::size_t height) const {
    std::vector<placed> opened;
    opened.reserve(row.nodes.size() + shape_.capacity(1));
    for (const placed& each : row.nodes) {
      if (each.height < height) {
        opened.push_back(each);
        continue;
      }
      for (std::size_t slot = 0, at = each.range.first; at < each.range.last; ++slot) {
        const child_view child = child_of(each.node, slot, shape_);
        opened.push_back({child.node, height - 1, {at, at + child.size}});
        at += child.size;
      }
    }
    return opened;
  }

  tree_shape shape_;
  gap_visitor visit_;
};

std::vector<placed> roots_of(tree_row trees) {
  std::vector<placed> roots;
  std::size_t at = 0;
  for (const tree* each : trees) {
    if (each->size() != 0) roots.push_back({each->root(), each->height(), {at, at + each->size()}});
    at += each->size();
  }
  return roots;
}

}  // namespace

bool for_each_gap(tree_row a, tree_row b, tree_shape shape, gap_visitor visit) {
  return aligner(shape, visit).align({roots_of(a), 0}, {roots_of(b), 0});
}

}  // namespace firn::detail
