// Hashes whatever `absl::Hash` can, with a seed that is Firn's own. Abseil's is an address, so two
// libraries that each link it statically would not find each other's keys.

#ifndef FIRN_COLLECTIONS_NODES_HASHING_H_
#define FIRN_COLLECTIONS_NODES_HASHING_H_

#include <absl/hash/hash.h>
#include <firn/gc/object/header.h>

#include <atomic>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>
#include <utility>

namespace firn::detail {

/// Zero until it is chosen.
extern constinit std::atomic<word> chosen_seed;

/// From `FIRN_HASH_SEED` in the environment, or else at random.
[[nodiscard]] word choose_seed() noexcept;

[[nodiscard]] inline word hash_seed() noexcept {
  const word seed = chosen_seed.load(std::memory_order_relaxed);
  if (seed == 0) [[unlikely]]
    return choose_seed();
  return seed;
}

[[nodiscard]] inline word mix(word a, word b = 0x9e3779b97f4a7c15) noexcept {
  return folded_product(a, b);
}

template <class Word>
[[nodiscard]] word load_bytes(const unsigned char* bytes) noexcept {
  Word value = 0;
  std::memcpy(&value, bytes, sizeof(Word));
  return value;
}

/// Takes in two words. Both factors depend on the state, so no input zeroes one for every seed.
[[nodiscard]] inline word mix_pair(word state, const unsigned char* a,
                                   const unsigned char* b) noexcept {
  return mix(state ^ load_bytes<word>(a),
             (std::rotl(state, 29) + 0xc2b2ae3d27d4eb4f) ^ load_bytes<word>(b));
}

/// Abseil passes a rope in pieces of this size, and expects the hash of the same text in a row.
inline constexpr std::size_t piece_size = absl::hash_internal::PiecewiseChunkSize();

/// For more than 32 bytes.
[[nodiscard]] word mix_long(word state, const unsigned char* bytes, std::size_t size) noexcept;

/// The size is left to the caller.
[[nodiscard]] inline word mix_bytes(word state, const unsigned char* bytes,
                                    std::size_t size) noexcept {
  const unsigned char* end = bytes + size;
  if (size > 32) return mix_long(state, bytes, size);
  if (size > 16) return mix_pair(state, bytes, bytes + 8) + mix_pair(~state, end - 16, end - 8);
  if (size > 8) return mix_pair(state, bytes, end - 8);
  if (size == 8) return mix(state + load_bytes<word>(bytes));
  if (size == 4) return mix(state + load_bytes<std::uint32_t>(bytes));
  if (size > 4)
    return mix(state +
               (load_bytes<std::uint32_t>(bytes) | (load_bytes<std::uint32_t>(end - 4) << 32U)));
  if (size == 0) return state;
  return mix(state + (word{bytes[0]} | (word{bytes[size / 2]} << 8U) | (word{end[-1]} << 16U)));
}

/// Where Abseil has a view of its own, it would leave a standard one to `std::hash`.
[[nodiscard]] inline word hash_of_text(std::string_view text) noexcept {
  const auto* bytes = reinterpret_cast<const unsigned char*>(text.data());
  return mix(mix_bytes(hash_seed(), bytes, text.size()) + text.size());
}

/// What an `AbslHashValue` is given.
class hash_state : public absl::hash_internal::HashStateBase<hash_state> {
 public:
  using HashStateBase::combine_contiguous;

  static hash_state combine_contiguous(hash_state state, const unsigned char* bytes,
                                       std::size_t size) noexcept {
    // Newer versions of Abseil leave the size to this function.
    state.value_ = mix_bytes(state.value_, bytes, size) + (size % piece_size);
    return state;
  }

  // Those versions call these two as well.
  static hash_state combine_raw(hash_state state, std::uint64_t number) noexcept {
    state.value_ = mix(state.value_ + number);
    return state;
  }
  static hash_state combine_weakly_mixed_integer(hash_state state, auto number) noexcept {
    return combine_raw(state, number.value);
  }

  template <class Combiner>
  static hash_state RunCombineUnordered(hash_state state, Combiner combiner) {
    word sum = 0;
    combiner(hash_state(), [&](hash_state& element) { sum += std::exchange(element, {}).value_; });
    return combine(state, sum);
  }

  [[nodiscard]] word value() const noexcept { return value_; }

 private:
  word value_ = hash_seed();
};

template <class... Values>
  requires(hash_state::is_hashable<Values>::value && ...)
[[nodiscard]] std::size_t hash_of_values(const Values&... values) {
  return hash_state::combine(hash_state(), values...).value();
}

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_NODES_HASHING_H_
