/// \file
/// `config`: a struct of settings, from files, the environment and overrides. Link with
/// `firn::config`.

#ifndef FIRN_CONFIG_H_
#define FIRN_CONFIG_H_

#include <firn/atom.h>
#include <firn/config_source.h>  // IWYU pragma: export
#include <firn/src/config/engine.h>
#include <firn/value.h>  // IWYU pragma: export

#include <chrono>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace firn {

/// Where a `config` takes its settings from, lowest layer first, and what it does with them.
template <std::default_initializable T>
struct config_options {
  T defaults = T();
  /// JSON, YAML or TOML, by the endings of their names.
  std::vector<std::filesystem::path> files = {};
  /// The same, but these need not exist.
  std::vector<std::filesystem::path> optional_files = {};
  /// With "APP", the variable `APP_DB_PORT` sets `db.port`. If empty, no variable is read.
  std::string env_prefix = {};
  /// Each is such as "db.port=5433" or "/db/port=5433".
  std::vector<std::string> overrides = {};

  /// May refuse a config. Each line of its message is one mistake; one that begins with a pointer,
  /// as in "/db/port: is taken", is reported with the source of that setting.
  std::function<absl::Status(const T&)> validate = {};
  bool allow_unknown_keys = false;
  /// Passes over variables that have the prefix, but name no setting.
  bool allow_unknown_variables = false;

  /// Reloads, on a thread of its own, when a file has changed.
  bool watch = false;
  /// How often it looks. A change takes effect after two looks.
  std::chrono::milliseconds watch_interval{200};
  /// Called on that thread when a reload fails. By default, a warning goes to standard error.
  std::function<void(const absl::Status&)> on_error = {};
};

namespace detail {

template <class T>
class typed_config final : public config_target {
 public:
  typed_config(T defaults, std::function<absl::Status(const T&)> validator)
      : published(defaults), defaults_(std::move(defaults)), validator_(std::move(validator)) {}

  [[nodiscard]] value outline() const override { return detail::outline_of(defaults_); }
  void convert(const value* merged, const value* before, std::vector<mistake>& found) override {
    candidate_ = defaults_;
    if (merged == nullptr) return;
    const auto last = accepted_.read();
    settings_conversion state(*merged);
    value_reader<setting_layers>(state).read(*merged, {}, candidate_,
                                             {before, std::addressof(*last)});
    found.insert(found.end(), state.mistakes.begin(), state.mistakes.end());
  }
  absl::Status validate() override {
    return validator_ ? validator_(candidate_) : absl::OkStatus();
  }
  void accept() override { accepted_.store(std::move(candidate_)); }

  // If two threads get here, the one that stores last has read the later candidate.
  void publish() override {
    published.update([this](const T& /*old*/) { return std::optional<T>(accepted_.load()); });
  }

  atom<T> published;

 private:
  T defaults_;
  std::function<absl::Status(const T&)> validator_;
  T candidate_ = T();
  atom<T> accepted_;
};

}  // namespace detail

/// Merges the layers of `config_options` into a `T`, and publishes that through an `atom`. `T` is
/// any type that an atom can hold and `value::as` can make; usually a struct. A reload that fails
/// leaves the last good config in place.
///
/// Threads: all `const` members and `reload` may be called at once.
template <class T>
  requires detail::frozen_value<T> && std::default_initializable<T>
class config {
 public:
  using value_type = T;
  using options = config_options<T>;

  /// Loads it for the first time. An error lists every mistake, a line each, with its file and line
  /// or its variable.
  [[nodiscard]] static absl::StatusOr<config> open(options chosen = {}) {
    auto target = std::make_shared<detail::typed_config<T>>(std::move(chosen.defaults),
                                                            std::move(chosen.validate));
    absl::StatusOr<detail::config_engine> engine = detail::config_engine::open(
        {std::move(chosen.files), std::move(chosen.optional_files), std::move(chosen.env_prefix),
         std::move(chosen.overrides), chosen.allow_unknown_keys, chosen.allow_unknown_variables,
         chosen.watch, chosen.watch_interval, std::move(chosen.on_error)},
        detail::describe_setting<T>, target);
    if (!engine.ok()) return engine.status();
    return config(std::move(target), *std::move(engine));
  }

  /// One that has been moved from may only be assigned to or destroyed.
  config(config&&) noexcept = default;
  config& operator=(config&&) noexcept = default;

  /// The current settings, which stay as they are for as long as the guard lives. Takes no lock.
  typename atom<T>::guard read() const { return current().read(); }

  /// A copy of them.
  [[nodiscard]] T load() const { return current().load(); }

  /// 1 at first. It rises whenever a reload changes a setting.
  [[nodiscard]] std::uint64_t version() const { return current().version(); }

  /// As `atom::subscribe`. Callbacks run on the thread that reloads.
  template <class... Args>
    requires requires(const atom<T>& source, Args... args) { source.subscribe(std::move(args)...); }
  subscription subscribe(Args... args) const {
    return current().subscribe(std::move(args)...);
  }

  /// The atom itself, for a `reader` or for `wait_for_change`. It stays in place when this moves.
  [[nodiscard]] const atom<T>& current() const noexcept { return target_->published; }

  /// Reads the files and the environment again. Parts whose text is unchanged keep their identity;
  /// if all do, nothing is published.
  absl::Status reload() { return engine_.reload(); }

  /// How the last reload went, whether it was asked for or came from watching.
  [[nodiscard]] absl::Status status() const { return engine_.status(); }

  /// Which layer gave the setting at a JSON Pointer, such as "/db/port". For a section, the last
  /// that gave any of it. `NotFound` if `T` can have no such setting.
  [[nodiscard]] absl::StatusOr<config_source> explain(std::string_view pointer) const {
    return engine_.explain(pointer);
  }

 private:
  config(std::shared_ptr<detail::typed_config<T>> target, detail::config_engine engine) noexcept
      : target_(std::move(target)), engine_(std::move(engine)) {}

  std::shared_ptr<detail::typed_config<T>> target_;
  detail::config_engine engine_;
};

}  // namespace firn

#endif  // FIRN_CONFIG_H_
