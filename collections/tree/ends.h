// Where the elements of each child of a relaxed branch end.
//
//     0 | end 0 | end 1 | ... | end 31
//
// All 32 are there, and those past the last child repeat its end. So finding a child, or moving the
// ends, is a few vector instructions with no loop to mispredict. They have 32 bits each, except in
// branches so high that they could hold 2^31 elements.

#ifndef FIRN_COLLECTIONS_TREE_ENDS_H_
#define FIRN_COLLECTIONS_TREE_ENDS_H_

#include <firn/gc/object/header.h>

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace firn::detail {

inline constexpr std::size_t widest_branch = 32;

template <std::signed_integral End>
struct alignas(header) ends {
  static constexpr std::size_t lead = alignof(header) / sizeof(End);

  [[nodiscard]] std::size_t start_of(std::size_t slot) const noexcept {
    return static_cast<std::make_unsigned_t<End>>(all[lead + slot - 1]);
  }

  void set(std::size_t slot, std::size_t end) noexcept { all[lead + slot] = static_cast<End>(end); }

  /// Follows the `set` of each of `count` children.
  void finish(std::size_t count) noexcept {
    all[lead - 1] = 0;
    for (std::size_t slot = count; slot < widest_branch; ++slot)
      all[lead + slot] = all[lead + count - 1];
  }

  /// Records that the child in `slot` grows by `growth`.
  void move(std::size_t slot, std::ptrdiff_t growth) noexcept {
    const End* __restrict mask = step_up.data() + widest_branch - slot;
    End* __restrict each = all.data() + lead;
    for (std::size_t i = 0; i < widest_branch; ++i) each[i] += static_cast<End>(growth) & mask[i];
  }

  /// The child that holds `index`.
  [[nodiscard, gnu::always_inline]] std::size_t slot_for(std::size_t index) const noexcept {
    const auto wanted = static_cast<End>(index);
#if defined(__AVX2__)
    if constexpr (sizeof(End) == 4) {
      using lanes = int __attribute__((vector_size(32)));
      const auto later = [&](std::size_t first) {
        lanes some;
        std::memcpy(&some, &all[lead + first], sizeof(some));
        return some > wanted;
      };
      const auto bytes =
          __builtin_ia32_packsswb256(__builtin_ia32_packssdw256(later(0), later(8)),
                                     __builtin_ia32_packssdw256(later(16), later(24)));
      return static_cast<std::size_t>(
          std::popcount(~static_cast<std::uint32_t>(__builtin_ia32_pmovmskb256(bytes))));
    }
#elif defined(__SSE2__)
    if constexpr (sizeof(End) == 4) {
      using lanes = int __attribute__((vector_size(16)));
      const auto later = [&](std::size_t first) {
        lanes some;
        std::memcpy(&some, &all[lead + first], sizeof(some));
        return some > wanted;
      };
      const auto half = [&](std::size_t at) {
        return static_cast<std::uint32_t>(__builtin_ia32_pmovmskb128(
            __builtin_ia32_packsswb128(__builtin_ia32_packssdw128(later(at), later(at + 4)),
                                       __builtin_ia32_packssdw128(later(at + 8), later(at + 12)))));
      };
      return static_cast<std::size_t>(std::countr_zero(half(0) | (half(16) << 16U)));
    }
#endif
    End earlier = 0;
    for (std::size_t i = 0; i < widest_branch; ++i) earlier += all[lead + i] <= wanted ? 1 : 0;
    return static_cast<std::size_t>(earlier);
  }

  /// `widest_branch` zeros, and as many masks of ones.
  static constexpr auto step_up = [] {
    std::array<End, 2 * widest_branch> masks{};
    for (std::size_t i = widest_branch; i < masks.size(); ++i) masks[i] = -1;
    return masks;
  }();

  std::array<End, lead + widest_branch> all;
};

using narrow_ends = ends<std::int32_t>;
using wide_ends = ends<std::int64_t>;

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_TREE_ENDS_H_
