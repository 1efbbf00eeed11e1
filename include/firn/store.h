/// \file
/// `store<T>`: numbered versions of a frozen value, in one SQLite file. Link `firn::store`.

#ifndef FIRN_STORE_H_
#define FIRN_STORE_H_

#include <firn/save.h>
#include <firn/src/store/store_file.h>

#include <chrono>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace firn {

/// How a `store` opens its file.
struct store_options {
  /// Then the file must exist, and nothing is written to it or beside it.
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

/// Versions of anything that `save` takes. What they share in memory, they share in the file, and
/// again when they are loaded. The store itself keeps none of them alive.
///
/// Each call is one transaction. After a crash or a full disk, the file is as it was before the
/// call or after it. A call that fails changes nothing, and its status names the file and any
/// version at fault; it is `NotFound` for a number or a tag that is not there.
///
/// Threads: any number may use one store, and take turns. Other stores and processes may use the
/// file meanwhile. If it is open during a `fork`, the child is refused both that store and the
/// file.
template <std::move_constructible T>
class store {
 public:
  /// Makes the file if there is none.
  [[nodiscard]] static absl::StatusOr<store> open(const std::filesystem::path& path,
                                                  const store_options& options = {}) {
    auto opened = detail::saving::store_file::open(path, options);
    if (!opened.ok()) return opened.status();
    return store(*std::move(opened));
  }

  /// Adds a version, writes only what the file lacks, and waits for the disk. Numbers begin at
  /// 1, and are never used twice. A tag that is in use moves.
  absl::StatusOr<version_number> commit(const T& value,
                                        std::optional<std::string_view> tag = std::nullopt) {
    return file().commit(root::item_for(value), tag);
  }

  /// These read only what is not in memory already. The current version is the newest.
  [[nodiscard]] absl::StatusOr<T> current() const { return load({}); }
  [[nodiscard]] absl::StatusOr<T> at(version_number number) const { return load(number); }
  [[nodiscard]] absl::StatusOr<T> at(std::string_view tag) const { return load(tag); }

  [[nodiscard]] absl::StatusOr<version_number> current_number() const {
    return file().number_of({});
  }
  [[nodiscard]] absl::StatusOr<version_number> number_of(std::string_view tag) const {
    return file().number_of(tag);
  }

  /// Both are in rising order.
  [[nodiscard]] absl::StatusOr<std::vector<version_info>> log() const { return file().log(); }
  [[nodiscard]] absl::StatusOr<std::vector<version_number>> numbers() const {
    const auto all = log();
    if (!all.ok()) return all.status();
    const auto each = std::views::transform(*all, &version_info::number);
    return std::vector<version_number>(each.begin(), each.end());
  }

  absl::Status tag(version_number number, std::string_view tag) { return file().tag(number, tag); }
  absl::Status untag(std::string_view tag) { return file().tag(std::nullopt, tag); }

  /// Drops the versions that `keep` does not pick, with their tags and all that only they needed,
  /// and returns how many. The current one stays. Linear in the file. Later commits use the space
  /// again.
  absl::StatusOr<std::size_t> prune(retention keep) { return file().prune(keep, quietly); }

  /// Gives unused space back to the file system. Linear in the file, and needs room for a copy of
  /// it.
  absl::Status compact() { return file().compact(quietly); }

  /// Copies the store as it is at one moment, while others may use it. The copy takes the place of
  /// any file at `path` in one step. Linear in the file.
  absl::Status backup(const std::filesystem::path& path) const { return file().backup(path); }

  /// Waits until the current version is not `known`, and returns its number; 0 stands for none. It
  /// looks at least 50 times a second. The status is `DeadlineExceeded` if the time runs out first.
  [[nodiscard]] absl::StatusOr<version_number> wait_for_change(
      version_number known, std::chrono::duration<double> timeout) const {
    return file().wait_for_change(known, timeout);
  }

 private:
  using root = detail::saving::root_record<T>;

  explicit store(std::unique_ptr<detail::saving::store_file> opened) noexcept
      : file_(std::move(opened)) {}

  static void quietly(std::size_t /*done*/, std::size_t /*total*/) noexcept {}

  [[nodiscard]] detail::saving::store_file& file() const {
    if (!file_) detail::throw_invalid_argument("firn: a store was used after a move");
    return *file_;
  }

  [[nodiscard]] absl::StatusOr<T> load(detail::saving::version_name version) const {
    return root::loaded_by(
        [&](detail::saving::destination to) { return file().load(version, to); });
  }

  std::unique_ptr<detail::saving::store_file> file_;
};

}  // namespace firn

#endif  // FIRN_STORE_H_
