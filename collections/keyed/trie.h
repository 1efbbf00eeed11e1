// A trie of hashes, from the high bit down. This is the part that needs no knowledge of the
// entries.
//
// Entries lie in *buckets*, which split in two when they are full, as in extendible hashing. A
// *directory* has 2 to 64 slots, and doubles as its buckets split. A bucket that stands for fewer
// bits than the directory reads fills a *span* of adjacent slots:
//
//     bits    00  01  10  11
//     slot     A   A   B   d        A and B are buckets, d is another directory
//     owners   1   0   1   1        only the first slot of a span has a count
//
// A slot holds an address, and in its low bits how many bits the directory there reads; 0 for a
// bucket. So a look-up reads one word at each level.
//
// Invariants:
//   1. A span is a power of two long, aligned to its length, and not the whole directory.
//   2. Only a directory of full width has directories in it, each in a span of one.
//   3. No slot is null, but a bucket may be empty.

#ifndef FIRN_COLLECTIONS_KEYED_TRIE_H_
#define FIRN_COLLECTIONS_KEYED_TRIE_H_

#include <absl/functional/function_ref.h>
#include <firn/collections/nodes/kin.h>
#include <firn/collections/nodes/node.h>

#include <bit>
#include <cstddef>
#include <cstdint>
#include <utility>

namespace firn::detail {

inline constexpr word width_mask = 15;

[[nodiscard]] inline header* node_in(word slot) noexcept {
  return reinterpret_cast<header*>(slot & ~width_mask);
}
[[nodiscard]] inline unsigned bits_in(word slot) noexcept {
  return static_cast<unsigned>(slot & width_mask);
}

struct directory {
  kin family;
  slot_set owners;
  word bits;

  [[nodiscard]] static directory& of(header* node) noexcept { return *node->payload<directory>(); }

  [[nodiscard]] word* slots() noexcept { return reinterpret_cast<word*>(this + 1); }
  [[nodiscard]] unsigned width() const noexcept { return 1U << bits; }

  [[nodiscard]] unsigned span_start(unsigned slot) const noexcept {
    return static_cast<unsigned>(std::bit_width(owners & slot_range(0, slot + 1))) - 1;
  }
  [[nodiscard]] unsigned span_length(unsigned start) const noexcept {
    const slot_set later = owners >> start >> 1U;
    return later != 0 ? static_cast<unsigned>(std::countr_zero(later)) + 1 : width() - start;
  }

  [[nodiscard]] static constexpr std::size_t bytes_for(word bits) noexcept {
    return round_up(sizeof(header) + sizeof(directory) + (sizeof(word) << bits), cache_line);
  }

  void retain_children(slot_set which) noexcept;
  static void destruct(header* self) noexcept;

  /// One with no children yet.
  [[nodiscard]] static header* make(word bits, birth born, bool is_mutable);

  /// A copy that has no counts for its children yet.
  [[nodiscard]] static header* copy_bytes(header* self, birth born, bool is_mutable);
};

/// Directories above entries that can hold edges, or of all others if `T` is `int`.
template <class T>
struct directory_layout {
  using described = collection_node<T>;

  static void for_each_edge(header* self, auto&& f) {
    directory& node = directory::of(self);
    for_each_slot(node.owners, [&](unsigned start) {
      const word slot = node.slots()[start];
      if (header* left = trace_pointer(node_in(slot), f); left != node_in(slot)) {
        std::fill_n(node.slots() + start, node.span_length(start),
                    reinterpret_cast<word>(left) | bits_in(slot));
      }
    });
  }
  static void destruct(header* self) noexcept { directory::destruct(self); }
  static void deallocate(header* self) noexcept {
    detail::deallocate(self, directory::bytes_for(directory::of(self).bits), alignof(header));
  }
  static header* clone(header* self)
    requires holds_edges<T>
  {
    header* copy = directory::copy_bytes(self, type_code<directory_layout>::born(), true);
    directory::of(copy).retain_children(all_slots);
    return copy;
  }
};

/// `type_code::born` of the directories above entries that hold no edges.
[[nodiscard]] birth plain_directory_birth();

/// All that an update needs to know about one type of trie. See `tree_kind`.
struct trie_kind {
  birth (*directory_birth)();
  unsigned full_bits;
  bool is_mutable;
};

/// The way from the root to one bucket.
struct trie_path {
  static constexpr unsigned deepest = 9;

