// The layout is that of "The Write-Ahead Log" in SQLite's description of its file format.

#include <firn/gc/platform/system.h>
#include <firn/src/store/log_check.h>

#include <array>
#include <bit>
#include <cstdio>
#include <optional>
#include <span>
#include <vector>

namespace firn::detail::saving {

namespace {

using log_words = std::span<const std::uint32_t>;
using log_pair = std::array<std::uint32_t, 2>;

std::uint32_t read_as(std::endian order, std::uint32_t stored) noexcept {
  return order == std::endian::native ? stored
                                      : static_cast<std::uint32_t>(reverse_bytes(stored) >> 32U);
}

log_pair pair_at(log_words all, std::size_t first) noexcept {
  return {read_as(std::endian::big, all[first]), read_as(std::endian::big, all[first + 1])};
}

void add_to_sum(log_pair& sum, log_words all, std::endian order) noexcept {
  for (std::size_t i = 0; i < all.size(); i += 2) {
    sum[0] += read_as(order, all[i]) + sum[1];
    sum[1] += read_as(order, all[i + 1]) + sum[0];
  }
}

/// The salt of the log, and the number of the frame at fault.
std::optional<std::pair<log_pair, std::size_t>> find_damage(const std::string& path) {
  const platform::input_file file = platform::open_to_read(path);
  const auto read = [&](std::span<std::uint32_t> words) {
    return file && std::fread(words.data(), 4, words.size(), file.get()) == words.size();
  };
  std::array<std::uint32_t, 8> head{};
  if (!read(head)) return std::nullopt;
  const std::endian order = pair_at(head, 0)[0] % 2 != 0 ? std::endian::big : std::endian::little;
  const std::uint32_t page = pair_at(head, 2)[0];
  log_pair sum = {};
  add_to_sum(sum, log_words(head).first(6), order);
  const bool has_head = sum == pair_at(head, 6);

  log_pair salt = pair_at(head, 4);
  std::optional<std::size_t> fault = has_head ? std::nullopt : std::optional(0);
  bool has_passed_a_commit = false;
  std::vector<std::uint32_t> frame(
      6 + ((std::has_single_bit(page) && page >= 512 && page <= 65536 ? page : 4096) / 4));
  for (std::size_t number = 1; read(frame); ++number) {
    if (!has_head && number == 1) salt = pair_at(frame, 2);
    const bool is_of_this_log = pair_at(frame, 2) == salt;
    const auto [page_number, pages_at_commit] = pair_at(frame, 0);
    if (fault && is_of_this_log && pages_at_commit != 0 &&
        (page_number == 1 || has_passed_a_commit))
      return std::pair(salt, *fault);
    add_to_sum(sum, log_words(frame).first(2), order);
    add_to_sum(sum, log_words(frame).subspan(6), order);
    // The frame at fault may be a torn one, whose numbers mean nothing.
    has_passed_a_commit = has_passed_a_commit || (fault && is_of_this_log && pages_at_commit != 0);
    if (!fault && (!is_of_this_log || sum != pair_at(frame, 4))) fault = number;
  }
  return std::nullopt;
}

}  // namespace

bool log_hides_commits(const std::string& path) {
  // A writer may overtake one look, but not at the same frame twice.
  const auto first = find_damage(path);
  return first && first == find_damage(path);
}

}  // namespace firn::detail::saving
