// A SQLite file layer in memory, on a disk that can lose power or fill up.

#ifndef FIRN_TESTS_SUPPORT_CRASHING_DISK_H_
#define FIRN_TESTS_SUPPORT_CRASHING_DISK_H_

#include <sqlite3.h>

#include <cstring>
#include <deque>
#include <map>
#include <memory>
#include <random>
#include <string>
#include <vector>

namespace firn::test {

/// SQLite's default while it lives. For one connection at a time.
class crashing_disk {
 public:
  enum class fault { crash, full };

  crashing_disk() : layer_(*sqlite3_vfs_find(nullptr)) {
    current = this;
    layer_.zName = "crashing";
    layer_.szOsFile = sizeof(open_file);
    layer_.xOpen = open;
    layer_.xDelete = [](sqlite3_vfs*, const char* name, int) {
      if (current->is_down()) return SQLITE_IOERR_DELETE;
      return current->files_.erase(name), SQLITE_OK;
    };
    layer_.xAccess = [](sqlite3_vfs*, const char* name, int, int* result) {
      const auto found = current->files_.find(name);
      return *result = int(found != current->files_.end() && !found->second->now.empty()),
             SQLITE_OK;
    };
    sqlite3_vfs_register(&layer_, 1);
  }
  crashing_disk(const crashing_disk&) = delete;
  crashing_disk& operator=(const crashing_disk&) = delete;
  ~crashing_disk() { sqlite3_vfs_unregister(&layer_); }

  /// From that many writes and syncs on, a crashed disk does nothing, and a full one lets no file
  /// grow.
  void fail_after(long steps, fault kind) {
    steps_left_ = steps;
    kind_ = kind;
    has_failed = false;
  }

  /// After a crash, each write that was not synced is kept, lost or garbled.
  void restart(unsigned seed) {
    std::mt19937 random(seed);
    for (auto& [name, file] : files_) {
      if (kind_ != fault::crash || !has_failed) continue;
      for (auto& [offset, bytes] : file->unsynced) {
        const auto fate = random() % 4;
        for (std::size_t i = random() % bytes.size(); fate == 0 && i < bytes.size(); ++i)
          bytes[i] = char(random());
        if (fate != 1) put(file->synced, offset, bytes);
      }
      file->now = file->synced;
      file->unsynced.clear();
    }
    steps_left_ = -1;
  }

  bool has_failed = false;
  long syncs = 0;

 private:
  struct file_data {
    std::string now;
    std::string synced;
    std::vector<std::pair<std::size_t, std::string>> unsynced;
    std::deque<std::vector<std::uint64_t>> shared_memory;
  };

  struct open_file {
    sqlite3_file base;
    std::shared_ptr<file_data> data;
  };

  static inline crashing_disk* current = nullptr;

  static file_data& data_of(sqlite3_file* file) {
    return *reinterpret_cast<open_file*>(file)->data;
  }

  static void put(std::string& file, std::size_t offset, const std::string& bytes) {
    file.resize(std::max(file.size(), offset + bytes.size()));
    file.replace(offset, bytes.size(), bytes);
  }

  bool is_down(bool grows = false) {
    if (steps_left_ > 0) --steps_left_;
    const bool fails = steps_left_ == 0 && (kind_ == fault::crash || grows);
    has_failed = has_failed || fails;
    return fails;
  }

  static int open(sqlite3_vfs* /*layer*/, const char* name, sqlite3_file* file, int flags,
                  int* given) {
    static const sqlite3_io_methods methods = make_methods();
    std::shared_ptr<file_data> unnamed;
    std::shared_ptr<file_data>& data = name != nullptr ? current->files_[name] : unnamed;
    if (!data) data = std::make_shared<file_data>();
    new (file) open_file{{&methods}, data};
    if (given != nullptr) *given = flags;
    return SQLITE_OK;
  }

  static sqlite3_io_methods make_methods() {
    sqlite3_io_methods all{};
    all.iVersion = 2;
    all.xClose = [](sqlite3_file* file) {
      return reinterpret_cast<open_file*>(file)->data.reset(), SQLITE_OK;
    };
    all.xRead = [](sqlite3_file* file, void* to, int size, sqlite3_int64 offset) {
      const std::string& now = data_of(file).now;
      std::memset(to, 0, std::size_t(size));
      const std::size_t copied = now.copy(static_cast<char*>(to), std::size_t(size),
                                          std::min(std::size_t(offset), now.size()));
      return copied == std::size_t(size) ? SQLITE_OK : SQLITE_IOERR_SHORT_READ;
    };
    all.xWrite = [](sqlite3_file* file, const void* from, int size, sqlite3_int64 offset) {
      file_data& data = data_of(file);
      if (current->is_down(std::size_t(offset + size) > data.now.size()))
        return current->kind_ == fault::full ? SQLITE_FULL : SQLITE_IOERR_WRITE;
      put(data.now, std::size_t(offset),
          data.unsynced
              .emplace_back(offset, std::string(static_cast<const char*>(from), std::size_t(size)))
              .second);
      return SQLITE_OK;
    };
    all.xTruncate = [](sqlite3_file* file, sqlite3_int64 size) {
      if (current->is_down()) return SQLITE_IOERR_TRUNCATE;
      return data_of(file).now.resize(std::size_t(size)), SQLITE_OK;
    };
    all.xSync = [](sqlite3_file* file, int) {
      if (current->is_down()) return SQLITE_IOERR_FSYNC;
      ++current->syncs;
      data_of(file).synced = data_of(file).now;
      return data_of(file).unsynced.clear(), SQLITE_OK;
    };
    all.xFileSize = [](sqlite3_file* file, sqlite3_int64* size) {
      return *size = std::ssize(data_of(file).now), SQLITE_OK;
    };
    all.xLock = all.xUnlock = [](sqlite3_file*, int) { return SQLITE_OK; };
    all.xCheckReservedLock = [](sqlite3_file*, int* is_held) { return *is_held = 0, SQLITE_OK; };
    all.xFileControl = [](sqlite3_file*, int, void*) { return SQLITE_NOTFOUND; };
    all.xSectorSize = [](sqlite3_file*) { return 4096; };
    all.xDeviceCharacteristics = [](sqlite3_file*) { return SQLITE_IOCAP_POWERSAFE_OVERWRITE; };
    all.xShmMap = [](sqlite3_file* file, int region, int size, int, volatile void** address) {
      auto& regions = data_of(file).shared_memory;
      while (std::ssize(regions) <= region) regions.emplace_back(std::size_t(size) / 8);
      return *address = regions[std::size_t(region)].data(), SQLITE_OK;
    };
    all.xShmLock = [](sqlite3_file*, int, int, int) { return SQLITE_OK; };
    all.xShmBarrier = [](sqlite3_file*) {};
    all.xShmUnmap = [](sqlite3_file* file, int) {
      return data_of(file).shared_memory.clear(), SQLITE_OK;
    };
    return all;
  }

  sqlite3_vfs layer_;
  std::map<std::string, std::shared_ptr<file_data>> files_;
  long steps_left_ = -1;
  fault kind_ = fault::crash;
};

}  // namespace firn::test

#endif  // FIRN_TESTS_SUPPORT_CRASHING_DISK_H_
