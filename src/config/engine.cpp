// Reloads a config, when asked or when its files change.
//
// A reload gathers all layers anew, under one lock. It converts and validates them only if the
// merged document has changed. After any mistake, the last good config stays.

#include <absl/strings/str_cat.h>
#include <absl/strings/str_split.h>
#include <firn/gc/platform/system.h>
#include <firn/gc/platform/threads.h>
#include <firn/src/config/assignments.h>
#include <firn/src/config/engine.h>
#include <firn/src/config/files.h>

#include <condition_variable>
#include <mutex>
#include <thread>

namespace firn::detail {

class config_engine::state {
 public:
  state(config_plan chosen, setting_describer type, std::shared_ptr<config_target> target)
      : plan(std::move(chosen)), target_(std::move(target)), good_(type, target_->outline()) {
    for (const bool is_optional : {false, true}) {
      for (const std::filesystem::path& file : is_optional ? plan.optional_files : plan.files) {
        std::error_code error;
        const std::filesystem::path absolute = std::filesystem::absolute(file, error);
        tried_.push_back({file, error ? file : absolute, is_optional});
      }
    }
  }

  /// Reads the files and the environment.
  absl::Status reload() {
    std::unique_lock lock(mutex_);
    if (!plan.env_prefix.empty()) variables_ = platform::environment();
    return load(read_again(tried_), std::move(lock));
  }

  /// Leaves the environment alone, which another thread may be changing. Does nothing if the files
  /// have been read since they were as in `last`.
  absl::Status load_if_next(const config_files& last, config_files files) {
    std::unique_lock lock(mutex_);
    return tried_ == last ? load(std::move(files), std::move(lock)) : absl::OkStatus();
  }

  config_files tried() {
    const std::lock_guard lock(mutex_);
    return tried_;
  }

  absl::Status status() {
    const std::lock_guard lock(mutex_);
    return status_;
  }

  absl::StatusOr<config_source> explain(std::string_view pointer) {
    const std::lock_guard lock(mutex_);
    return good_.explain(pointer);
  }

  const config_plan plan;

 private:
  absl::Status load(config_files files, std::unique_lock<std::mutex> lock) {
    tried_ = std::move(files);
    status_ = absl::UnknownError("the last reload ended with an exception");
    layer_stack next = gather();
    const value* before = good_.merged() ? &*good_.merged() : nullptr;
    if (before != nullptr) next.share_with(*before);
    const value* merged = next.merged() ? &*next.merged() : nullptr;
    const bool has_changed =
        !is_open_ || (merged != before &&
                      (merged == nullptr || before == nullptr || !merged->identical_to(*before)));
    if (has_changed) check(next, merged, before);
    if (status_ = next.status(); !status_.ok()) return status_;

    if (has_changed) target_->accept();
    good_ = std::move(next);
    good_files_ = tried_;
    is_open_ = true;
    lock.unlock();  // Subscribers run under no lock.
    if (has_changed) target_->publish();
    return absl::OkStatus();
  }

  [[nodiscard]] layer_stack gather() const {
    layer_stack next = good_.fresh();
    for (std::size_t i = 0; i < tried_.size(); ++i) {
      const config_file& file = tried_[i];
      const std::string name = file.given.string();
      const absl::StatusOr<text_format> format = format_of(file.given);
      if (!format.ok()) {
        next.add_mistake(absl::StrCat(name, ": ", format.status().message()),
                         format.status().code());
      } else if (file.is_blank() && is_open_ && good_files_[i].bytes &&
                 !good_files_[i].is_blank()) {
        // Most likely it is being written. YAML and TOML would take it for valid.
        next.add_mistake(name +
                             ": has become empty. To drop all its settings, leave a comment in it, "
                             "or {} in JSON",
                         absl::StatusCode::kUnavailable);
      } else if (file.bytes) {
        next.add_file(name, *format, file.bytes);
      } else if (!file.is_absent()) {
        next.add_mistake(std::string(file.failure.message()), file.failure.code());
      }
    }
    if (!plan.env_prefix.empty())
      add_variables(next, variables_, plan.env_prefix, plan.allow_unknown_variables);
    for (const std::string& each : plan.overrides) add_override(next, each);
    return next;
  }

