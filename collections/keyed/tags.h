// One byte of each entry's hash, so that a look-up compares hardly any key but the right one.

#ifndef FIRN_COLLECTIONS_KEYED_TAGS_H_
#define FIRN_COLLECTIONS_KEYED_TAGS_H_

#include <firn/gc/platform/compiler.h>

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace firn::detail {

/// The tags of a bucket's first 32 entries, then zeros. No tag is zero.
struct tags {
  static constexpr std::size_t count = 32;

  std::uint8_t bytes[count];

  [[nodiscard]] static std::uint8_t of(std::uint64_t hash) noexcept {
    const auto low = static_cast<std::uint8_t>(hash);
    return low != 0 ? low : 1;
  }

  /// Bit i says whether byte i is `tag`.
  [[nodiscard]] std::uint32_t match(std::uint8_t tag) const noexcept {
#ifdef FIRN_DETAIL_TOP_BITS
    using lanes [[FIRN_DETAIL_LANES(count / 2)]] = char;
    const auto half = [&](std::size_t from) {
      lanes have;
      std::memcpy(&have, &bytes[from], sizeof have);
      return static_cast<std::uint32_t>(
          FIRN_DETAIL_TOP_BITS(reinterpret_cast<lanes>(have == static_cast<char>(tag))));
    };
    return half(0) | (half(count / 2) << (count / 2));
#else
    return match_portably(tag);
#endif
  }

  /// The same, eight bytes at a time in ordinary registers.
  [[nodiscard]] std::uint32_t match_portably(std::uint8_t tag) const noexcept {
    constexpr std::uint64_t ones = 0x0101010101010101;
    constexpr std::uint64_t low_bits = ones * 0x7f;
    constexpr std::uint64_t gather = 0x0102040810204080;  // Takes bit 8i to bit 56 + i.
    std::uint32_t matches = 0;
    for (std::size_t from = 0; from < count; from += 8) {
      std::uint64_t group = 0;
      std::memcpy(&group, &bytes[from], sizeof(group));
      if constexpr (std::endian::native == std::endian::big) group = reverse_bytes(group);
      group ^= ones * tag;
      const std::uint64_t zero = ~(((group & low_bits) + low_bits) | group | low_bits) >> 7U;
      matches |= static_cast<std::uint32_t>((zero * gather) >> 56U) << from;
    }
    return matches;
  }
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_KEYED_TAGS_H_
