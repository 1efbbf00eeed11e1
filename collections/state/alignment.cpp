// After Esko Ukkonen, "Algorithms for Approximate String Matching". Positions `i` and `j` in the
// two sequences lie on the diagonal `j - i`. Round `d` finds how far `d` edits get along each
// diagonal.

#include <firn/collections/state/alignment.h>

#include <algorithm>
#include <cstdlib>
#include <ranges>
#include <utility>
#include <vector>

namespace firn::detail {
namespace {

class edit_search {
  using position = std::ptrdiff_t;

 public:
  static constexpr position most_edits = 64;

  edit_search(index_range a, index_range b, position_test same)
      : a_(a),
        b_(b),
        same_(same),
        ours_(static_cast<position>(a.size())),
        theirs_(static_cast<position>(b.size())) {}

  /// False if it takes more than `limit` edits. The first elements differ.
  bool run(position limit, position_visitor edit) {
    const position goal = theirs_ - ours_;
    if (std::abs(goal) > limit) return false;
    reach_.push_back(0);
    for (position edits = 1; edits <= limit; ++edits) {
      for (position diagonal = -edits; diagonal <= edits; ++diagonal) {
        const bool hopeless = std::abs(goal - diagonal) > limit - edits;
        position i = hopeless ? nowhere : best_entry(edits, diagonal).second;
        while (i >= 0 && i < ours_ && i + diagonal < theirs_ && same_(in_a(i), in_b(i + diagonal)))
          ++i;
        reach_.push_back(i);
      }
      if (reach(edits, goal) == ours_) return trace_back(edits, goal, edit), true;
    }
    return false;
  }

 private:
  static constexpr position nowhere = -2;

  [[nodiscard]] std::size_t in_a(position i) const {
    return a_.first + static_cast<std::size_t>(i);
  }
  [[nodiscard]] std::size_t in_b(position j) const {
    return b_.first + static_cast<std::size_t>(j);
  }

  [[nodiscard]] position reach(position edits, position diagonal) const {
    if (std::abs(diagonal) > edits) return nowhere;
    return reach_[static_cast<std::size_t>((edits * edits) + edits + diagonal)];
  }

  /// The diagonal from which one more edit gets furthest along this one, and how far.
  [[nodiscard]] std::pair<position, position> best_entry(position edits, position diagonal) const {
    std::pair best(diagonal, nowhere);
    for (const position from :
         {diagonal, diagonal + 1, diagonal - 1}) {  // A replacement wins a tie.
      const position before = reach(edits - 1, from);
      const position i = from < diagonal ? before : before + 1;
      if (before >= 0 && i <= ours_ && i + diagonal <= theirs_ && i > best.second) best = {from, i};
    }
    return best;
  }

  void trace_back(position edits, position diagonal, position_visitor edit) const {
    std::vector<std::pair<std::size_t, std::size_t>> script;
    for (; edits > 0; --edits) {
      const position from = best_entry(edits, diagonal).first;
      const position i = reach(edits - 1, from);
      script.emplace_back(from < diagonal ? no_index : in_a(i),
                          from > diagonal ? no_index : in_b(i + from));
      diagonal = from;
    }
    for (const auto& [i, j] : script | std::views::reverse) edit(i, j);
  }

  index_range a_;
  index_range b_;
  position_test same_;
  position ours_;
  position theirs_;
  std::vector<position> reach_;  // For each round, its diagonals.
};

void align_by(index_range a, index_range b, position_test same, position_visitor edit) {
  for (; !a.empty() && !b.empty() && same(a.first, b.first); ++a.first, ++b.first) {
  }
  if (a.size() == 1 && b.size() == 1) return edit(a.first, b.first);
  for (; !a.empty() && !b.empty() && same(a.last - 1, b.last - 1); --a.last, --b.last) {
  }

  const std::size_t paired = std::min(a.size(), b.size());
  std::vector<std::size_t> differing;
  for (std::size_t i = 0; i < paired; ++i) {
    if (i == 0 || !same(a.first + i, b.first + i)) differing.push_back(i);
  }
  const auto by_position =
      static_cast<std::ptrdiff_t>(differing.size() + std::max(a.size(), b.size()) - paired);
  if (paired != 0 &&
      edit_search(a, b, same).run(std::min(by_position - 1, edit_search::most_edits), edit))
    return;

  for (const std::size_t i : differing) edit(a.first + i, b.first + i);
  for (std::size_t i = a.first + paired; i < a.last; ++i) edit(i, no_index);
  for (std::size_t j = b.first + paired; j < b.last; ++j) edit(no_index, j);
}

}  // namespace

void align(index_range a, index_range b, position_test shared, position_test same,
           position_visitor edit) {
  // The run of adjacent edits that is being gathered.
  index_range from = {a.first, a.first};
  index_range to = {b.first, b.first};
  const auto flush = [&] {
    if (from.size() == 1 && to.size() == 1) return edit(from.first, to.first);
    align_by(from, to, same, edit);
  };
  align_by(a, b, shared, [&](std::size_t i, std::size_t j) {
    if (const std::size_t skipped = i != no_index ? i - from.last : j - to.last; skipped != 0) {
      flush();
      from.first = from.last += skipped;
      to.first = to.last += skipped;
    }
    from.last += i != no_index ? 1 : 0;
    to.last += j != no_index ? 1 : 0;
  });
  flush();
}

}  // namespace firn::detail
