// Writes a branch as a group, and makes one tree of the pieces in a group.
//
// Pieces become the children of one branch if they fit in it, have one height, and are all full
// enough but for the last. Any others go through `join`.

#include <firn/src/save/codecs/pieces.h>

#include <algorithm>

namespace firn::detail::saving {

namespace {

/// Whether it may lie anywhere in a tree, and not only on the right spine.
bool is_solid(const tree& part, tree_shape shape) noexcept {
  header* node = part.root();
  for (std::size_t height = part.height(); height > 0; --height) {
    branch& here = branch::of(node);
    if (here.count < shape.least(height)) return false;
    node = here.children()[here.count - 1];
  }
  return leaf_size(node) >= shape.least(0);
}

bool fits_one_branch(std::span<const tree> parts, tree_shape shape) noexcept {
  const std::size_t height = parts.front().height();
  return parts.size() <= shape.capacity(1) && shape.bits(height) < 48 &&
         std::ranges::all_of(
             parts,
             [&](const tree& each) {
               return each.height() == height && (&each == &parts.back() || is_solid(each, shape));
             });
}

}  // namespace

tree whole_tree_of(const loaded& piece) noexcept {
  tree whole = tree_of(piece);
  while (whole.height() > 0 && branch::of(whole.root()).count == 1)
    whole = tree(node_ptr::share(branch::of(whole.root()).children()[0]), whole.size(),
                 whole.height() - 1);
  return whole;
}

tree concatenate(loader& from, std::span<const tree> parts, const tree_kind& kind,
                 leaf_maker make_leaf) {
  std::size_t size = 0;
  for (const tree& each : parts) {
    if ((size += each.size()) > tree::max_size)
      return from.damaged("a sequence is too long"), tree();
  }
  constexpr std::size_t node_bytes = 512;
  if (!fits_one_branch(parts, kind)) {
    std::vector<tree_range> ranges;
    for (const tree& each : parts) {
      const bool is_whole = is_solid(each, kind);
      if (!from.charge(is_whole ? node_bytes / 8 : 2 * node_bytes * (each.height() + 1))) return {};
      ranges.push_back({&each, 0, each.size(), is_whole});
    }
    if (!from.charge(node_bytes * (parts.front().height() + 1))) return {};
    return join(ranges, kind, make_leaf);
  }

  if (!from.charge(node_bytes)) return {};
  const std::size_t height = parts.front().height();
  std::vector<child_view> children;
  for (const tree& each : parts)
    children.push_back(
        {each.root(), each.size(), kind.keyed ? kind.key_of(first_leaf(each.root(), height)) : 0});
  piece made = make_branch(children, height + 1, kind);
  for (const tree& each : parts) retain(each.root());
  return {std::move(made.node), size, height + 1};
}

void write_group(writer& out, const item& subject, tree_shape shape) {
  branch& here = branch::of(subject.node);
  if (!here.family.is_lone()) out.note_aliases();
  for (std::size_t slot = 0; slot < here.count; ++slot) {
    const child_view child = child_of(subject.node, slot, shape);
    out.link({subject.kind, child.node, nullptr, tree_shape_of(child.size, here.height - 1U)});
  }
}

}  // namespace firn::detail::saving
