// See docs/format.md for the tables.

#include <absl/strings/str_cat.h>
#include <firn/src/save/format/file.h>
#include <firn/src/save/inspect/inspect.h>
#include <firn/src/save/load/loader.h>
#include <firn/src/save/write/writer.h>
#include <firn/src/store/record_rows.h>
#include <firn/src/store/store_access.h>
#include <firn/src/store/store_file.h>
#include <firn/store.h>

#include <algorithm>
#include <array>
#include <map>
#include <thread>

namespace firn::detail::saving {

namespace {

constexpr std::array tables = {
    "CREATE TABLE state (id INTEGER PRIMARY KEY, data BLOB)",
    "CREATE TABLE records (id INTEGER PRIMARY KEY, digest INTEGER, data BLOB)",
    "CREATE INDEX by_digest ON records (digest) WHERE digest IS NOT NULL",
    "CREATE TABLE versions (number INTEGER PRIMARY KEY, data BLOB)",
    "CREATE TABLE tags (name BLOB PRIMARY KEY, data BLOB) WITHOUT ROWID",
};

/// The rows of `state`.
constexpr std::uint64_t types_row = 1;
constexpr std::uint64_t counters_row = 2;

using purpose = store_access::purpose;

struct version_row {
  record_id root;
  std::uint64_t seconds;
  std::uint64_t bytes;
};

std::string row_of(std::initializer_list<std::uint64_t> numbers, std::uint64_t key) {
  byte_writer out;
  for (const std::uint64_t each : numbers) out.varint(each);
  return sealed(out.view(), key);
}

/// Puts the version in front of any failure.
void within_version(version_number number, absl::FunctionRef<void()> work) {
  if (absl::Status status = guarded(absl::StrCat("version ", number), work); !status.ok())
    fail(std::move(status));
}

}  // namespace

class store_file::state {
 public:
  state(const std::filesystem::path& path, const store_options& chosen)
      : name(path.string()), options(chosen), access(path, chosen.read_only, chosen.patience) {}

  class transaction;

  /// Whether it has its tables. Fails if it is something else than a store.
  static bool is_made(database& rows) {
    const std::uint64_t id = rows.number("PRAGMA application_id");
    std::size_t known = 0;
    std::size_t count = 0;
    for (query each = rows.ask("SELECT sql FROM sqlite_master WHERE name NOT LIKE 'sqlite_stat_'");
         each.next(); ++count)
      known += static_cast<std::size_t>(std::ranges::count(tables, each.bytes()));
    if (id == 0 && count == 0) return false;
    if (id != application_id)
      fail(absl::InvalidArgumentError("is a SQLite database, but not a store"));
    if (const std::uint64_t version = rows.number("PRAGMA user_version"); version > format_version)
      fail_newer_format(version);
    if (known != tables.size() || count != known)
      fail_damaged("its tables are not those of a store");
    return true;
  }

  absl::Status run(purpose what, absl::FunctionRef<void(transaction&)> work);

  const std::string name;
  const store_options options;
  store_access access;
  node_cache cache;
  bool has_tables = false;
  state* left_before = nullptr;
};

class store_file::state::transaction {
 public:
  transaction(state& owner, database& opened, bool writes)
      : rows(opened),
        records(opened, owner.cache, writes ? ~std::size_t{0} : owner.options.limits.bytes),
        owner_(owner) {}
  transaction(const transaction&) = delete;
  transaction& operator=(const transaction&) = delete;

  ~transaction() {
    rows.roll_back();
    // The ids of records that were undone will be given to others.
    if (is_unsure_) owner_.cache = {};
  }

  void begin(bool writes) {
    writes ? rows.run("BEGIN IMMEDIATE") : rows.run("BEGIN");
    if (!owner_.has_tables) owner_.has_tables = is_made(rows);
    if (owner_.has_tables) {
      const std::string counters = state_row(counters_row);
      byte_reader in(counters);
      records.next = in.varint();
      latest = in.varint();
      if (records.next == 0 || std::max(records.next, latest) >= record_id{1} << 62U)
        fail_damaged("a counter is out of range");
    } else if (writes) {
      for (const char* each : tables) rows.run(each);
      rows.run(set_application_id);
      rows.run("PRAGMA user_version = 1");
      write_counters();
      write_types();
    }
    is_blank = !owner_.has_tables && !writes;
  }

