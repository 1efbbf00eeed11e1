// Set algebra on two tries, which descends through both at once.
//
// A node that both have, or that faces nothing, goes into the result whole. Two buckets for the
// same hashes are matched by their tags, so a key is hashed only if its bucket has to be divided.
//
// The entries chosen for a region stay *loose*, on the stack `chosen_`, for as long as they might
// share a bucket with those of its neighbour. So the result is as dense as one built by insertion.

#ifndef FIRN_COLLECTIONS_KEYED_HASH_ZIP_H_
#define FIRN_COLLECTIONS_KEYED_HASH_ZIP_H_

#include <firn/collections/keyed/algebra.h>
#include <firn/collections/keyed/bucket.h>
#include <firn/collections/keyed/trie_parts.h>
#include <firn/collections/nodes/hashing.h>
#include <firn/collections/nodes/search.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <forward_list>
#include <limits>
#include <span>
#include <vector>

namespace firn::detail {

template <keyed_engine E, zip_rule Rule, class Combine>
class hash_zipper {
  using entry = typename E::entry;
  using store = buckets<entry>;
  using node = typename store::node;
  using enum zip_rule::side;

 public:
  /// Neither side is empty.
  static E run(const E& a, const E& b, Combine& combine) {
    hash_zipper self(a, combine);
    directory_draft top;
    const region all = {&top, 0, 1, 0};
    self.settle(self.zip({{a.trie_.root_slot()}}, {{b.trie_.root_slot()}}, all), all);

    E result = a.empty_like();
    result.size_ = Rule.only_theirs ? a.size() + self.alone_[1]
                   : Rule.only_ours ? self.alone_[0]
                                    : a.size() - self.alone_[0];
    if (result.size_ != 0) result.trie_ = top.as_trie();
    return result;
  }

 private:
  struct pick {
    const entry* at;
    word hash;  // Or, until `know_hashes`, only the tag.
  };

  /// What one side has for a region: a part of its trie, or else some entries of a bucket.
  struct side {
    trie_part part;
    std::span<pick> picks{};

    [[nodiscard]] bool empty() const noexcept {
      if (part.slot == 0) return picks.empty();
      return !part.is_directory() && leaf_size(node_in(part.slot)) == 0;
    }
  };

  /// The hashes that share their first `depth` bits, and the slots that their nodes will have.
  struct region {
    directory_draft* draft;
    unsigned start;
    unsigned length;
    unsigned depth;

    [[nodiscard]] region half(unsigned bit) const noexcept {
      return {draft, start + (bit * length / 2), length / 2, depth + 1};
    }
  };

  /// In place of a number of loose entries: the region's nodes are in its draft.
  static constexpr std::size_t placed = std::numeric_limits<std::size_t>::max();
  static constexpr std::array<bool, 2> keeps_alone = {Rule.only_ours, Rule.only_theirs};
  static constexpr unsigned deepest = trie_path::deepest * E::full_bits();

  hash_zipper(const E& engine, Combine& combine) noexcept : engine_(engine), combine_(combine) {}

  std::size_t zip(side a, side b, region where) {
    if (Rule.common != combined && a.part.whole() != 0 && a.part.whole() == b.part.whole())
      return take_whole(Rule.common != neither, a.part.slot, where);
    if (a.part.whole() != 0 && b.empty()) return take_alone(0, a.part.slot, where);
    if (b.part.whole() != 0 && a.empty()) return take_alone(1, b.part.slot, where);
    if (!a.part.is_directory() && !b.part.is_directory()) return zip_entries(a, b, where);

    const std::array<side, 2> x = halves(a, loaded_[0], where.depth);
    const std::array<side, 2> y = halves(b, loaded_[1], where.depth);
    return divide(where, {a.part.whole(), b.part.whole()},
                  [&](unsigned bit, region half) { return zip(x[bit], y[bit], half); });
  }

  std::size_t take_alone(unsigned which, word slot, region where) noexcept {
    if (which == (Rule.only_theirs ? 1 : 0)) alone_[which] += entries_below(slot);
    return take_whole(keeps_alone[which], slot, where);
  }

  static std::size_t take_whole(bool is_kept, word slot, region where) noexcept {
    if (!is_kept) return 0;
    where.draft->borrow(where.start, slot);
    return placed;
  }

  /// One side at least is a whole bucket. The entries of the other are looked up in it.
  std::size_t zip_entries(const side& a, const side& b, region where) {
    const unsigned searched = b.part.slot != 0 ? 1 : 0;
    const unsigned walked = 1 - searched;
    const std::array<word, 2> buckets = {a.part.slot, b.part.slot};
    const side& other = walked == 0 ? a : b;
    header* bucket = node_in(buckets[searched]);
    const std::span<pick> rest = load(bucket, loaded_[searched]);
    const std::span<pick> walk =
        other.part.slot != 0 ? load(node_in(other.part.slot), loaded_[walked]) : other.picks;

    const std::size_t first = chosen_.size();
    for (const pick& each : walk) {
      const entry* found = store::search(bucket, tags::of(each.hash), [&](const entry& x) {
        return engine_.equivalent(key_of<E>(x), key_of<E>(*each.at));
      });
      if (found == nullptr) {
        choose_alone(walked, each);
      } else {
        rest[static_cast<std::size_t>(found - node::of(bucket).data())].at = nullptr;
        choose_common(walked == 0 ? *each.at : *found, walked == 0 ? *found : *each.at, each.hash);
      }
    }
    for (const pick& each : rest) {
      if (each.at != nullptr) choose_alone(searched, each);
    }

    const std::span<pick> chosen = std::span(chosen_).subspan(first);
    for (const word slot : buckets) {
      if (slot == 0 || !is_all_of(node::of(node_in(slot)), chosen)) continue;
      chosen_.resize(first);
      return take_whole(true, slot, where);
    }
    return chosen.size();
  }

