// Records in one string of bytes, as `encode` makes and `decode` takes. See docs/format.md.

#ifndef FIRN_SRC_SAVE_FORMAT_FILE_H_
#define FIRN_SRC_SAVE_FORMAT_FILE_H_

#include <absl/functional/function_ref.h>
#include <absl/status/statusor.h>
#include <firn/src/save/format/records.h>

#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

namespace firn::detail::saving {

inline constexpr std::uint32_t format_version = 1;

/// What a SQLite file begins with, and so a store.
inline constexpr std::string_view store_signature = "SQLite format 3";

class file_sink : public record_sink {
 public:
  file_sink();

  bool has(record_id id) override { return id < next_id(); }
  record read(record_id id) override;
  [[nodiscard]] record_id next_id() const noexcept override { return starts_.size() + 1; }
  record_id add(std::span<const draft_record> all, bool have_identity) override;

  /// The last record is the root.
  [[nodiscard]] std::string finish() &&;

 private:
  byte_writer out_;
  std::vector<std::size_t> starts_;
};

class file_source : public record_source {
 public:
  /// Checks the version and the checksum. The bytes must outlive it.
  file_source(std::string_view bytes, std::size_t most_bytes, std::size_t most_memory);

  bool has(record_id id) override { return id != 0 && id <= root(); }
  record read(record_id id) override;
  [[nodiscard]] record_id dense_limit() const noexcept override { return root() + 1; }
  [[nodiscard]] record_id root() const noexcept { return starts_.size(); }

 private:
  std::string_view records_;
  std::vector<std::size_t> starts_;
};

/// What a link leads to, so that the link can stay. Fails unless that is absent or can be replaced.
[[nodiscard]] std::filesystem::path file_to_replace(const std::filesystem::path& path);

[[nodiscard]] std::string read_file(const std::filesystem::path& path, std::size_t most_bytes);
void write_file(const std::filesystem::path& path, std::string_view bytes);

[[noreturn]] void fail_too_large(std::size_t most_bytes);
[[noreturn]] void fail_newer_format(std::uint64_t version);

/// Runs `work`, and gives any failure as a status whose message begins with `subject`.
[[nodiscard]] absl::Status guarded(const std::string& subject, absl::FunctionRef<void()> work);

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_SAVE_FORMAT_FILE_H_
