// Opens a store's connection as a writer, as a reader beside a log, or for one look without locks.

#include <absl/strings/str_replace.h>
#include <firn/gc/object/errors.h>
#include <firn/gc/platform/system.h>
#include <firn/gc/platform/threads.h>
#include <firn/src/save/format/file.h>
#include <firn/src/store/log_check.h>
#include <firn/src/store/store_access.h>
#include <sqlite3.h>

#include <algorithm>
#include <random>
#include <thread>

namespace firn::detail::saving {

namespace {

namespace fs = std::filesystem;

/// Where SQLite will look: it follows links, and takes some relative names for special ones.
std::string name_for_sqlite(const fs::path& path) {
  constexpr std::size_t longest = 500;
  std::error_code error;
  const fs::path whole = fs::weakly_canonical(fs::absolute(path, error), error);
  if (error) fail(absl::ErrnoToStatus(error.default_error_condition().value(), "cannot be opened"));
  if (path.empty() || fs::is_directory(whole, error))
    fail(absl::InvalidArgumentError("is not the name of a file"));
  if (whole.native().size() > longest)
    fail(absl::InvalidArgumentError(
        "has a full path of more than 500 bytes, which SQLite does not take"));
  return whole.string();
}

/// A log that has no index yet, and nothing in it, is that of a writer that has only just come.
bool has_log(const std::string& name) {
  std::error_code absent;
  const std::uintmax_t size = fs::file_size(name + "-wal", absent);
  return !absent && (size != 0 || fs::exists(name + "-shm", absent));
}

/// The name of a file layer that makes no log. SQLite asks for one under a lock that keeps the last
/// writer from removing it.
const char* layer_for_readers() {
  const platform::section whole;  // A fork must not find the initialiser under way.
  static sqlite3_vfs* const usual = sqlite3_vfs_find(nullptr);
  struct layer {
    layer() {
      own.zName = name.data();
      own.xOpen = [](sqlite3_vfs* /*layer*/, const char* path, sqlite3_file* file, int flags,
                     int* given) {
        bool may_open = (flags & SQLITE_OPEN_WAL) == 0;
        if (!may_open)
          attempt(
              [&] { may_open = has_log(std::string(path, std::string_view(path).size() - 4)); });
        file->pMethods = nullptr;
        return may_open ? usual->xOpen(usual, path, file, flags, given) : SQLITE_CANTOPEN;
      };
      sqlite3_vfs_register(&own, 0);
    }

    sqlite3_vfs own = *usual;
    // Another module may have a Firn of its own.
    std::string name = "firn-" + std::to_string(reinterpret_cast<std::uintptr_t>(this));
  };
  static const layer* const made = new layer;  // Never destroyed.
  return made->name.c_str();
}

std::string uri_without_locks(const std::string& name) {
  return "file://" + absl::StrReplaceAll(name, {{"%", "%25"}, {"?", "%3f"}, {"#", "%23"}}) +
         "?immutable=1";
}

[[noreturn]] void fail_after_fork() {
  fail(
      absl::FailedPreconditionError("was open in the parent when this process was forked, so its "
                                    "locks would not work here. Close it before the "
                                    "fork, or use it after an exec"));
}

}  // namespace

store_access::store_access(const fs::path& path, bool read_only, std::chrono::milliseconds patience)
    : name_(name_for_sqlite(path)),
      patience_(std::clamp<std::chrono::milliseconds>(patience, {}, std::chrono::years(100))),
      process_(platform::process_id()) {
  if (platform::held_file::holder_of(name_) == platform::held_file::holder::parent)
    fail_after_fork();
  held_ = std::make_unique<platform::held_file>(name_);
  // SQLite would take a file of one byte for an empty one.
  if (std::error_code absent; fs::file_size(name_, absent) == 1) fail_not_a_store();
  if (!read_only) require_whole_log();
  auto opened = std::make_unique<database>(
      name_, read_only ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, nullptr,
      patience_);
  if (opened->is_read_only()) {
    first_look_ = std::move(opened);
  } else {
    opened->check(opened->start());
    rows_ = std::move(opened);
  }
}

store_access::~store_access() {
  if (has_left_log_ && !rows_->checkpoint(true)) {
    attempt([&] {
      warn((name_ + " was closed with commits in its log, as a reader was in the way or the disk "
                    "failed. Keep the "
                    "-wal file with it until a writer has opened it again.")
               .c_str());
    });
  }
}

bool store_access::is_inherited() const noexcept { return process_ != platform::process_id(); }

std::unique_lock<std::mutex> store_access::take_turn() {
  if (is_inherited()) fail_after_fork();
  return std::unique_lock(mutex_);
}

store_access::stamp store_access::stamp_now() const {
  std::error_code absent;
  return {fs::last_write_time(name_, absent), fs::file_size(name_, absent)};
}

void store_access::require_whole_log() const {
  if (log_hides_commits(name_ + "-wal")) {
    fail(
        absl::DataLossError("is damaged: commits in its log cannot be read. Restore a backup; or, "
                            "to go on without them, remove the -wal "
                            "file and run firn verify"));
  }
}

void store_access::join_writers() {
  require_whole_log();
  auto joined =
      std::make_unique<database>(name_, SQLITE_OPEN_READONLY, layer_for_readers(), patience_);
  const int code = joined->start();
  if (code != SQLITE_OK && !has_log(name_)) return;  // They have just left.
  joined->check(code);
  rows_ = std::move(joined);
}

void store_access::use(purpose what, absl::FunctionRef<void(database&)> work) {
  const std::unique_lock turn = take_turn();
  if (rows_ == nullptr ? first_look_->has_moved() : what == purpose::writing && rows_->has_moved())
    fail(absl::FailedPreconditionError(
        "has been moved, removed or replaced since it was opened. Open it again"));
  if (what == purpose::writing) {
    if (!is_writer())
      fail(absl::PermissionDeniedError("is open only for reading, or cannot be written"));
    work(*rows_);
    return settle_log();
  }
  const auto end = std::chrono::steady_clock::now() + patience_;
  for (int round = 0; round < 3 || std::chrono::steady_clock::now() < end; ++round) {
    const stamp before = stamp_now();
    const bool had_log = rows_ == nullptr && has_log(name_);
    const auto is_unchanged = [&] { return has_log(name_) == had_log && stamp_now() == before; };
    try {
      if (had_log) join_writers();
      if (rows_ != nullptr) break;
      database look(uri_without_locks(name_), SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, nullptr,
                    patience_);
      look.check(look.start());
      work(look);
      if (what == purpose::loading || (!had_log && is_unchanged())) return;
    } catch (const failure&) {
      if (round > 0 && is_unchanged()) throw;
    }
  }
  if (rows_ == nullptr)
    fail(absl::UnavailableError(
        "kept changing while it was read, for longer than store_options::patience"));
  work(*rows_);
}

void store_access::start_writing() {
  if (!is_writer()) return;
  // SQLite does not wait for the lock that this takes.
  for (const auto end = std::chrono::steady_clock::now() + patience_;;) {
    try {
      rows_->run("PRAGMA journal_mode = WAL");
      break;
    } catch (const failure& found) {
      if (!absl::IsUnavailable(found.status) || std::chrono::steady_clock::now() >= end) throw;
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
  if (std::error_code absent; fs::file_size(name_ + "-wal", absent) != 0 && !absent)
    has_left_log_ = !rows_->checkpoint(false);
}

void store_access::settle_log() noexcept {
  has_left_log_ = !rows_->checkpoint(false);
  if (!has_left_log_) return;
  // The commit stands, whatever happens here.
  attempt([&] {
    rows_->run("BEGIN IMMEDIATE");
    rows_->run(set_application_id);
    rows_->run("COMMIT");
  });
  rows_->roll_back();
}

bool store_access::empty_log() {
  const std::unique_lock turn = take_turn();
  has_left_log_ = has_left_log_ && !rows_->checkpoint(true);
  return !has_left_log_;
}

void write_copy(database& rows, const fs::path& original, const fs::path& path) {
  const std::string target = name_for_sqlite(file_to_replace(path));
  const std::string draft =
      name_for_sqlite(target + ".firn-" + std::to_string(std::random_device()()));
  std::error_code error;
  try {
    {
      database copy(draft, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, nullptr, {});
      if (const fs::file_status like =
              fs::status(fs::exists(target, error) ? fs::path(target) : original, error);
          !error)
        fs::permissions(draft, like.permissions(), error);
      copy.check(copy.start());
      rows.copy_to(copy);
      copy.require_sound();  // Or it might take the place of a good one.
    }
    fs::rename(draft, target, error);
    const int code = error ? error.default_error_condition().value() : platform::sync_name(target);
    if (code != 0) fail(absl::ErrnoToStatus(code, "cannot be written"));
  } catch (...) {
    fs::remove(draft, error);
    throw;
  }
}

}  // namespace firn::detail::saving
