// Throws failures, grows a writer's buffer, and computes the checksum, which is XXH3 of 64 bits.

#include <absl/strings/str_cat.h>
#include <firn/src/save/format/bytes.h>

#include <algorithm>

// Every function is then static, so no symbol can clash with a program's own xxHash.
#define XXH_INLINE_ALL
#include <xxhash.h>

namespace firn::detail::saving {

void fail(absl::Status status) { throw failure{std::move(status)}; }

absl::Status damage(const char* why) {
  return absl::DataLossError(absl::StrCat("is damaged: ", why));
}

void fail_damaged(const char* why) { fail(damage(why)); }

std::uint64_t checksum(std::string_view bytes, std::uint64_t seed) noexcept {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
}

void byte_writer::grow(std::size_t count) {
  // Capacity doubles, but only the next stretch is zeroed, while it is about to be in the cache.
  constexpr std::size_t stretch = std::size_t{1} << 16U;
  const std::size_t wanted = size_ + count + std::min(size_ + 64, stretch);
  if (wanted > buffer_.capacity()) buffer_.reserve(2 * wanted);
  buffer_.resize(wanted);
}

}  // namespace firn::detail::saving
