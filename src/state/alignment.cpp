// After Esko Ukkonen, "Algorithms for Approximate String Matching". Positions `i` and `j` in the
// two sequences lie on the diagonal `j - i`. Round `d` finds how far `d` edits get along each
// diagonal.

#include <firn/src/state/alignment.h>

#include <algorithm>
#include <cstdlib>
#include <utility>
#include <vector>

namespace firn::detail {
namespace {

using edit_script = std::vector<std::pair<std::size_t, std::size_t>>;

class edit_search {
  using position = std::ptrdiff_t;

 public:
  edit_search(index_range& a, index_range& b, position_test same)
      : a_(a),
        b_(b),
        same_(same),
        ours_(static_cast<position>(a.size())),
        theirs_(static_cast<position>(b.size())) {}

  /// Adds at most `limit` edits, and takes what they deal with off the ranges. Does nothing, and
  /// returns false, if they neither reach the end nor match as many elements as they change.
  bool advance(std::size_t limit, edit_script& script) {
    const position last = std::min(static_cast<position>(limit), most_edits);
    const position goal = theirs_ - ours_;
    reach_.push_back(slide(0, 0));
    position edits = 0;
    while (edits < last && reach(edits, goal) != ours_) {
      ++edits;
      for (position diagonal = -edits; diagonal <= edits; ++diagonal)
        reach_.push_back(slide(best_entry(edits, diagonal).second, diagonal));
    }
    position best = goal;
    if (reach(edits, goal) != ours_) {
      const auto progress = [&](position diagonal) {
        return std::min(diagonal, position{0}) + reach(edits, diagonal);
      };
      best = 0;
      for (position diagonal = -edits; diagonal <= edits; ++diagonal) {
        if (progress(diagonal) > progress(best)) best = diagonal;
      }
      if (edits < most_edits || progress(best) < 2 * edits) return false;
    }
    trace_back(edits, best, script);
    a_.first = in_a(reach(edits, best));
    b_.first = in_b(reach(edits, best) + best);
    return true;
  }

 private:
  static constexpr position most_edits = 64;
  static constexpr position nowhere = -2;

  [[nodiscard]] std::size_t in_a(position i) const {
    return a_.first + static_cast<std::size_t>(i);
  }
  [[nodiscard]] std::size_t in_b(position j) const {
    return b_.first + static_cast<std::size_t>(j);
  }

  [[nodiscard]] position slide(position i, position diagonal) const {
    while (i >= 0 && i < ours_ && i + diagonal < theirs_ && same_(in_a(i), in_b(i + diagonal))) ++i;
    return i;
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

  void trace_back(position edits, position diagonal, edit_script& script) const {
    const auto earlier = static_cast<position>(script.size());
    for (; edits > 0; --edits) {
      const position from = best_entry(edits, diagonal).first;
      const position i = reach(edits - 1, from);
      script.emplace_back(from < diagonal ? no_index : in_a(i),
                          from > diagonal ? no_index : in_b(i + from));
      diagonal = from;
    }
    std::reverse(script.begin() + earlier, script.end());
  }

  index_range& a_;
  index_range& b_;
  position_test same_;
  position ours_;
  position theirs_;
  std::vector<position> reach_;  // For each round, its diagonals.
};

void pair_by_position(index_range a, index_range b, position_test same, edit_script& script) {
  for (; !a.empty() && !b.empty(); ++a.first, ++b.first) {
    if (!same(a.first, b.first)) script.emplace_back(a.first, b.first);
  }
  for (; !a.empty(); ++a.first) script.emplace_back(a.first, no_index);
  for (; !b.empty(); ++b.first) script.emplace_back(no_index, b.first);
}

edit_script edits_between(index_range a, index_range b, position_test same) {
  for (; !a.empty() && !b.empty() && same(a.first, b.first); ++a.first, ++b.first) {
  }
  for (; !a.empty() && !b.empty() && same(a.last - 1, b.last - 1); --a.last, --b.last) {
  }
  edit_script plain;
  pair_by_position(a, b, same, plain);

  edit_script found;
  while (!a.empty() && !b.empty() && found.size() + 1 < plain.size() &&
         edit_search(a, b, same).advance(plain.size() - found.size() - 1, found)) {
  }
  if (found.empty()) return plain;
  pair_by_position(a, b, same, found);
  return found.size() < plain.size() ? std::move(found) : std::move(plain);
}

/// Calls `on_match` for each run of elements that the edits leave alone, and `on_edit` for each
/// edit.
void follow_script(index_range a, index_range b, const edit_script& script,
                   absl::FunctionRef<void(index_range, index_range)> on_match,
                   position_visitor on_edit) {
  for (const auto& [i, j] : script) {
    const std::size_t kept = i != no_index ? i - a.first : j - b.first;
    if (kept != 0) on_match({a.first, a.first + kept}, {b.first, b.first + kept});
    on_edit(i, j);
    a.first += kept + (i != no_index ? 1 : 0);
    b.first += kept + (j != no_index ? 1 : 0);
  }
  on_match(a, b);
}

}  // namespace

void align(index_range a, index_range b, position_test shared, position_test alike,
           position_visitor visit) {
  const auto visit_pairs = [visit](index_range x, index_range y) {
    for (; !x.empty(); ++x.first, ++y.first) visit(x.first, y.first);
  };
  // A run of adjacent edits ends where shared elements begin.
  follow_script(
      a, b, edits_between(a, b, shared),
      [&](index_range x, index_range y) {
        const index_range from = {std::exchange(a.first, x.last), x.first};
        const index_range to = {std::exchange(b.first, y.last), y.first};
        if (from.size() == 1 && to.size() == 1) return visit_pairs(from, to);
        follow_script(from, to, edits_between(from, to, alike), visit_pairs, visit);
      },
      [](std::size_t /*i*/, std::size_t /*j*/) {});
}

}  // namespace firn::detail
