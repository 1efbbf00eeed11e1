// The records of a store, as rows. One lives for one transaction. A record that the file has
// already, as its digest shows, is not written again.

#ifndef FIRN_SRC_STORE_RECORD_ROWS_H_
#define FIRN_SRC_STORE_RECORD_ROWS_H_

#include <firn/src/save/format/node_cache.h>
#include <firn/src/store/database.h>

#include <boost/unordered/unordered_flat_set.hpp>
#include <string>
#include <unordered_map>

namespace firn::detail::saving {

/// Adds a checksum that also covers the row's key; or checks and removes it.
[[nodiscard]] std::string sealed(std::string_view data, std::uint64_t key);
[[nodiscard]] std::string_view unsealed(std::string_view row, std::uint64_t key);

class record_rows : public record_sink {
 public:
  record_rows(database& rows, const node_cache& cache, std::size_t most_bytes) noexcept
      : rows_(rows), cache_(cache), most_bytes_(most_bytes) {}

  bool has(record_id id) override;
  record read(record_id id) override;
  [[nodiscard]] record_id next_id() const noexcept override { return next; }
  record_id add(std::span<const draft_record> all, bool have_identity) override;

  /// Ends all that `read` has given, and starts its count of bytes again.
  void forget() noexcept {
    read_.clear();
    bytes_read_ = 0;
  }

  record_id next = 1;  // Ids are never used twice, so a stale one is noticed.
  std::size_t bytes_written = 0;

 private:
  /// As it would be if the first had the id `first`.
  std::string_view encode(const draft_record& one, record_id first, std::size_t position);
  record_id find(std::span<const draft_record> all, std::uint64_t digest, bool have_identity);

  database& rows_;
  const node_cache& cache_;
  std::size_t most_bytes_;
  std::size_t bytes_read_ = 0;
  std::unordered_map<record_id, std::string> read_;
  byte_writer buffer_;
  boost::unordered_flat_set<record_id> taken_;                    // By an object of this commit.
  boost::unordered_flat_map<std::uint64_t, record_id> searched_;  // For each digest, how far.
};

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_STORE_RECORD_ROWS_H_