  void read_types() { records.types = schema(state_row(types_row)); }
  void write_types() {
    rows.run("REPLACE INTO state VALUES (?, ?)", types_row,
             std::string_view(sealed(records.types.encoded(), types_row)));
  }
  void write_counters() {
    rows.run("REPLACE INTO state VALUES (?, ?)", counters_row,
             std::string_view(row_of({records.next, latest}, counters_row)));
  }

  void will_add_records() noexcept { is_unsure_ = true; }

  void commit() {
    rows.run("COMMIT");
    is_unsure_ = false;
    owner_.cache.tidy();
  }

  version_number number_of(version_name version) {
    if (const auto* tag = std::get_if<std::string_view>(&version)) {
      if (!is_blank) {
        if (query row = rows.ask("SELECT data FROM tags WHERE name = ?", *tag); row.next())
          return tagged_number(*tag, row.bytes());
        rows.require_sound("tags");  // A row can vanish without an error.
      }
      fail(absl::NotFoundError(absl::StrCat("has no tag \"", std::string(*tag), "\"")));
    }
    const auto* number = std::get_if<version_number>(&version);
    if (latest == 0) fail(absl::NotFoundError("has no version yet"));
    if (number == nullptr || *number == latest) return latest;
    if (rows.number("SELECT 1 FROM versions WHERE number = ?", *number) != 0) return *number;
    if (*number != 0 && *number < latest) rows.require_sound("versions");
    fail(absl::NotFoundError(absl::StrCat("has no version ", *number)));
  }

  version_row version(version_number number) {
    query row = rows.ask("SELECT data FROM versions WHERE number = ?", number);
    if (!row.next()) fail_damaged("it is missing");
    byte_reader in(unsealed(row.bytes(), number));
    return {in.varint(), in.varint(), in.varint()};
  }

  std::vector<version_number> numbers() {
    std::vector<version_number> all;
    if (is_blank) return all;
    for (query each = rows.ask("SELECT number FROM versions ORDER BY number"); each.next();)
      all.push_back(each.number());
    if (latest != (all.empty() ? 0 : all.back())) fail_damaged("its newest version is missing");
    return all;
  }

  std::multimap<version_number, std::string> tags() {
    std::multimap<version_number, std::string> all;
    if (is_blank) return all;
    for (query each = rows.ask("SELECT name, data FROM tags"); each.next();)
      all.emplace(tagged_number(each.bytes(0), each.bytes(1)), each.bytes(0));
    return all;
  }

  void set_tag(version_number number, std::string_view tag) {
    rows.run("REPLACE INTO tags VALUES (?, ?)", tag,
             std::string_view(row_of({number}, checksum(tag))));
  }

  database& rows;
  record_rows records;
  version_number latest = 0;
  bool is_blank = false;  // It has no tables.

 private:
  static version_number tagged_number(std::string_view tag, std::string_view row) {
    return byte_reader(unsealed(row, checksum(tag))).varint();
  }

  std::string state_row(std::uint64_t id) {
    query row = rows.ask("SELECT data FROM state WHERE id = ?", id);
    return std::string(unsealed(row.next() ? row.bytes() : "", id));
  }

