#include <firn/gc/fields/members.h>
#include <firn/gc/heap/size_class.h>

#include <algorithm>
#include <cstring>

namespace firn::detail {

coverage coverage_by(std::span<member_span> members, member_span whole) noexcept {
  std::ranges::sort(members, {}, &member_span::offset);
  std::size_t end = whole.offset;
  std::size_t covered = whole.offset;
  for (const member_span& each : members) {
    if (each.offset != round_up(end, each.alignment)) return coverage::part;
    end = each.offset + each.size;
    covered += each.size;
  }
  if (round_up(end, whole.alignment) != whole.size) return coverage::part;
  return covered == whole.size ? coverage::complete : coverage::padded;
}

bool same_bytes(extent a, extent b) noexcept {
  return std::memcmp(reinterpret_cast<const std::byte*>(a.start),
                     reinterpret_cast<const std::byte*>(b.start), a.size) == 0;
}

}  // namespace firn::detail
