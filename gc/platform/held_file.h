// The files that the process's stores have open. Closing any descriptor of a file drops all the
// process's POSIX locks on it, so nothing else in Firn may open one of these.

#ifndef FIRN_GC_PLATFORM_HELD_FILE_H_
#define FIRN_GC_PLATFORM_HELD_FILE_H_

#include <firn/gc/platform/compiler.h>

#include <cstdint>
#include <string>

namespace firn::detail::platform {

/// Holds a file, and those that SQLite keeps beside it.
class held_file {
 public:
  /// `path` is absolute.
  explicit held_file(std::string path);
  held_file(const held_file&) = delete;
  held_file& operator=(const held_file&) = delete;
  ~held_file();

  /// The child of a `fork` has its parent's descriptors, but not their locks.
  enum class holder : std::uint8_t { nobody, this_process, parent };

  [[nodiscard]] static holder holder_of(const std::string& path);

 private:
  std::string path_;
  std::uint64_t process_;
};

}  // namespace firn::detail::platform

#endif  // FIRN_GC_PLATFORM_HELD_FILE_H_