  static bool is_all_of(node& bucket, std::span<const pick> picks) noexcept {
    const extent inside = {address_of(*bucket.data()), bucket.size * sizeof(entry)};
    return picks.size() == bucket.size &&
           std::ranges::all_of(picks, [&](const pick& each) { return inside.has(*each.at); });
  }

  void choose_alone(unsigned which, pick one) {
    ++alone_[which];
    if (keeps_alone[which]) chosen_.push_back(one);
  }

  void choose_common(const entry& x, const entry& y, word hash) {
    if constexpr (Rule.common == combined) {
      combined_.push_front(combine_(x, y));
      chosen_.push_back({std::addressof(require_frozen(combined_.front())), hash});
    } else if constexpr (Rule.common != neither) {
      chosen_.push_back({std::addressof(Rule.common == ours ? x : y), hash});
    }
  }

  std::span<pick> load(header* bucket, std::vector<pick>& buffer) const {
    node& source = node::of(bucket);
    buffer.resize(source.size);
    for (std::size_t i = 0; i < source.size; ++i) {
      prefetch_strings(source.data()[i]);
      buffer[i] = {source.data() + i, i < tags::count ? source.extra.bytes[i] : word{0}};
    }
    if (source.size > tags::count) know_hashes(buffer);
    return buffer;
  }

  /// Orders `picks` by one bit of their hashes, and returns how many have a 0 there.
  std::size_t partition(std::span<pick> picks, unsigned depth) const {
    know_hashes(picks);
    std::size_t low = 0;
    for (pick& each : picks) {  // The bit is a coin toss, so nothing jumps on it.
      const bool is_low = ((each.hash >> (63 - depth)) & 1U) == 0;
      std::swap(each, picks[low]);
      low += std::size_t{is_low};
    }
    return low;
  }

  void know_hashes(std::span<pick> picks) const {
    for (pick& each : picks) {
      if (each.hash <= 0xff) each.hash = engine_.hash_of(key_of<E>(*each.at));
    }
  }

  std::array<side, 2> halves(const side& all, std::vector<pick>& buffer, unsigned depth) const {
    if (all.part.is_directory()) {
      const std::array<side, 2> both = {side{all.part.half(0)}, side{all.part.half(1)}};
      if (both[1].part.whole() != 0) prefetch<448>(node_in(both[1].part.slot));
      return both;
    }
    const std::span<pick> picks =
        all.part.slot != 0 ? load(node_in(all.part.slot), buffer) : all.picks;
    const std::size_t low = partition(picks, depth);
    return {side{{}, picks.first(low)}, side{{}, picks.subspan(low)}};
  }

  /// Fills a region by `fill(bit, half)`, in a directory of its own if it has only one slot.
  template <std::invocable<unsigned, region> Fill>
  std::size_t divide(region where, std::array<word, 2> models, Fill fill) {
    if (where.length == 1) {
      directory_draft below;
      const std::size_t loose = divide({&below, 0, 1U << E::full_bits(), where.depth}, {}, fill);
      if (loose == placed)
        below.finish(*where.draft, where.start, models, E::template kind<false>());
      return loose;
    }
    const std::size_t low = fill(0, where.half(0));
    const std::size_t high = fill(1, where.half(1));
    if (low != placed && high != placed && low + high <= store::limit) return low + high;
    settle(high, where.half(1));
    settle(low, where.half(0));
    return placed;
  }

  /// Makes nodes of the loose entries on top of the stack.
  void settle(std::size_t loose, region where) {
    if (loose == placed) return;
    spread(std::span(chosen_).last(loose), where);
    chosen_.resize(chosen_.size() - loose);
    if (chosen_.empty()) combined_.clear();
  }

  void spread(std::span<pick> picks, region where) {
    if (picks.size() > store::limit && where.depth < deepest) {
      const std::size_t low = partition(picks, where.depth);
      if (std::ranges::any_of(picks, [&](const pick& x) { return x.hash != picks[0].hash; })) {
        divide(where, {}, [&](unsigned bit, region half) {
          spread(bit == 0 ? picks.first(low) : picks.subspan(low), half);
          return placed;
        });
        return;
      }
    }
    node_ptr made = store::make(false, picks.size());
    for (const pick& each : picks) store::add(node::of(made), tags::of(each.hash), *each.at, false);
    where.draft->adopt(where.start, std::move(made));
  }

  const E& engine_;
  Combine& combine_;
  std::array<std::size_t, 2> alone_{};  // How many keys only that side has, if the size needs it.
  std::array<std::vector<pick>, 2> loaded_;
  std::vector<pick> chosen_;
  std::forward_list<entry> combined_;
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_KEYED_HASH_ZIP_H_
