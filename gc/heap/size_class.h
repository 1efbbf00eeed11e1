// The sizes of the pool's blocks.

#ifndef FIRN_GC_HEAP_SIZE_CLASS_H_
#define FIRN_GC_HEAP_SIZE_CLASS_H_

#include <firn/gc/platform/compiler.h>

#include <cstddef>

namespace firn::detail {

// Blocks come in steps of 16 bytes up to 1 KiB, then of 128 up to 2 KiB. A block is aligned to
// every power of two that divides its size, so a request is first rounded up to its alignment.
inline constexpr std::size_t fine_step = 16;
inline constexpr std::size_t fine_limit = 1024;
inline constexpr std::size_t coarse_step = 128;
inline constexpr std::size_t largest_pooled = 2048;

[[nodiscard]] constexpr std::size_t round_up(std::size_t size, std::size_t power_of_two) noexcept {
  return (size + power_of_two - 1) & ~(power_of_two - 1);
}

/// The class of a request for `0 < size <= largest_pooled` bytes.
[[nodiscard]] constexpr std::size_t size_class(std::size_t size) noexcept {
  return size <= fine_limit ? (size - 1) / fine_step
                            : (fine_limit / fine_step) + ((size - fine_limit - 1) / coarse_step);
}

[[nodiscard]] constexpr std::size_t block_size(std::size_t index) noexcept {
  constexpr std::size_t fine_classes = fine_limit / fine_step;
  return index < fine_classes ? (index + 1) * fine_step
                              : fine_limit + ((index - fine_classes + 1) * coarse_step);
}

inline constexpr std::size_t size_classes = size_class(largest_pooled) + 1;

/// The bytes that a request for `size` really takes.
[[nodiscard]] constexpr std::size_t granted_size(std::size_t size) noexcept {
  return size <= largest_pooled ? block_size(size_class(size)) : size;
}

}  // namespace firn::detail

#endif  // FIRN_GC_HEAP_SIZE_CLASS_H_
