// The contents of a config's files at one moment.

#ifndef FIRN_SRC_CONFIG_FILES_H_
#define FIRN_SRC_CONFIG_FILES_H_

#include <absl/status/status.h>

#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace firn::detail {

struct config_file {
  std::filesystem::path given;
  std::filesystem::path absolute;  // The working folder may change; links are followed each time.
  bool is_optional = false;

  absl::Status failure = {};
  std::shared_ptr<const std::string> bytes = {};  // Null after a failure.

  [[nodiscard]] bool is_absent() const { return is_optional && absl::IsNotFound(failure); }
  [[nodiscard]] bool is_blank() const;

  /// By what reading it gave.
  friend bool operator==(const config_file& a, const config_file& b) {
    return a.failure == b.failure && (a.bytes == b.bytes || *a.bytes == *b.bytes);
  }
};

using config_files = std::vector<config_file>;

/// The same files as they are now. One that can be read only once, such as a pipe, stays as it was.
[[nodiscard]] config_files read_again(config_files files);

}  // namespace firn::detail

#endif  // FIRN_SRC_CONFIG_FILES_H_
