// Spells a cycle as "a -> b -> a". Of a long one, it shows the first keys and counts the rest.

#include <firn/collections/digraph/cycle_error.h>

#include <algorithm>
#include <sstream>

namespace firn::detail {

std::string describe_cycle(std::size_t length,
                           absl::FunctionRef<void(std::ostream&, std::size_t)> print) {
  constexpr std::size_t most_shown = 20;
  std::ostringstream out;
  out.exceptions(std::ios::badbit);
  out << "firn::dag: this would be a cycle: ";
  for (std::size_t i = 0; i < std::min(length, most_shown); ++i) {
    print(out, i);
    out << " -> ";
  }
  if (length > most_shown) out << "(" << length - most_shown << " more) -> ";
  print(out, 0);
  return std::move(out).str();
}

}  // namespace firn::detail
