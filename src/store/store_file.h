// All of a store that does not depend on the type of its values. Each call is one transaction.

#ifndef FIRN_STORE_STORE_FILE_H_
#define FIRN_STORE_STORE_FILE_H_

#include <absl/status/statusor.h>
#include <firn/history.h>
#include <firn/save/inspect.h>
#include <firn/save/loader.h>
#include <firn/save/writer.h>
#include <firn/save_traits.h>

#include <chrono>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace firn {

/// How a `store` opens its file.
struct store_options {
  /// Then the file must exist, and nothing is ever written to it.
  bool read_only = false;
  /// How long to wait for another writer. Readers do not wait for writers.
  std::chrono::milliseconds patience = std::chrono::seconds(30);
  load_limits limits = {};
};

/// What a store's log says of one version.
struct version_info {
  version_number number = 0;
  std::chrono::sys_seconds time;
  std::size_t bytes = 0;  ///< Of the records that its commit added.
  std::vector<std::string> tags;
};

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

  /// Every fault that it finds. None if all is well.
  std::vector<absl::Status> verify(progress report);

 private:
  class state;

  explicit store_file(std::unique_ptr<state> opened) noexcept;

  std::unique_ptr<state> state_;
};

}  // namespace detail::saving
}  // namespace firn

#endif  // FIRN_STORE_STORE_FILE_H_
