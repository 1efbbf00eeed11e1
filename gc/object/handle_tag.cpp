// Gives a number to each offset of a base class that is too large for a handle's tag.

#include <firn/gc/object/errors.h>
#include <firn/gc/object/handle_tag.h>

#include <atomic>

namespace firn::detail::handle_tag {

constinit std::array<std::size_t, first_large> large_offsets{};

std::size_t number_large_offset(std::size_t offset) noexcept {
  for (std::size_t number = 0; number < large_offsets.size(); ++number) {
    const std::atomic_ref entry(large_offsets[number]);
    std::size_t seen = entry.load();
    if ((seen == 0 && entry.compare_exchange_strong(seen, offset)) || seen == offset) return number;
  }
  fatal("base classes lie at more than 16,384 different offsets of over 16 KiB");
}

}  // namespace firn::detail::handle_tag
