// All of a store that does not depend on the type of its values. Each call is one transaction.

#ifndef FIRN_SRC_STORE_STORE_FILE_H_
#define FIRN_SRC_STORE_STORE_FILE_H_

#include <absl/status/statusor.h>
#include <firn/history.h>
#include <firn/src/save/format/descriptor.h>
#include <firn/src/save/format/records.h>

#include <chrono>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace firn {

struct store_options;
struct version_info;

namespace detail::saving {

/// The current version, or one by its number or its tag.
using version_name = std::variant<std::monostate, version_number, std::string_view>;

class store_file {
 public:
  [[nodiscard]] static absl::StatusOr<std::unique_ptr<store_file>> open(
      const std::filesystem::path& path, const store_options& options);
  ~store_file();

  absl::StatusOr<version_number> commit(const item& root, std::optional<std::string_view> tag);
  absl::Status load(version_name version, destination to);
  absl::Status inspect(version_name version,
                       absl::FunctionRef<void(record_source&, record_id)> read);

  absl::StatusOr<version_number> number_of(version_name version);
  absl::StatusOr<std::vector<version_info>> log();

  /// Without a number, removes the tag.
  absl::Status tag(std::optional<version_number> number, std::string_view tag);

  absl::StatusOr<std::size_t> prune(retention keep, progress report);
  absl::Status compact(progress report);
  absl::Status backup(const std::filesystem::path& path);
  absl::StatusOr<version_number> wait_for_change(version_number known,
                                                 std::chrono::duration<double> timeout);

  /// Every fault that it finds. None if all is well.
  std::vector<absl::Status> verify(progress report);

 private:
  class state;

  explicit store_file(std::unique_ptr<state> opened) noexcept;

  std::unique_ptr<state> state_;
};

}  // namespace detail::saving
}  // namespace firn

#endif  // FIRN_SRC_STORE_STORE_FILE_H_
