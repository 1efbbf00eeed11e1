// Reads and makes tries from the top down, one bit of the hash at a time.

#ifndef FIRN_COLLECTIONS_KEYED_TRIE_PARTS_H_
#define FIRN_COLLECTIONS_KEYED_TRIE_PARTS_H_

#include <firn/collections/keyed/trie.h>

#include <array>
#include <cstddef>

namespace firn::detail {

/// What a trie has for the hashes that begin with certain bits: one node, or some slots of one.
struct trie_part {
  word slot = 0;
  unsigned start = 0;
  unsigned length = 0;  // 0 for the whole node.

  /// The slot of the node, or 0 if this is only a piece of it.
  [[nodiscard]] word whole() const noexcept { return length == 0 ? slot : 0; }
  [[nodiscard]] bool is_directory() const noexcept { return bits_in(slot) != 0; }

  /// Of a directory: the part for the next bit being `bit`.
  [[nodiscard]] trie_part half(unsigned bit) const noexcept {
    directory& node = directory::of(node_in(slot));
    const unsigned size = (length != 0 ? length : node.width()) / 2;
    const unsigned first = start + (bit * size);
    if (node.span_length(first) == size) return {node.slots()[first]};
    return {slot, first, size};
  }
};

[[nodiscard]] std::size_t entries_below(word slot) noexcept;

/// The children of a directory to be, by their first slots at full width.
class directory_draft {
 public:
  directory_draft() noexcept = default;
  directory_draft(const directory_draft&) = delete;
  directory_draft& operator=(const directory_draft&) = delete;
  ~directory_draft();

  void adopt(unsigned start, node_ptr node, unsigned bits = 0) noexcept;

  /// For a node of a trie that outlives the draft.
  void borrow(unsigned start, word slot) noexcept {
    slots_[start] = slot;
    starts_ |= slot_range(start, 1);
  }

  /// Makes the directory, as narrow as can be, a child of `parent`. If one of `models` has just
  /// these children, that serves instead.
  void finish(directory_draft& parent, unsigned start, std::array<word, 2> models,
              const trie_kind& kind);

  /// The trie whose root is the only child.
  [[nodiscard]] trie as_trie() const noexcept {
    return trie(node_ptr::share(node_in(slots_[0])), bits_in(slots_[0]));
  }

 private:
  std::array<word, 64> slots_;
  slot_set starts_ = 0;
  slot_set adopted_ = 0;
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_KEYED_TRIE_PARTS_H_
