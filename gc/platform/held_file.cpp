// A list of paths, which are compared by the files that they lead to.

#include <firn/gc/platform/held_file.h>
#include <firn/gc/platform/spin_lock.h>
#include <firn/gc/platform/system.h>

#include <filesystem>
#include <mutex>
#include <set>

namespace firn::detail::platform {

namespace {

using held_paths = std::multiset<std::pair<std::string, std::uint64_t>>;

constinit spin_lock paths_lock;
constinit held_paths* paths_of_stores = nullptr;  // Never destroyed.

}  // namespace

held_file::held_file(std::string path) : path_(std::move(path)), process_(process_id()) {
  const std::lock_guard lock(paths_lock);
  if (paths_of_stores == nullptr) paths_of_stores = new held_paths;
  paths_of_stores->emplace(path_, process_);
}

held_file::~held_file() {
  const std::pair entry(std::move(path_), process_);
  const std::lock_guard lock(paths_lock);
  paths_of_stores->erase(paths_of_stores->find(entry));
}

held_file::holder held_file::holder_of(const std::string& path) {
  held_paths all;
  if (const std::lock_guard lock(paths_lock); paths_of_stores != nullptr) all = *paths_of_stores;
  holder found = holder::nobody;
  for (const auto& [held, process] : all) {
    for (const char* ending : {"", "-shm", "-wal"}) {
      if (std::error_code absent; std::filesystem::equivalent(path, held + ending, absent))
        found = std::max(found, process == process_id() ? holder::this_process : holder::parent);
    }
  }
  return found;
}

}  // namespace firn::detail::platform
