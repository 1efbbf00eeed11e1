// Chooses the seed, and hashes long runs of bytes. Threads that choose at once all get the seed
// that was stored first.

#include <firn/collections/nodes/hashing.h>

#include <chrono>
#include <cstdlib>
#include <exception>
#include <random>

namespace firn::detail {

constinit std::atomic<word> chosen_seed = 0;

namespace {

word random_word() noexcept {
  word bits = reinterpret_cast<word>(&chosen_seed) ^
              static_cast<word>(std::chrono::system_clock::now().time_since_epoch().count());
  try {
    std::random_device device;
    bits ^= (word{device()} << 32U) | device();
  } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): the clock will do
  }
  return bits;
}

}  // namespace

word choose_seed() noexcept {
  const char* text = std::getenv("FIRN_HASH_SEED");  // NOLINT(concurrency-mt-unsafe)
  const word source =
      text != nullptr && *text != '\0'
          ? mix_bytes(std::strlen(text), reinterpret_cast<const unsigned char*>(text),
                      std::strlen(text))
          : random_word();
  word earlier = 0;
  const word seed = mix(source + 1) | 1U;
  return chosen_seed.compare_exchange_strong(earlier, seed) ? seed : earlier;
}

word mix_long(word state, const unsigned char* bytes, std::size_t size) noexcept {
  if (size > piece_size) {
    for (; size > piece_size; size -= piece_size, bytes += piece_size)
      state = mix_long(state, bytes, piece_size);
    return mix_bytes(state, bytes, size);
  }
  for (const unsigned char* at = bytes; at + 32 < bytes + size; at += 32)
    state = mix_bytes(state, at, 32);
  return mix_bytes(state, bytes + size - 32, 32);
}

}  // namespace firn::detail
