// Turns a draft into a directory, and counts the entries below a slot.
//
// If every child starts at a multiple of 2^n, the directory can read n bits fewer.

#include <firn/collections/keyed/trie_parts.h>
#include <firn/collections/nodes/leaf.h>

#include <algorithm>
#include <bit>

namespace firn::detail {

std::size_t entries_below(word slot) noexcept {
  if (bits_in(slot) == 0) return leaf_size(node_in(slot));
  directory& node = directory::of(node_in(slot));
  std::size_t count = 0;
  for_each_slot(node.owners, [&](unsigned start) { count += entries_below(node.slots()[start]); });
  return count;
}

directory_draft::~directory_draft() {
  for_each_slot(adopted_, [this](unsigned start) { release(node_in(slots_[start])); });
}

void directory_draft::adopt(unsigned start, node_ptr node, unsigned bits) noexcept {
  borrow(start, reinterpret_cast<word>(node.take()) | bits);
  adopted_ |= slot_range(start, 1);
}

void directory_draft::finish(directory_draft& parent, unsigned start, std::array<word, 2> models,
                             const trie_kind& kind) {
  unsigned all_starts = 0;
  for_each_slot(starts_, [&](unsigned each) { all_starts |= each; });
  const auto spare = static_cast<unsigned>(std::countr_zero(all_starts));
  const unsigned bits = kind.full_bits - spare;

  std::array<word, 64> narrow;
  slot_set owners = 0;
  for (unsigned slot = 0; slot < 1U << bits; ++slot) {
    const bool is_start = (starts_ & slot_range(slot << spare, 1)) != 0;
    narrow[slot] = is_start ? slots_[slot << spare] : narrow[slot - 1];
    if (is_start) owners |= slot_range(slot, 1);
  }
  const std::span<const word> children(narrow.data(), std::size_t{1} << bits);
  for (const word model : models) {
    if (bits_in(model) == bits &&
        std::equal(children.begin(), children.end(), directory::of(node_in(model)).slots()))
      return parent.borrow(start, model);
  }

  header* made = directory::make(bits, kind.directory_birth(), false);
  directory::of(made).owners = owners;
  std::ranges::copy(children, directory::of(made).slots());
  for_each_slot(starts_ & ~std::exchange(adopted_, 0),
                [this](unsigned each) { retain(node_in(slots_[each])); });
  parent.adopt(start, node_ptr::adopt(made), bits);
}

}  // namespace firn::detail