  void check(layer_stack& next, const value* merged, const value* before) {
    std::vector<mistake> found;
    target_->convert(merged, before, found);
    if (plan.allow_unknown_keys) std::erase_if(found, std::mem_fn(&mistake::is_unknown_key));
    // A validator must not see a default that stands in for a mistake.
    const bool is_whole =
        !next.has_mistakes() && std::ranges::all_of(found, &mistake::is_unknown_key);
    next.add_mistakes(found, false);
    const absl::Status verdict = is_whole ? target_->validate() : absl::OkStatus();
    if (verdict.ok()) return;
    const std::vector<std::string> lines =
        absl::StrSplit(verdict.message(), '\n', absl::SkipEmpty());
    if (lines.empty()) next.add_mistake("the validator refused the config", verdict.code());
    for (const std::string& line : lines) {
      if (const std::size_t end = line.find(": ");
          line.starts_with('/') && end != std::string::npos) {
        const mistake placed = {line.substr(0, end), line.substr(end + 2)};
        next.add_mistakes({&placed, 1}, true);
      } else {
        next.add_mistake(line, verdict.code());
      }
    }
  }

  std::shared_ptr<config_target> target_;
  std::mutex mutex_;
  std::vector<std::string> variables_;
  config_files tried_;
  absl::Status status_;
  bool is_open_ = false;
  config_files good_files_;
  layer_stack good_;
};

/// Compares the files' contents, which shows every kind of change on every kind of file system. It
/// loads them once two looks in a row agree, so as to pass over a write that is under way.
class config_engine::watcher {
 public:
  explicit watcher(const std::shared_ptr<state>& config)
      : signal_(std::make_shared<stop_signal>()),
        thread_(
            std::make_unique<std::thread>([config, signal = signal_] { run(*config, *signal); })) {}
  watcher(const watcher&) = delete;
  watcher& operator=(const watcher&) = delete;

  ~watcher() {
    if (born_ != platform::fork_generation()) {  // The thread is the parent's.
      static_cast<void>(thread_.release());      // NOLINT(bugprone-unused-return-value)
      return;
    }
    {
      const std::lock_guard lock(signal_->mutex);
      signal_->is_set = true;
    }
    signal_->changed.notify_one();
    thread_->get_id() == std::this_thread::get_id() ? thread_->detach() : thread_->join();
  }

 private:
  struct stop_signal {
    std::mutex mutex;
    std::condition_variable changed;
    bool is_set = false;

    bool comes_within(std::chrono::milliseconds time) {
      std::unique_lock lock(mutex);
      return changed.wait_for(lock, time, [this] { return is_set; });
    }
  };

  /// A file that is gone or empty is most likely being replaced, so it gets longer to come back.
  static int looks_needed(const config_files& last, const config_files& now) {
    for (std::size_t i = 0; i < now.size(); ++i) {
      if (now[i] != last[i] && (!now[i].bytes || now[i].is_blank())) return 10;
    }
    return 2;
  }

  static void run(state& config, stop_signal& stop) {
    config_files seen;
    for (int looks = 0; !stop.comes_within(config.plan.watch_interval);) {
      try {
        const config_files last = config.tried();
        config_files now = read_again(last);
        looks = now == last ? 0 : now == seen ? looks + 1 : 1;
        seen = now;
        if (looks >= looks_needed(last, now))
          report(config, config.load_if_next(last, std::move(now)));
      } catch (const std::exception& error) {
        report(config, absl::UnknownError(absl::StrCat("a reload threw: ", error.what())));
      } catch (...) {
        report(config, absl::UnknownError("a reload threw an exception"));
      }
    }
  }

  static void report(const state& config, const absl::Status& result) noexcept {
    if (result.ok()) return;
    if (!config.plan.on_error || !attempt([&] { config.plan.on_error(result); }))
      attempt(
          [&] { warn(absl::StrCat("a config was not reloaded:\n", result.message()).c_str()); });
  }

  unsigned born_ = platform::fork_generation();
  std::shared_ptr<stop_signal> signal_;
  std::unique_ptr<std::thread> thread_;
};

absl::StatusOr<config_engine> config_engine::open(config_plan plan, setting_describer type,
                                                  std::shared_ptr<config_target> target) {
  if (plan.watch &&
      (plan.watch_interval.count() <= 0 || plan.watch_interval > std::chrono::years(1)))
    throw_invalid_argument("firn: a config's watch_interval must be from a millisecond to a year");
  config_engine made(std::make_shared<state>(std::move(plan), type, std::move(target)));
  if (absl::Status first = made.reload(); !first.ok()) return first;
  if (made.state_->plan.watch) made.watcher_ = std::make_unique<watcher>(made.state_);
  return made;
}

config_engine::config_engine(std::shared_ptr<state> shared) noexcept : state_(std::move(shared)) {}
config_engine::config_engine(config_engine&& other) noexcept = default;
config_engine& config_engine::operator=(config_engine&& other) noexcept = default;
config_engine::~config_engine() = default;

absl::Status config_engine::reload() const { return std::shared_ptr(state_)->reload(); }

absl::Status config_engine::status() const { return state_->status(); }

absl::StatusOr<config_source> config_engine::explain(std::string_view pointer) const {
  return state_->explain(pointer);
}

}  // namespace firn::detail