  header* directories[deepest];
  std::uint8_t slots[deepest];
  unsigned levels;
  unsigned owned;  // Set by `trie::claim`: this many directories may be written.
  header* bucket;
};

/// The hashes that one bucket stands for: those that have its first `depth` bits.
struct trie_region {
  header* bucket;
  unsigned depth;
};

class trie {
 public:
  constexpr trie() noexcept = default;
  explicit trie(node_ptr root, unsigned bits = 0) noexcept
      : root_(std::move(root)), root_bits_(bits) {}

  [[nodiscard]] header* root() const noexcept { return root_.target(); }
  [[nodiscard]] word root_slot() const noexcept {
    return reinterpret_cast<word>(root()) | root_bits_;
  }

  /// These three need a root.
  template <unsigned FullBits>
  [[nodiscard]] header* bucket_for(word hash) const noexcept {
    header* node = root();
    for (unsigned bits = root_bits_; bits != 0; hash <<= FullBits) {
      const word slot = directory::of(node).slots()[hash >> (64 - bits)];
      node = node_in(slot);
      bits = bits_in(slot);
    }
    return node;
  }

  template <unsigned FullBits>
  void find(word hash, trie_path& path) const noexcept {
    header* node = root();
    unsigned level = 0;
    for (unsigned bits = root_bits_; bits != 0; hash <<= FullBits, ++level) {
      const word index = hash >> (64 - bits);
      path.directories[level] = node;
      path.slots[level] = static_cast<std::uint8_t>(index);
      const word slot = directory::of(node).slots()[index];
      node = node_in(slot);
      bits = bits_in(slot);
    }
    path.levels = level;
    path.bucket = node;
  }

  /// Also starts fetching the bucket that follows.
  [[nodiscard]] trie_region region_of(word hash, unsigned full_bits) const noexcept;

  /// Sets `path.owned`. Returns whether the bucket is.
  bool claim(trie_path& path, bool is_mutable) noexcept {
    for (path.owned = 0; path.owned < path.levels; ++path.owned) {
      if (!owns(path.directories[path.owned], is_mutable)) return false;
      directory& node = directory::of(path.directories[path.owned]);
      node.family.detach([&node](slot_set which) { node.retain_children(which); });
    }
    return owns(path.bucket, is_mutable);
  }

  /// Whether nobody else can reach the bucket. Unlike `claim`, this changes nothing.
  [[nodiscard]] static bool is_sole(const trie_path& path) noexcept {
    for (unsigned level = 0; level < path.levels; ++level) {
      header* node = path.directories[level];
      if (!owns(node, false) || !directory::of(node).family.is_lone()) return false;
    }
    return owns(path.bucket, false);
  }

  /// How many bits of a hash lead to the bucket.
  [[nodiscard]] static unsigned depth(const trie_path& path, unsigned full_bits) noexcept;

  /// The bucket that this one could merge with, or null.
  [[nodiscard]] static header* buddy(const trie_path& path) noexcept;

  // These take a claimed path, and change nothing if they throw.

  void replace(const trie_path& path, node_ptr bucket, const trie_kind& kind);

  /// Replaces the bucket with those for the next bit being 0 and 1.
  void split(const trie_path& path, node_ptr low, node_ptr high, const trie_kind& kind);

  /// Replaces the bucket and its buddy.
  void merge(const trie_path& path, node_ptr bucket, const trie_kind& kind);

  /// Visits the buckets that `other` does not have, until that returns false. Linear in their
  /// number.
  bool for_each_unshared(const trie& other, absl::FunctionRef<bool(header*)> visit) const;

  /// Whether most of a few buckets, spread over the hashes, are in both. Both have a root.
  [[nodiscard]] bool resembles(const trie& other, unsigned full_bits) const noexcept;

  /// Makes the count of every node stick.
  void immortalize() const;

  void trace(auto&& f) const {
    if (root() != nullptr) f(root_);
  }

 private:
  struct subtree;

  void install(const trie_path& path, unsigned level, subtree child, const trie_kind& kind);

  node_ptr root_;
  unsigned root_bits_ = 0;
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_KEYED_TRIE_H_
