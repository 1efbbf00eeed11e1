// The snippets of docs/configs.md. Its files need <firn/yaml.h> and <firn/toml.h> to have been
// built.

#include <firn/config.h>

#include <cstdlib>
#include <fstream>
#include <random>

#include "expect.h"

namespace {

enum class level { debug, info, warn };
FIRN_ENUM(level, debug, info, warn);

struct database {
  std::string host = "localhost";
  int port = 5432;
  std::string password;
};

struct settings {
  level log = level::info;
  std::chrono::milliseconds timeout{500};
  database db;
};

absl::Status check(const settings& now) {
  if (now.db.port <= 0) return absl::InvalidArgumentError("/db/port: must be positive");
  return absl::OkStatus();
}

void run() {
  std::ofstream("base.yaml") << "log: warn\ndb:\n  host: db.internal\n";
  std::ofstream("site.toml") << "timeout = '1m30s'\n";
  setenv("APP_DB_PASSWORD", "007", 1);  // NOLINT(concurrency-mt-unsafe)

  absl::StatusOr<firn::config<settings>> config = firn::config<settings>::open({
      .files = {"base.yaml", "site.toml"},
      .env_prefix = "APP",
      .overrides = {"db.port=6000"},
      .validate = check,
  });
  EXPECT(config.ok());  // Otherwise, print config.status().message() and stop.
  EXPECT(config->read()->db.host == "db.internal");
  EXPECT(to_string(*config->explain("/db/host")) == "base.yaml:3");
  EXPECT(config->read()->db.password == "007");

  int reconnections = 0;
  const firn::subscription on_change =
      config->subscribe(&settings::db, [&](const database& /*now*/) { ++reconnections; });
  std::ofstream("site.toml") << "timeout = '2s'\n";
  EXPECT(config->reload().ok() && reconnections == 0);  // The database's settings are the same.

  std::ofstream("site.toml") << "timeuot = '3s'\nlog = 99\n";
  EXPECT(config->reload().message() ==
         "site.toml:1: /timeuot: unknown key; did you mean timeout?\n"
         "site.toml:2: /log: expected one of debug, info, warn, found integer 99");
  EXPECT(config->read()->timeout.count() == 2000);
}

}  // namespace

int main() {
  namespace fs = std::filesystem;
  const fs::path folder =
      fs::temp_directory_path() / ("firn-" + std::to_string(std::random_device()()));
  fs::create_directory(folder);
  fs::current_path(folder);
  run();
  fs::remove_all(folder);
}