  state& owner_;
  bool is_unsure_ = false;
};

absl::Status store_file::state::run(purpose what, absl::FunctionRef<void(transaction&)> work) {
  return guarded(name, [&] {
    access.use(what, [&](database& rows) {
      transaction now(*this, rows, what == purpose::writing);
      now.begin(what == purpose::writing);
      work(now);
      now.commit();
    });
  });
}

store_file::store_file(std::unique_ptr<state> opened) noexcept : state_(std::move(opened)) {}

store_file::~store_file() {
  if (!state_->access.is_inherited()) return;
  static constinit std::atomic<state*> left = nullptr;  // So that a leak checker can reach them.
  state_->left_before = left.exchange(state_.get());
  std::ignore = state_.release();
}

absl::StatusOr<std::unique_ptr<store_file>> store_file::open(const std::filesystem::path& path,
                                                             const store_options& options) {
  std::unique_ptr<state> opened;
  absl::Status status =
      guarded(path.string(), [&] { opened = std::make_unique<state>(path, options); });
  if (status.ok()) status = opened->run(purpose::reading, [](state::transaction& /*now*/) {});
  if (status.ok() && !options.read_only)
    status = guarded(opened->name, [&] { opened->access.start_writing(); });
  if (status.ok() && !options.read_only && !opened->has_tables)
    status = opened->run(purpose::writing, [](state::transaction& /*now*/) {});
  if (!status.ok()) return status;
  return std::unique_ptr<store_file>(new store_file(std::move(opened)));
}

absl::StatusOr<version_number> store_file::commit(const item& value,
                                                  std::optional<std::string_view> tag) {
  version_number number = 0;
  absl::Status status = state_->run(purpose::writing, [&](state::transaction& now) {
    now.read_types();
    const type_index old_types = now.records.types.size();
    now.will_add_records();
    writer out(now.records, &state_->cache);
    const record_id root = out.run(value);
    const auto time = std::chrono::floor<std::chrono::seconds>(std::chrono::system_clock::now())
                          .time_since_epoch();
    number = ++now.latest;
    now.rows.run(
        "INSERT INTO versions VALUES (?, ?)", number,
        std::string_view(row_of({root, zigzag(time.count()), now.records.bytes_written}, number)));
    if (tag) now.set_tag(number, *tag);
    if (now.records.types.size() != old_types) now.write_types();
    now.write_counters();
  });
  if (!status.ok()) return status;
  return number;
}

absl::Status store_file::inspect(version_name version,
                                 absl::FunctionRef<void(record_source&, record_id)> read) {
  return state_->run(purpose::loading, [&](state::transaction& now) {
    const version_number number = now.number_of(version);
    now.read_types();
    within_version(number, [&] { read(now.records, now.version(number).root); });
  });
}

absl::Status store_file::load(version_name version, destination to) {
  return inspect(version, [&](record_source& records, record_id root) {
    const std::size_t memory = state_->options.limits.memory;
    if (!loader(records, &state_->cache, memory).run(root, to))
      loader(records, nullptr, memory).run(root, to);
  });
}

absl::StatusOr<version_number> store_file::number_of(version_name version) {
  version_number number = 0;
  absl::Status status = state_->run(
      purpose::reading, [&](state::transaction& now) { number = now.number_of(version); });
  if (!status.ok()) return status;
  return number;
}

absl::StatusOr<std::vector<version_info>> store_file::log() {
  std::vector<version_info> all;
  absl::Status status = state_->run(purpose::reading, [&](state::transaction& now) {
    all.clear();
    const auto tags = now.tags();
    for (const version_number number : now.numbers()) {
      version_info& each = all.emplace_back();
      each.number = number;
      for (auto [at, end] = tags.equal_range(number); at != end; ++at)
        each.tags.push_back(at->second);
      // A version whose row is damaged is still listed, so that it can be named and pruned.
      guarded({}, [&] {
        const version_row row = now.version(number);
        each.time += std::chrono::seconds(unzigzag(row.seconds));
        each.bytes = row.bytes;
      }).IgnoreError();
    }
  });
  if (!status.ok()) return status;
  return all;
}

absl::Status store_file::tag(std::optional<version_number> number, std::string_view tag) {
  return state_->run(purpose::writing, [&](state::transaction& now) {
    if (number) return now.set_tag(now.number_of(*number), tag);
    now.number_of(tag);
    now.rows.run("DELETE FROM tags WHERE name = ?", tag);
  });
}

absl::StatusOr<std::size_t> store_file::prune(retention keep, progress report) {
  std::size_t dropped = 0;
  absl::Status status = state_->run(purpose::writing, [&](state::transaction& now) {
    now.rows.require_sound();
    now.read_types();
    const auto tags = now.tags();
    const std::vector<version_number> all = now.numbers();
    std::vector<version_number> kept;
    for (std::size_t i = 0; i < all.size(); ++i) {
      const std::size_t newer = all.size() - 1 - i;
      if (newer < keep.last || newer <= keep.undo_steps ||
          (keep.every != 0 && all[i] % keep.every == 0) || (keep.tagged && tags.contains(all[i]))) {
        kept.push_back(all[i]);
        continue;
      }
      now.rows.run("DELETE FROM versions WHERE number = ?", all[i]);
      for (auto [at, end] = tags.equal_range(all[i]); at != end; ++at)
        now.rows.run("DELETE FROM tags WHERE name = ?", std::string_view(at->second));
    }
    if ((dropped = all.size() - kept.size()) == 0) return;

    std::vector<record_id> ids;
    for (query each = now.rows.ask("SELECT id FROM records"); each.next();)
      ids.push_back(each.number());
    std::size_t done = 0;
    record_table needed;
    for (const version_number number : kept) {
      within_version(number, [&] {
        reach(now.records, now.version(number).root, needed, [&] {
          now.records.forget();
          report(++done, ids.size());
        });
      });
    }
    for (const record_id id : ids) {
      if (needed.contains(id)) continue;
      now.rows.run("DELETE FROM records WHERE id = ?", id);
      report(++done, ids.size());
    }
  });
  if (!status.ok()) return status;
  return dropped;
}

absl::Status store_file::compact(progress report) {
  return guarded(state_->name, [&] {
    std::size_t ticks = 0;
    state_->access.use(purpose::writing, [&](database& rows) {
      rows.require_sound();
      rows.run_with_ticks("VACUUM", [&] { report(++ticks, 0); });
    });
    if (!state_->access.empty_log())
      fail(absl::UnavailableError(
          "is compacted, but its space comes back only when its readers are done"));
  });
}

absl::Status store_file::backup(const std::filesystem::path& path) {
  return state_->run(purpose::reading, [&](state::transaction& now) {
    absl::Status status =
        guarded("its backup " + path.string(), [&] { write_copy(now.rows, state_->name, path); });
    if (!status.ok()) fail(std::move(status));
  });
}

absl::StatusOr<version_number> store_file::wait_for_change(version_number known,
                                                           std::chrono::duration<double> timeout) {
  using seconds = std::chrono::duration<double>;
  constexpr seconds longest_pause = std::chrono::milliseconds(20);
  const auto start = std::chrono::steady_clock::now();
  for (seconds pause = std::chrono::microseconds(500);;
       pause = std::min(2 * pause, longest_pause)) {
    version_number latest = 0;
    absl::Status status =
        state_->run(purpose::loading, [&](state::transaction& now) { latest = now.latest; });
    if (!status.ok()) return status;
    if (latest != known) return latest;
    const seconds left = timeout - (std::chrono::steady_clock::now() - start);
    if (left <= seconds::zero())
      return absl::DeadlineExceededError(
          absl::StrCat(state_->name, ": has no version after ", known, " yet"));
    std::this_thread::sleep_for(std::min(pause, left));
  }
}

std::vector<absl::Status> store_file::verify(progress report) {
  std::vector<absl::Status> faults;
  const auto note = [&](absl::Status status) {
    if (!status.ok()) faults.push_back(std::move(status));
  };
  note(state_->run(purpose::reading, [&](state::transaction& now) {
    faults.clear();
    if (now.is_blank) return;
    now.read_types();
    const std::size_t total = now.records.next;
    std::size_t done = 0;
    verdicts known;
    for (const version_number number : now.numbers()) {
      note(guarded(absl::StrCat(state_->name, ": version ", number), [&] {
        saving::verify(now.records, now.version(number).root, known,
                       [&] { report(++done, total); });
      }));
      now.records.forget();
    }
    for (const auto& [number, tag] : now.tags()) now.number_of(number);
    now.rows.require_sound();
  }));
  return faults;
}

}  // namespace firn::detail::saving
