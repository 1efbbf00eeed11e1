// How a store uses SQLite's files: the database, its write-ahead log, and the index of that.
//
// 1. A writer empties the log into the database after each transaction. So the one file is the
//    whole store, and no commit rests on the log.
// 2. A reader in the middle of a call prevents that. The writer does not wait. It adds a *seal*,
//    a transaction that changes nothing, so that damage to the log is not taken for a torn end. It
//    empties the log with a later transaction, or as it closes.
// 3. A reader makes no file. If there is a log, it joins in. If not, it reads without locks, for
//    one call at a time, and afterwards checks that no writer has come.
// 4. The child of a `fork` has SQLite's record of its parent's locks, but not the locks. So it
//    neither uses nor closes a connection that it has inherited, and opens none to that file.

#ifndef FIRN_SRC_STORE_STORE_ACCESS_H_
#define FIRN_SRC_STORE_STORE_ACCESS_H_

#include <firn/gc/platform/held_file.h>
#include <firn/src/store/database.h>

#include <chrono>
#include <filesystem>
#include <memory>
#include <mutex>
#include <string>

namespace firn::detail::saving {

inline constexpr std::uint64_t application_id = 0x4649524e;  // "FIRN"
/// Marks a new store. In one that has the mark, it is the seal.
inline constexpr const char* set_application_id = "PRAGMA application_id = 0x4649524e";

/// Each function throws a `failure`. Calls take turns.
class store_access {
 public:
  store_access(const std::filesystem::path& path, bool read_only,
               std::chrono::milliseconds patience);
  store_access(const store_access&) = delete;
  store_access& operator=(const store_access&) = delete;
  ~store_access();

  /// Leave it alone if so, and do not destroy it.
  [[nodiscard]] bool is_inherited() const noexcept;

  enum class purpose : std::uint8_t {
    reading,
    loading,  // It reads only sealed rows that never change, so a success holds whoever has
              // written.
    writing,
  };

  /// `work` may be called again, if it does not write.
  void use(purpose what, absl::FunctionRef<void(database&)> work);

  /// For a writer, once it knows that the file is a store.
  void start_writing();

  /// Waits for readers. Returns whether the log is empty.
  [[nodiscard]] bool empty_log();

 private:
  /// What a writer leaves changed.
  struct stamp {
    std::filesystem::file_time_type time;
    std::uintmax_t size;

    bool operator==(const stamp&) const = default;
  };

  [[nodiscard]] bool is_writer() const noexcept { return first_look_ == nullptr; }
  [[nodiscard]] stamp stamp_now() const;
  [[nodiscard]] std::unique_lock<std::mutex> take_turn();
  void require_whole_log() const;
  void join_writers();
  void settle_log() noexcept;

  std::string name_;
  std::chrono::milliseconds patience_;
  std::uint64_t process_;
  std::mutex mutex_;
  std::unique_ptr<platform::held_file> held_;
  std::unique_ptr<database> rows_;  // Null for a reader, until it has met a log.
  // A reader's. It only tells that the file is still the same.
  std::unique_ptr<database> first_look_;
  bool has_left_log_ = false;
};

/// Puts a copy of `rows` in the place of any file at `path`, in one step.
void write_copy(database& rows, const std::filesystem::path& original,
                const std::filesystem::path& path);

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_STORE_STORE_ACCESS_H_
