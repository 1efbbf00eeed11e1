// The settings of a service, and a place for its files and variables.

#ifndef FIRN_TESTS_SUPPORT_SETTINGS_H_
#define FIRN_TESTS_SUPPORT_SETTINGS_H_

#include <firn/config.h>
#include <firn/firn.h>

#include <chrono>
#include <cstdlib>
#include <fstream>
#include <map>
#include <string>
#include <variant>
#include <vector>

#include "support/scratch_folder.h"

/// Skips a test whose files are in a format that was not built.
#define NEEDS(formats) \
  if (!(formats)) GTEST_SKIP() << "needs " #formats

namespace firn::test::service {

inline constexpr bool with_json = FIRN_HAS_JSON, with_yaml = FIRN_HAS_YAML,
                      with_toml = FIRN_HAS_TOML;

enum class level : std::uint8_t { debug, info, warn };
FIRN_ENUM(level, debug, info, warn);

struct database {
  std::string host = "localhost";
  int port = 5432;
  std::string password;
  int max_idle_conns = 4;
  bool operator==(const database&) const = default;
};

struct backend {
  std::string url;
  int weight = 1;
  bool operator==(const backend&) const = default;
};

struct on_disk {
  std::filesystem::path folder;
  byte_size limit = {1000};
  bool operator==(const on_disk&) const = default;
};

struct remote {
  std::string url;
  int retries = 3;
  bool operator==(const remote&) const = default;
};

struct settings {
  int port = 80;
  level log = level::info;
  std::chrono::milliseconds timeout{500};
  bool tls = false;
  std::optional<double> ratio = 0.5;
  database db;
  std::vector<std::string> hosts = {"a"};
  map<std::string, backend> backends = {{"home", {"http://home", 7}}};
  vector<frozen<backend>> mirrors;
  box<database> replica;
  std::variant<std::monostate, on_disk, remote> cache;
  value extra;
};

class site {
 public:
  site() = default;
  site(const site&) = delete;
  site& operator=(const site&) = delete;
  ~site() { clear_variables(); }

  std::string operator/(const std::string& name) const { return folder_ / name; }

  std::string write(const std::string& name, const std::string& text) const {
    std::ofstream(folder_ / name, std::ios::binary) << text;
    return folder_ / name;
  }

  // NOLINTBEGIN(concurrency-mt-unsafe)
  void set(const std::string& name, const std::string& text) {
    setenv(names_.emplace_back(name).c_str(), text.c_str(), 1);
  }
  void clear_variables() {
    for (const std::string& name : std::exchange(names_, {})) unsetenv(name.c_str());
  }
  // NOLINTEND(concurrency-mt-unsafe)

  /// The message, without the folder's name.
  std::string text_of(const absl::Status& status) const {
    std::string text(status.message());
    for (const std::string own = folder_ / ""; text.find(own) != std::string::npos;)
      text.erase(text.find(own), own.size());
    return text;
  }

 private:
  scratch_folder folder_;
  std::vector<std::string> names_;
};

}  // namespace firn::test::service

#endif  // FIRN_TESTS_SUPPORT_SETTINGS_H_
