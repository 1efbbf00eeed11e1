// Where the elements of each child of a relaxed branch end.
//
//     0 | end 0 | end 1 | ... | end 31
//
// All 32 are there, and those past the last child repeat its end. So finding a child, or moving the
// ends, is a few vector instructions with no loop to mispredict. They have 16 bits each just above
// the leaves, 64 in branches so high that they could hold 2^31 elements, and 32 in between.

#ifndef FIRN_COLLECTIONS_TREE_ENDS_H_
#define FIRN_COLLECTIONS_TREE_ENDS_H_

#include <firn/gc/object/header.h>

#include <array>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

namespace firn::detail {

inline constexpr std::size_t widest_branch = 32;

constexpr std::size_t vector_bytes = FIRN_DETAIL_LANE_BYTES;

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
    const End* FIRN_DETAIL_RESTRICT mask = step_up.data() + widest_branch - slot;
    End* FIRN_DETAIL_RESTRICT each = all + lead;
    for (std::size_t i = 0; i < widest_branch; ++i)
      each[i] = static_cast<End>(each[i] + (static_cast<End>(growth) & mask[i]));
  }

  /// The child that holds `index`.
  [[nodiscard, FIRN_DETAIL_INLINE]] std::size_t slot_for(std::size_t index) const noexcept {
    const auto wanted = static_cast<End>(index);
#ifdef FIRN_DETAIL_X86
    if constexpr (sizeof(End) <= 4) {
      const auto later = [&](std::size_t part) {
        lanes some;
        std::memcpy(&some, &all[lead + (part * vector_bytes / sizeof(End))], sizeof(some));
        return some > wanted;
      };
      const auto as_shorts = [&](std::size_t part) {
        if constexpr (sizeof(End) == 2) {
          return later(part);
        } else {
          return FIRN_DETAIL_X86(packssdw)(later(2 * part), later((2 * part) + 1));
        }
      };
      const auto as_bits = [&](std::size_t part) {
        return static_cast<std::uint32_t>(FIRN_DETAIL_X86(pmovmskb)(
            FIRN_DETAIL_X86(packsswb)(as_shorts(2 * part), as_shorts((2 * part) + 1))));
      };
      // Wide packs shuffle the lanes, which does not change their number.
      if constexpr (vector_bytes == 32)
        return static_cast<std::size_t>(std::popcount(~as_bits(0)));
      else
        return static_cast<std::size_t>(std::countr_zero(as_bits(0) | (as_bits(1) << 16U)));
    }
#endif
    std::size_t earlier = 0;
    for (std::size_t i = 0; i < widest_branch; ++i) earlier += all[lead + i] <= wanted ? 1 : 0;
    return earlier;
  }

  using lanes [[FIRN_DETAIL_LANES(vector_bytes)]] = End;

  /// `widest_branch` zeros, and as many masks of ones.
  static constexpr auto step_up = [] {
    std::array<End, 2 * widest_branch> masks{};
    for (std::size_t i = widest_branch; i < masks.size(); ++i) masks[i] = -1;
    return masks;
  }();

  End all[lead + widest_branch];
};

#undef FIRN_DETAIL_X86

using short_ends = ends<std::int16_t>;
using narrow_ends = ends<std::int32_t>;
using wide_ends = ends<std::int64_t>;

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_TREE_ENDS_H_
