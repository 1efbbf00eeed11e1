// The smallest parts of the format: bytes and variable-length numbers. See docs/format.md.
//
// Compiled code that finds a fault throws `failure`, and `guarded` turns that into a status. Code
// in headers may be built without exceptions, so none may pass through it; see scratch.h.

#ifndef FIRN_SRC_SAVE_FORMAT_BYTES_H_
#define FIRN_SRC_SAVE_FORMAT_BYTES_H_

#include <absl/status/status.h>
#include <firn/gc/platform/compiler.h>

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <utility>

namespace firn::detail::saving {

struct failure {
  absl::Status status;
};

[[nodiscard]] absl::Status damage(const char* why);

[[noreturn]] void fail(absl::Status status);
[[noreturn]] void fail_damaged(const char* why);

[[nodiscard]] std::uint64_t checksum(std::string_view bytes, std::uint64_t seed = 0) noexcept;

/// Small numbers of either sign become small ones.
[[nodiscard]] constexpr std::uint64_t zigzag(std::int64_t number) noexcept {
  return (static_cast<std::uint64_t>(number) << 1U) ^ static_cast<std::uint64_t>(number >> 63);
}
[[nodiscard]] constexpr std::int64_t unzigzag(std::uint64_t number) noexcept {
  return static_cast<std::int64_t>((number >> 1U) ^ (0 - (number & 1U)));
}

[[nodiscard]] constexpr unsigned varint_size(std::uint64_t number) noexcept {
  return std::min((static_cast<unsigned>(std::bit_width(number | 1U)) + 6) / 7, 9U);
}

inline constexpr bool is_lowest_first = std::endian::native == std::endian::little;

/// Takes the faults of reads in compiled code.
struct throwing {
  [[noreturn]] static void damaged(const char* why) { fail_damaged(why); }
};

/// A read that fails tells `faults`. If that returns, the result is zero or empty.
class byte_reader {
 public:
  byte_reader() = default;
  explicit byte_reader(std::string_view bytes) noexcept
      : at_(bytes.data()), end_(bytes.data() + bytes.size()) {}

  [[nodiscard]] std::size_t left() const noexcept { return static_cast<std::size_t>(end_ - at_); }
  [[nodiscard]] std::string_view rest() const noexcept { return {at_, left()}; }

  template <class Faults = throwing>
  std::string_view bytes(std::uint64_t count, Faults&& faults = {}) {
    if (count > left()) return faults.damaged("it ends too early"), std::string_view("");
    return {std::exchange(at_, at_ + count), count};
  }

  template <class Faults = throwing>
  std::uint8_t byte(Faults&& faults = {}) {
    if (at_ == end_) return faults.damaged("it ends too early"), 0;
    return static_cast<std::uint8_t>(*at_++);
  }

  template <class Faults = throwing>
  bool flag(Faults&& faults = {}) {
    const std::uint8_t read = byte(faults);
    if (read > 1) faults.damaged("a flag is neither 0 nor 1");
    return read == 1;
  }

  /// From 1 to 8 bytes, the lowest first.
  template <class Faults = throwing>
  [[FIRN_DETAIL_INLINE]] std::uint64_t fixed(std::size_t count, Faults&& faults = {}) {
    std::uint64_t number = 0;
    if (is_lowest_first && left() >= 8) {
      std::memcpy(&number, std::exchange(at_, at_ + count), 8);
      return number & (~std::uint64_t{0} >> (64 - (8 * count)));
    }
    const std::string_view all = bytes(count, faults);
    for (std::size_t i = 0; i < all.size(); ++i)
      number |= std::uint64_t{static_cast<std::uint8_t>(all[i])} << (8 * i);
    return number;
  }

  /// The leading ones of the first byte count the bytes that follow.
  template <class Faults = throwing>
  [[FIRN_DETAIL_INLINE]] std::uint64_t varint(Faults&& faults = {}) {
    const std::uint8_t first = byte(faults);
    if (first < 0x80) return first;
    if (first == 0xff) return fixed(8, faults);
    const auto more = static_cast<unsigned>(std::countl_one(first));
    if (more > left()) return faults.damaged("it ends too early"), 0;
    return (fixed(more, faults) << (7 - more)) | (first & (0x7fU >> more));
  }

  template <class Faults = throwing>
  [[FIRN_DETAIL_INLINE]] std::string_view text(Faults&& faults = {}) {
    return bytes(varint(faults), faults);
  }

  /// How many values follow. Each takes a byte at least, so a count cannot claim much memory.
  template <class Faults = throwing>
  std::size_t count(Faults&& faults = {}) {
    const std::uint64_t claimed = varint(faults);
    if (claimed > left()) return faults.damaged("a count is larger than the data"), 0;
    return claimed;
  }

 private:
  const char* at_ = nullptr;
  const char* end_ = nullptr;
};

class byte_writer {
 public:
  [[nodiscard]] std::size_t size() const noexcept { return size_; }
  [[nodiscard]] std::string_view view(std::size_t from = 0) const noexcept {
    return {buffer_.data() + from, size_ - from};
  }
  void truncate(std::size_t size) noexcept { size_ = size; }

  [[nodiscard]] std::string take() && {
    buffer_.resize(size_);
    return std::move(buffer_);
  }

  void bytes(std::string_view all) {
    if (!all.empty()) std::memcpy(room(all.size()), all.data(), all.size());
    size_ += all.size();
  }
  void byte(unsigned number) {
    *room(1) = static_cast<char>(number);
    ++size_;
  }

  void fixed(std::uint64_t number, std::size_t count) {
    put_word(room(8), number);
    size_ += count;
  }

  [[FIRN_DETAIL_INLINE]] void varint(std::uint64_t number) {
    if (number < 0x80) return byte(static_cast<unsigned>(number));
    char* at = room(9);
    const unsigned more = varint_size(number) - 1;
    size_ += more + 1;
    *at = static_cast<char>((0xff00U >> more) | (number & (0x7fU >> more)));
    put_word(at + 1, more == 8 ? number : number >> (7 - more));
  }

  void text(std::string_view all) {
    varint(all.size());
    bytes(all);
  }

 private:
  static void put_word(char* at, std::uint64_t number) noexcept {
    if constexpr (is_lowest_first) {
      std::memcpy(at, &number, 8);
    } else {
      for (std::size_t i = 0; i < 8; ++i) at[i] = static_cast<char>(number >> (8 * i));
    }
  }

  char* room(std::size_t count) {
    if (count > buffer_.size() - size_) [[unlikely]]
      grow(count);
    return buffer_.data() + size_;
  }
  void grow(std::size_t count);

  std::string buffer_;
  std::size_t size_ = 0;
};

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_SAVE_FORMAT_BYTES_H_
