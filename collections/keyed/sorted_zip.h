// Set algebra on two sorted trees, in one pass from left to right.
//
// Where the keys of the two alternate, entries are copied into new leaves. Where one side has a
// long run by itself, a search finds its end, and the run goes into the result as whole subtrees.
// So does a subtree that both have. The cost is O(log n) for each run, plus the entries that
// alternate.

#ifndef FIRN_COLLECTIONS_KEYED_SORTED_ZIP_H_
#define FIRN_COLLECTIONS_KEYED_SORTED_ZIP_H_

#include <firn/collections/keyed/algebra.h>
#include <firn/collections/nodes/search.h>
#include <firn/collections/tree/tree_editor.h>
#include <firn/collections/tree/tree_join.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <type_traits>

namespace firn::detail {

/// Whether a pass beats looking up each entry of the smaller side, whose keys may lie far apart.
template <keyed_engine E>
bool is_worth_zipping(const E& a, const E& b) {
  const E& few = a.size() < b.size() ? a : b;
  const E& many = a.size() < b.size() ? b : a;
  if (few.size() < shape_for<typename E::entry>.capacity(0)) return false;
  const auto among =
      many.lower_bound(key_of<E>(*(few.end() - 1))) - many.lower_bound(key_of<E>(*few.begin()));
  return among < 24 * static_cast<std::ptrdiff_t>(few.size());
}

template <keyed_engine E, zip_rule Rule, class Combine>
class zipper {
  using entry = typename E::entry;
  using editor = typename E::template editor<false>;
  using node = leaf<entry>;
  using enum zip_rule::side;

 public:
  static tree run(const E& a, const E& b, Combine& combine) {
    const auto produce = [&](range_sink add) { zipper(a, b, combine, add).zip(); };
    return join(produce, editor::kind, editor::join_leaves);
  }

 private:
  static constexpr tree_shape shape = shape_for<entry>;

  /// What is left of one side: the rest of a leaf, and all from `end` on.
  struct cursor {
    const E& source;
    const entry* at = nullptr;
    const entry* last = nullptr;
    std::size_t end = 0;
    std::span<header* const> siblings{};  // The next few leaves, if they are known.
    header* root = nullptr;

    [[nodiscard]] std::size_t in_leaf() const noexcept {
      return static_cast<std::size_t>(last - at);
    }
    [[nodiscard]] std::size_t index() const noexcept { return end - in_leaf(); }

    void skip_to(std::size_t position) noexcept {
      if (position != end) siblings = {};
      at = last;
      end = position;
    }

    /// False at the end.
    bool fill() noexcept {
      if (at != last || end == source.size()) return at != last;
      std::size_t position = 0;
      if (siblings.empty()) position = seek();
      node& found = node::of(siblings.front());
      siblings = siblings.subspan(1);
      if (siblings.size() > 1) prefetch<576>(siblings[1]);
      at = found.data() + position;
      last = found.data() + found.size;
      end += in_leaf();
      return true;
    }

    /// Returns the position in the first of the new `siblings`.
    std::size_t seek() noexcept {
      std::size_t position = end;
      root = source.root();
      siblings = {&root, 1};
      source.body().template descend<shape>(position, [&](header* above, std::size_t /*level*/,
                                                          std::size_t slot) {
        siblings = std::span(branch::of(above).children(), branch::of(above).count).subspan(slot);
      });
      // Asked for together, the pages of leaves that lie far apart are all looked up at once.
      if (siblings.size() > 2 && position == 0) {
        for (header* each : siblings) prefetch<64>(each);
      }
      return position;
    }
  };

  zipper(const E& a, const E& b, Combine& combine, range_sink add) noexcept
      : a_{a}, b_{b}, combine_(combine), add_(add) {}

  void zip() {
    while (a_.fill() && b_.fill()) {
      if (Rule.common != combined && a_.at == b_.at) {
        take_shared();
      } else if (!take_run<Rule.only_ours>(a_, *b_.at) && !take_run<Rule.only_theirs>(b_, *a_.at)) {
        interleave();
      }
    }
    take_until<Rule.only_ours>(a_, a_.source.size());
    take_until<Rule.only_theirs>(b_, b_.source.size());
    flush();
  }

  [[nodiscard]] bool less(const entry& x, const entry& y) const {
    return detail::call(a_.source.key_less(), key_of<E>(x), key_of<E>(y));
  }

  /// If the rest of a leaf, and not just a few entries, comes before `limit`, more may follow.
  template <bool Kept>
  bool take_run(cursor& side, const entry& limit) {
    if (side.in_leaf() < shape.least(0) || !less(side.last[-1], limit)) return false;
    take_until<Kept>(side, std::max(side.end, side.source.lower_bound(key_of<E>(limit)).index()));
    return true;
  }

