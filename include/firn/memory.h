/// \file
/// How much memory Firn uses, and where it gets it.

#ifndef FIRN_MEMORY_H_
#define FIRN_MEMORY_H_

#include <firn/gc/platform/compiler.h>

#include <cstddef>
#include <cstdint>
#include <memory_resource>

namespace firn {

/// What `stats` returns.
struct memory_stats {
  /// Objects and collection nodes that have not been destroyed.
  std::size_t live_objects = 0;
  /// Their size with headers and padding, but without what they allocate by other means.
  std::size_t live_bytes = 0;
  /// What the pool holds from upstream, in use or not, resident or not. Blocks over 2 KiB are not
  /// pooled.
  std::size_t pooled_bytes = 0;
};

/// Totals over all threads: exact when no other thread is using Firn, and otherwise an estimate.
/// Keeping them costs no shared writes. Linear in the number of threads.
[[nodiscard]] memory_stats stats() noexcept;

/// Returns to upstream what the pool and this thread's cache do not need.
void trim_memory() noexcept;

enum class pooling : std::uint8_t {
  automatic,  ///< On, except under a sanitizer or with `FIRN_POOL=0` in the environment.
  on,         ///< Small blocks are cut from chunks of 2 MiB.
  off,        ///< Each block is a request to upstream.
};

/// Takes all memory for objects from `resource`, or from the system if that is null, and returns
/// the previous resource. It must be thread-safe, and outlive its use.
///
/// Call it before anything else. Throws `std::logic_error`, and changes nothing, while an object is
/// alive or another thread that has used Firn is running.
std::pmr::memory_resource* set_memory_resource(std::pmr::memory_resource* resource,
                                               pooling mode = pooling::automatic);

}  // namespace firn

#endif  // FIRN_MEMORY_H_
