// Opens a connection, keeps its prepared statements, and turns SQLite's codes into statuses.
//
// The file is not trusted, so triggers and views are off. SQLite's own mutex is off too: only one
// thread at a time may use a connection.

#include <absl/strings/str_cat.h>
#include <firn/src/store/database.h>
#include <sqlite3.h>

#include <algorithm>
#include <cerrno>
#include <limits>

namespace firn::detail::saving {

query::~query() {
  sqlite3_reset(statement_);
  sqlite3_clear_bindings(statement_);
}

bool query::next() {
  const int code = sqlite3_step(statement_);
  if (code != SQLITE_ROW && code != SQLITE_DONE) owner_.check(code);
  return code == SQLITE_ROW;
}

std::uint64_t query::number(int column) const noexcept {
  return static_cast<std::uint64_t>(sqlite3_column_int64(statement_, column));
}

std::string_view query::bytes(int column) const noexcept {
  const auto* data = static_cast<const char*>(sqlite3_column_blob(statement_, column));
  return {data,
          data != nullptr ? static_cast<std::size_t>(sqlite3_column_bytes(statement_, column)) : 0};
}

void query::bind(int position, std::uint64_t number) {
  owner_.check(sqlite3_bind_int64(statement_, position, static_cast<std::int64_t>(number)));
}

void query::bind(int position, std::string_view bytes) {
  owner_.check(sqlite3_bind_blob64(statement_, position, bytes.empty() ? "" : bytes.data(),
                                   bytes.size(), nullptr));
}

void database::closer::operator()(sqlite3* connection) const noexcept { sqlite3_close(connection); }
void database::closer::operator()(sqlite3_stmt* statement) const noexcept {
  sqlite3_finalize(statement);
}

database::database(const std::string& name, int flags, const char* layer,
                   std::chrono::milliseconds patience)
    : patience_(static_cast<int>(
          std::clamp<std::int64_t>(patience.count(), 0, std::numeric_limits<int>::max()))) {
  sqlite3* opened = nullptr;
  errno = 0;
  const int code = sqlite3_open_v2(name.c_str(), &opened, flags | SQLITE_OPEN_NOMUTEX, layer);
  connection_.reset(opened);
  check(code);
  sqlite3_busy_timeout(opened, patience_);
  sqlite3_wal_autocheckpoint(opened, 0);
  sqlite3_db_config(opened, SQLITE_DBCONFIG_DEFENSIVE, 1, nullptr);
  for (const int feature : {SQLITE_DBCONFIG_TRUSTED_SCHEMA, SQLITE_DBCONFIG_ENABLE_TRIGGER,
                            SQLITE_DBCONFIG_ENABLE_VIEW})
    sqlite3_db_config(opened, feature, 0, nullptr);
}

database::~database() = default;

int database::start() {
  return sqlite3_exec(
      connection_.get(),
      "PRAGMA cell_size_check = ON; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON;"
      "PRAGMA cache_size = -16000; SELECT count(*) FROM sqlite_master",
      nullptr, nullptr, nullptr);
}

bool database::is_read_only() const noexcept {
  return sqlite3_db_readonly(connection_.get(), "main") == 1;
}

bool database::has_moved() const noexcept {
  int moved = 0;
  sqlite3_file_control(connection_.get(), "main", SQLITE_FCNTL_HAS_MOVED, &moved);
  return moved != 0;
}

bool database::checkpoint(bool waits) noexcept {
  sqlite3_busy_timeout(connection_.get(), waits ? patience_ : 0);
  const int code = sqlite3_wal_checkpoint_v2(connection_.get(), "main", SQLITE_CHECKPOINT_TRUNCATE,
                                             nullptr, nullptr);
  sqlite3_busy_timeout(connection_.get(), patience_);
  return code == SQLITE_OK;
}

void database::copy_to(database& empty) {
  sqlite3_backup* copy =
      sqlite3_backup_init(empty.connection_.get(), "main", connection_.get(), "main");
  if (copy == nullptr) return empty.check(sqlite3_errcode(empty.connection_.get()));
  const int code = sqlite3_backup_step(copy, -1);
  empty.check(sqlite3_backup_finish(copy));
  if (code != SQLITE_DONE) empty.check(code);
}

void database::require_sound(const std::string& table) {
  std::string verdict;
  const auto keep = [](void* text, int /*columns*/, char** row, char** /*names*/) {
    return static_cast<int>(attempt([&] { static_cast<std::string*>(text)->append(row[0]); }) ? 0
                                                                                              : 1);
  };
  // Before SQLite 3.33, the name of a table counts for none.
  const std::string sql = "PRAGMA integrity_check(" + (table.empty() ? "1" : table) + ")";
  check(sqlite3_exec(connection_.get(), sql.c_str(), keep, &verdict, nullptr));
  if (verdict != "ok") fail(absl::DataLossError("is damaged: " + verdict.substr(0, 200)));
}

sqlite3_stmt* database::prepared(const char* sql) {
  auto& found = statements_[sql];
  if (!found) {
    sqlite3_stmt* made = nullptr;
    check(sqlite3_prepare_v2(connection_.get(), sql, -1, &made, nullptr));
    found.reset(made);
  }
  return found.get();
}

void database::run_with_ticks(const char* sql, absl::FunctionRef<void()> f) {
  const auto tick = [](void* context) { return (*static_cast<decltype(f)*>(context))(), 0; };
  sqlite3_progress_handler(connection_.get(), 10'000, tick, &f);
  const int code = sqlite3_exec(connection_.get(), sql, nullptr, nullptr, nullptr);
  sqlite3_progress_handler(connection_.get(), 0, nullptr, nullptr);
  check(code);
}

void database::roll_back() noexcept {
  if (sqlite3_get_autocommit(connection_.get()) == 0)
    sqlite3_exec(connection_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
}

void fail_not_a_store() {
  fail(absl::InvalidArgumentError(
      "is not a store. If firn::save wrote it, read it with firn::load"));
}

void database::check(int code) const {
  if (code == SQLITE_OK) return;
  const char* said = connection_ ? sqlite3_errmsg(connection_.get()) : sqlite3_errstr(code);
  switch (code & 0xff) {
    case SQLITE_NOMEM:
      throw std::bad_alloc();
    case SQLITE_NOTADB:
      fail_not_a_store();
    case SQLITE_BUSY:
    case SQLITE_LOCKED:
    case SQLITE_PROTOCOL:
      fail(absl::UnavailableError(
          "is being written by another, for longer than store_options::patience"));
    case SQLITE_FULL:
    case SQLITE_TOOBIG:
      fail(absl::ResourceExhaustedError(said));
    case SQLITE_READONLY:
    case SQLITE_PERM:
      fail(
          absl::PermissionDeniedError("is open only for reading, or its folder cannot be written"));
    case SQLITE_CANTOPEN:
    case SQLITE_IOERR:
      if (const int error = sqlite3_system_errno(connection_.get()); error != 0)
        fail(absl::ErrnoToStatus(error, said));
      fail(absl::UnavailableError(said));
    default:
      fail(absl::DataLossError(absl::StrCat("is damaged: ", said)));
  }
}

}  // namespace firn::detail::saving