  /// Both are at one entry of one leaf. Passes the highest subtree that they share there.
  void take_shared() {
    tree_path in_a;
    tree_path in_b;
    const tree& x = a_.source.body();
    const tree& y = b_.source.body();
    x.find<shape>(a_.index(), in_a);
    y.find<shape>(b_.index(), in_b);
    std::size_t length = a_.in_leaf();
    for (std::size_t level = 1; level <= std::min(x.height(), y.height()); ++level) {
      branch& here = branch::of(in_a.nodes[level]);
      branch& there = branch::of(in_b.nodes[level]);
      const std::size_t first = in_a.slots[level] + 1U;
      header** const end = here.children() + here.count;
      header** const other =
          std::mismatch(here.children() + first, end, there.children() + in_b.slots[level] + 1,
                        there.children() + there.count)
              .first;
      length +=
          here.start_of(static_cast<std::size_t>(other - here.children())) - here.start_of(first);
      if (&here != &there) break;
    }
    b_.skip_to(b_.index() + length);
    take_until<Rule.common != neither>(a_, a_.index() + length);
  }

  template <bool Kept>
  void take_until(cursor& side, std::size_t end) {
    const std::size_t first = side.index();
    if (Kept && end - first <= 2 * editor::capacity && pending_.to != first) {
      for (; side.index() < end && side.fill(); ++side.at) room().emplace_back(*side.at);
    } else if (Kept && first != end) {
      if (pending_.source != &side.source.body() || pending_.to != first) {
        flush();
        pending_ = {&side.source.body(), first, first};
      }
      pending_.to = end;
    }
    side.skip_to(end);
  }

  /// Until the leaf of either side ends, or the new one is full.
  void interleave() {
    node& out = room();
    const entry* x = a_.at;
    const entry* y = b_.at;
    if constexpr (plain<entry> && sizeof(entry) <= 32 && E::has_exact_keys &&
                  Rule.common != combined) {
      // Which side comes next is a coin toss, so nothing jumps on it.
      entry* next = out.data() + out.size;
      const entry* const full = out.data() + out.capacity;
      const entry* const x_end = a_.last;
      const entry* const y_end = b_.last;
      do {
        const bool is_ours = less(*x, *y);
        const bool is_theirs = less(*y, *x);
        const word pick_y = Rule.common == theirs ? !is_ours : is_theirs;
        const word picked = address_of(*x) ^ ((address_of(*x) ^ address_of(*y)) & -pick_y);
        std::memcpy(static_cast<void*>(next), reinterpret_cast<const entry*>(picked),
                    sizeof(entry));
        next += (Rule.only_ours && Rule.only_theirs) ||
                ((Rule.only_ours & is_ours) | (Rule.only_theirs & is_theirs) |
                 ((Rule.common != neither) & !is_ours & !is_theirs));
        x += !is_theirs;
        y += !is_ours;
      } while (x != x_end && y != y_end && next != full);
      out.size = static_cast<std::uint32_t>(next - out.data());
    } else {
      do {
        if (less(*x, *y)) {
          if (Rule.only_ours) out.emplace_back(*x);
          ++x;
        } else if (less(*y, *x)) {
          if (Rule.only_theirs) out.emplace_back(*y);
          ++y;
        } else {
          add_common(*x++, *y++, out);
        }
      } while (x != a_.last && y != b_.last && out.size != out.capacity);
    }
    a_.at = x;
    b_.at = y;
  }

  void add_common(const entry& x, const entry& y, node& out) {
    if constexpr (Rule.common == combined) {
      entry both = combine_(x, y);
      out.append(detail::run<entry>{std::addressof(require_frozen(both)), 1, true});
    } else if constexpr (Rule.common != neither) {
      out.emplace_back(Rule.common == ours ? x : y);
    }
  }

  /// The new leaf, which has room for an entry at least.
  node& room() {
    if (filling_.target() == nullptr || node::of(filling_).size == editor::capacity) [[unlikely]] {
      flush();
      filling_ = editor::empty_leaf(editor::capacity);
    }
    return node::of(filling_);
  }

  /// Passes on whichever of the two is under way.
  void flush() {
    if (pending_.source != nullptr) add_(std::exchange(pending_, no_range));
    if (filling_.target() == nullptr) return;
    const std::size_t size = node::of(filling_).size;
    const tree made(std::move(filling_), size, 0);
    add_({&made, 0, size});
  }

  static constexpr tree_range no_range = {nullptr, 0, ~std::size_t{0}};

  cursor a_;
  cursor b_;
  Combine& combine_;
  range_sink add_;
  tree_range pending_ = no_range;
  node_ptr filling_;
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_KEYED_SORTED_ZIP_H_
