// A thin layer over SQLite. Every error is thrown as a `failure`.

#ifndef FIRN_SRC_STORE_DATABASE_H_
#define FIRN_SRC_STORE_DATABASE_H_

#include <absl/functional/function_ref.h>
#include <firn/src/save/format/bytes.h>

#include <chrono>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <unordered_map>

struct sqlite3;
struct sqlite3_stmt;

namespace firn::detail::saving {

[[noreturn]] void fail_not_a_store();

class database;

/// One use of a prepared statement.
class query {
 public:
  query(const query&) = delete;
  query& operator=(const query&) = delete;
  ~query();

  /// Whether there is another row. What it gives lasts until the next call.
  bool next();
  [[nodiscard]] std::uint64_t number(int column = 0) const noexcept;
  [[nodiscard]] std::string_view bytes(int column = 0) const noexcept;

 private:
  friend database;

  template <class... Arguments>
  query(database& owner, sqlite3_stmt* statement, const Arguments&... arguments)
      : query(owner, statement) {
    [[maybe_unused]] int position = 0;
    (bind(++position, arguments), ...);
  }
  query(database& owner, sqlite3_stmt* statement) noexcept : owner_(owner), statement_(statement) {}

  void bind(int position, std::uint64_t number);
  void bind(int position, std::string_view bytes);

  database& owner_;
  sqlite3_stmt* statement_;
};

class database {
 public:
  /// `name` and `flags` are SQLite's. It reads nothing until `start`.
  database(const std::string& name, int flags, const char* layer,
           std::chrono::milliseconds patience);
  database(const database&) = delete;
  database& operator=(const database&) = delete;
  ~database();

  /// Returns SQLite's code.
  [[nodiscard]] int start();
  [[nodiscard]] bool is_read_only() const noexcept;
  /// Whether its name no longer leads to the file that it has open.
  [[nodiscard]] bool has_moved() const noexcept;

  /// Moves all that the log has into the file, and empties it. False if that was not possible.
  [[nodiscard]] bool checkpoint(bool waits) noexcept;

  void copy_to(database& empty);

  /// Fails unless the pages of this table, or else of all, are well formed and accounted for.
  void require_sound(const std::string& table = "");

  /// `sql` is a literal. The arguments must outlive the result.
  template <class... Arguments>
  [[nodiscard]] query ask(const char* sql, const Arguments&... arguments) {
    return query(*this, prepared(sql), arguments...);
  }

  template <class... Arguments>
  void run(const char* sql, const Arguments&... arguments) {
    for (query rows = ask(sql, arguments...); rows.next();) {
    }
  }

  /// The first column of the first row; 0 if there is none.
  template <class... Arguments>
  [[nodiscard]] std::uint64_t number(const char* sql, const Arguments&... arguments) {
    query rows = ask(sql, arguments...);
    return rows.next() ? rows.number() : 0;
  }

  /// Calls `f` now and then while a statement runs.
  void run_with_ticks(const char* sql, absl::FunctionRef<void()> f);

  /// Ends any transaction, and undoes it.
  void roll_back() noexcept;

  void check(int code) const;

 private:
  struct closer {
    void operator()(sqlite3* connection) const noexcept;
    void operator()(sqlite3_stmt* statement) const noexcept;
  };

  sqlite3_stmt* prepared(const char* sql);

  int patience_;
  std::unique_ptr<sqlite3, closer> connection_;
  std::unordered_map<const char*, std::unique_ptr<sqlite3_stmt, closer>> statements_;
};

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_STORE_DATABASE_H_
