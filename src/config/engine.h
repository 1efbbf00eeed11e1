// All of a `config` that does not depend on its type: reading the layers, and watching the files.

#ifndef FIRN_SRC_CONFIG_ENGINE_H_
#define FIRN_SRC_CONFIG_ENGINE_H_

#include <firn/config_source.h>
#include <firn/src/config/settings_conversion.h>

#include <chrono>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace firn::detail {

/// See `config_options`.
struct config_plan {
  std::vector<std::filesystem::path> files;
  std::vector<std::filesystem::path> optional_files;
  std::string env_prefix;
  std::vector<std::string> overrides;
  bool allow_unknown_keys;
  bool allow_unknown_variables;
  bool watch;
  std::chrono::milliseconds watch_interval;
  std::function<void(const absl::Status&)> on_error;
};

/// The typed half of a config. Only `publish` may run on several threads at once.
class config_target {
 public:
  config_target() = default;
  config_target(const config_target&) = delete;
  config_target& operator=(const config_target&) = delete;
  virtual ~config_target() = default;

  /// Of the defaults; see `outline_of`.
  [[nodiscard]] virtual value outline() const = 0;

  /// Makes a candidate. Either document is null if no layer gave anything. `before` is what the
  /// last accepted candidate was made from.
  virtual void convert(const value* merged, const value* before, std::vector<mistake>& found) = 0;
  virtual absl::Status validate() = 0;
  virtual void accept() = 0;

  /// Shows readers the candidate that was accepted last.
  virtual void publish() = 0;
};

class config_engine {
 public:
  /// Loads once and, if that works, starts any watching.
  static absl::StatusOr<config_engine> open(config_plan plan, setting_describer type,
                                            std::shared_ptr<config_target> target);

  config_engine(config_engine&& other) noexcept;
  config_engine& operator=(config_engine&& other) noexcept;
  ~config_engine();

  [[nodiscard]] absl::Status reload() const;
  [[nodiscard]] absl::Status status() const;
  [[nodiscard]] absl::StatusOr<config_source> explain(std::string_view pointer) const;

 private:
  class state;
  class watcher;

  explicit config_engine(std::shared_ptr<state> shared) noexcept;

  std::shared_ptr<state> state_;  // The watcher shares it, since a callback may destroy this.
  std::unique_ptr<watcher> watcher_;
};

}  // namespace firn::detail

#endif  // FIRN_SRC_CONFIG_ENGINE_H_
