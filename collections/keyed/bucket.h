// The leaves of a hash trie.
//
// A bucket splits when it passes `limit` entries, unless their hashes are all the same. Such a
// bucket just grows; entries past the 32nd have no tag, and are compared one by one.

#ifndef FIRN_COLLECTIONS_KEYED_BUCKET_H_
#define FIRN_COLLECTIONS_KEYED_BUCKET_H_

#include <firn/collections/keyed/tags.h>
#include <firn/collections/nodes/leaf.h>

#include <algorithm>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstring>

namespace firn::detail {

/// Room for the hashes of one bucket. Only one that has outgrown its tags needs the heap.
class hash_row {
 public:
  explicit hash_row(std::size_t size) : all_(size > tags::count ? new word[size] : few_) {}
  hash_row(const hash_row&) = delete;
  hash_row& operator=(const hash_row&) = delete;
  ~hash_row() {
    if (all_ != few_) delete[] all_;
  }

  [[nodiscard]] word* data() noexcept { return all_; }

 private:
  word few_[tags::count];
  word* all_;
};

template <class Entry>
struct buckets {
  using node = leaf<Entry, tags>;

  static constexpr std::size_t limit =
      std::clamp<std::size_t>(std::size_t{1} << node_shape<Entry>::leaf_bits,
                              node_shape<Entry>::branch_bits > 2 ? 16 : 4, tags::count);

  /// A bucket that is being filled grows by this much at a time.
  static constexpr std::size_t step = limit / 4;

  template <std::predicate<const Entry&> Matches>
  [[nodiscard]] static Entry* search(header* bucket, std::uint8_t tag, Matches matches) {
    node& here = node::of(bucket);
    for (std::uint32_t hits = here.extra.match(tag); hits != 0; hits &= hits - 1) {
      Entry* entry = here.data() + std::countr_zero(hits);
      if (matches(*entry)) [[likely]]
        return entry;
    }
    for (std::size_t i = tags::count; i < here.size; ++i) {
      if (matches(here.data()[i])) return here.data() + i;
    }
    return nullptr;
  }

  [[nodiscard]] static node_ptr make(bool is_mutable, std::size_t room) {
    return node::make(is_mutable, room, limit);
  }

  /// All entries of `source`, in a bucket of at least `room`.
  [[nodiscard]] static node_ptr copy(node& source, bool is_mutable, std::size_t room) {
    node_ptr made = make(is_mutable, std::max<std::size_t>(room, source.size));
    node::of(made).extra = source.extra;
    node::of(made).append(source.part(0, source.size));
    return made;
  }

  /// A frozen bucket without one entry, whose place the last takes. All have tags.
  [[nodiscard]] static node_ptr without(header* source, std::size_t index) {
    node& old = node::of(source);
    const std::size_t last = old.size - 1U;
    node_ptr made;
    if (index == last) {
      made = node::revised(source, last, 0, nullptr, false, true, limit);
    } else {
      Entry moved = old.data()[last];
      made = node::revised(source, last, index, std::addressof(moved), false, true, limit);
    }
    auto& bytes = node::of(made).extra.bytes;
    bytes[index] = bytes[last];
    bytes[last] = 0;
    return made;
  }

  static Entry& add(node& target, std::uint8_t tag, const Entry& entry, bool move) {
    const std::size_t index = target.size;
    if (move) {
      detail::move_to(target.data() + index, const_cast<Entry&>(entry));
      ++target.size;
    } else {
      target.emplace_back(entry);
    }
    if (index < tags::count) target.extra.bytes[index] = tag;
    return target.data()[index];
  }

  /// Keeps the order of the rest. The bucket has no untagged entries.
  static void erase(node& target, std::size_t index) noexcept {
    auto& bytes = target.extra.bytes;
    std::memmove(bytes + index, bytes + index + 1, tags::count - 1 - index);
    bytes[tags::count - 1] = 0;
    target.erase(index);
  }
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_KEYED_BUCKET_H_
