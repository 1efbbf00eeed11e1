// Decides whether the listed members of a class leave room for any other, from their offsets.

#include <firn/gc/describe/members.h>
#include <firn/gc/heap/size_class.h>

#include <algorithm>
#include <cstring>

namespace firn::detail {

coverage coverage_by(std::span<member_span> members, member_span whole,
                     absl::FunctionRef<bool(std::size_t)> is_table) noexcept {
  constexpr std::size_t pointer = sizeof(std::uintptr_t);
  std::size_t end = 0;
  std::size_t covered = 0;
  const auto pass_tables_before = [&](std::size_t limit) {
    for (; round_up(end, pointer) < limit && is_table(round_up(end, pointer)); covered += pointer)
      end = round_up(end, pointer) + pointer;
  };
  std::ranges::sort(members, {}, &member_span::offset);
  for (const member_span& each : members) {
    pass_tables_before(each.offset);
    if (each.offset != round_up(end, each.alignment)) return coverage::part;
    end = each.offset + each.size;
    covered += each.size;
  }
  pass_tables_before(whole.size);
  if (round_up(end, whole.alignment) != whole.size) return coverage::part;
  return covered == whole.size ? coverage::complete : coverage::padded;
}

bool same_bytes(extent a, extent b) noexcept {
  return std::memcmp(reinterpret_cast<const std::byte*>(a.start),
                     reinterpret_cast<const std::byte*>(b.start), a.size) == 0;
}

}  // namespace firn::detail
