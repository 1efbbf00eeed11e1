/// \file
/// `byte_size`: a field of a config that is written with a unit.

#ifndef FIRN_BYTE_SIZE_H_
#define FIRN_BYTE_SIZE_H_

#include <firn/gc/describe/shape.h>

#include <compare>
#include <cstdint>

namespace firn {

/// Converts from a number, or from a text such as "512 MiB" or "1.5GB". The units are B; kB, MB,
/// GB, TB, PB and EB, in powers of 1,000; and KiB and so on, in powers of 1,024.
struct byte_size {
  std::uint64_t bytes = 0;

  friend auto operator<=>(const byte_size&, const byte_size&) = default;
};

template <>
inline constexpr detail::shape detail::own_shape<byte_size> = detail::shape::converted;

template <>
struct detail::standard_description<byte_size> : exactly_compared {
  static std::uint64_t to(byte_size size) noexcept { return size.bytes; }
  static byte_size from(std::uint64_t bytes) noexcept { return {bytes}; }
};

}  // namespace firn

#endif  // FIRN_BYTE_SIZE_H_
