// Decides whether the listed members of a class leave room for any other, from their offsets.

#include <firn/gc/describe/members.h>
#include <firn/gc/heap/size_class.h>

#include <algorithm>
#include <cstring>

namespace firn::detail {

namespace {

/// Where bit-fields lie is not known, but they take no more room than their types would.
coverage coverage_by_sizes(std::span<const member_span> members, std::size_t end, extent whole,
                           std::size_t alignment) noexcept {
  for (const member_span& each : members)
    end = round_up(end, std::min(each.alignment, alignment)) + each.size;
  return round_up(end, alignment) >= whole.size ? coverage::padded : coverage::part;
}

}  // namespace

coverage coverage_by(std::span<member_span> members, extent whole, std::size_t alignment,
                     bool is_polymorphic) noexcept {
  constexpr std::size_t pointer = sizeof(std::uintptr_t);
  if (std::ranges::count(members, member_span::nowhere, &member_span::offset) != 0)
    return coverage_by_sizes(members, is_polymorphic ? pointer : 0, whole, alignment);

  const auto pointer_at = [&](std::size_t offset) {
    std::uintptr_t found = 0;
    std::memcpy(&found, reinterpret_cast<const std::byte*>(whole.start) + offset, pointer);
    return found;
  };
  std::size_t end = 0;
  std::size_t covered = 0;
  coverage found = coverage::complete;
  const auto pass = [&](member_span next) {
    // The virtual tables for all bases of one class lie together.
    for (;
         is_polymorphic && round_up(end, pointer) + pointer <= std::min(next.offset, whole.size) &&
         pointer_at(round_up(end, pointer)) - pointer_at(0) < std::uintptr_t{1} << 14U;
         covered += pointer)
      end = round_up(end, pointer) + pointer;
    if (next.offset != round_up(end, next.alignment)) {
      const bool is_explained =
          next.offset < round_up(end, next.alignment) || next.offset == round_up(end, alignment);
      found = std::min(found, is_explained ? coverage::doubtful : coverage::part);
    }
    end = std::max(end, next.offset + next.size);
    covered += next.size;
  };
  std::ranges::sort(members, {}, &member_span::offset);
  std::ranges::for_each(members, pass);
  pass({whole.size, 0, alignment});
  if (!members.empty() && members.back().offset >= whole.size) return coverage::part;
  return std::min(found, covered == whole.size ? coverage::complete : coverage::padded);
}

bool same_bytes(extent a, extent b) noexcept {
  return std::memcmp(reinterpret_cast<const std::byte*>(a.start),
                     reinterpret_cast<const std::byte*>(b.start), a.size) == 0;
}

}  // namespace firn::detail
