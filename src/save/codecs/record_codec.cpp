// Checks that `FIRN_FIELDS` leaves out no member, and gives each field a name of its own.
//
// A member that is left out shows as a gap that neither padding nor a pointer to a virtual table
// explains. So one that fits where padding could be goes unnoticed.

#include <absl/strings/str_cat.h>
#include <firn/src/save/codecs/record_codec.h>

#include <algorithm>
#include <cstring>
#include <map>

namespace firn::detail::saving {

bool covers(std::vector<member_span> members, extent whole, std::size_t alignment,
            bool is_polymorphic) {
  const auto word_at = [&](std::size_t offset) {
    word found = 0;
    std::memcpy(&found, reinterpret_cast<const std::byte*>(whole.start) + offset, sizeof(word));
    return found;
  };
  // The virtual tables for all bases of one class lie together.
  const auto is_table_pointer = [&](std::size_t offset) {
    return is_polymorphic && word_at(offset) - word_at(0) < word{1} << 14U;
  };

  std::ranges::sort(members, {}, &member_span::offset);
  members.push_back({whole.size, 0, alignment});
  std::size_t end = 0;
  std::size_t widest = 1;  // Padding at the end of a base, or before one, may be as wide as this.
  for (const member_span& each : members) widest = std::max(widest, each.alignment);
  for (const member_span& each : members) {
    if (each.offset > whole.size) return false;
    while (round_up(end, sizeof(word)) + sizeof(word) <= each.offset &&
           is_table_pointer(round_up(end, sizeof(word))))
      end = round_up(end, sizeof(word)) + sizeof(word);
    if (each.offset > round_up(end, each.alignment) && each.offset != round_up(end, widest))
      return false;
    end = std::max(end, each.offset + each.size);
  }
  return true;
}

absl::Status unlisted_members(type_token type) {
  return absl::FailedPreconditionError(
      absl::StrCat("has a ", readable_name(type.name()),
                   ", which has members that its FIRN_FIELDS does not list, and that would be "
                   "lost. List them all, or "
                   "specialise firn::save_converter for it"));
}

void make_names_unique(std::vector<descriptor::part>& fields) {
  std::map<std::string, int> uses;
  for (descriptor::part& each : fields) {
    if (const int count = ++uses[each.name]; count > 1 || each.name.empty())
      absl::StrAppend(&each.name, "#", count);
  }
}

}  // namespace firn::detail::saving
