// Picks the name that is the fewest edits away. It asks "did you mean" only if those are at most
// half the length of the longer name.

#include <absl/strings/ascii.h>
#include <firn/src/config/nearest.h>

#include <algorithm>
#include <numeric>
#include <vector>

namespace firn::detail {

namespace {

/// The fewest letters to add, drop, change or swap with a neighbour, whatever their case.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  const auto alike = [&](std::size_t i, std::size_t j) {
    return absl::ascii_tolower(static_cast<unsigned char>(a[i - 1])) ==
           absl::ascii_tolower(static_cast<unsigned char>(b[j - 1]));
  };
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> last(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(last.begin(), last.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({last[j] + 1, row[j - 1] + 1, last[j - 1] + (alike(i, j) ? 0 : 1)});
      if (i > 1 && j > 1 && alike(i, j - 1) && alike(i - 1, j))
        row[j] = std::min(row[j], older[j - 2] + 1);
    }
    older.swap(last);
    last.swap(row);
  }
  return last.back();
}

}  // namespace

std::string suggestion(std::string_view typed, std::span<const std::string_view> known) {
  if (known.empty()) return "";
  const auto distance = [&](std::string_view name) {
    return edit_distance(typed.substr(0, 200), name);
  };
  const std::string nearest(*std::ranges::min_element(known, {}, distance));
  return 2 * distance(nearest) <= std::max(typed.size(), nearest.size())
             ? "; did you mean " + nearest + "?"
             : "; the nearest is " + nearest;
}

}  // namespace firn::detail
