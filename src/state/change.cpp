// The members of `change` that depend on no type.

#include <firn/changes.h>

#include <array>
#include <ostream>

namespace firn {

std::string change::path() const {
  std::string text;
  for (const detail::stop& each : trail_) {
    if (each.spell != nullptr) each.spell(text, each, kind() == change_kind::removed);
  }
  return text;
}

std::optional<std::size_t> change::index() const noexcept {
  for (const detail::stop& each : trail_ | std::views::reverse) {
    if (each.is_indexed)
      return kind() == change_kind::removed ? each.index_before : each.index_after;
  }
  return std::nullopt;
}

std::ostream& operator<<(std::ostream& out, const change& self) {
  constexpr std::array names = {"added ", "removed ", "changed "};
  return out << names[static_cast<std::size_t>(self.kind())] << self.path();
}

}  // namespace firn
