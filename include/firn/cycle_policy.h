/// \file
/// The settings and reports of the cycle collector. <firn/cycles.h> includes it.

#ifndef FIRN_CYCLE_POLICY_H_
#define FIRN_CYCLE_POLICY_H_

#include <firn/gc/platform/compiler.h>

#include <cstddef>
#include <cstdint>

namespace firn {

/// When a thread frees the mutable cycles that it has dropped.
enum class cycle_policy : std::uint8_t {
  automatic,  ///< As allocation goes on: amortised O(1), with garbage in proportion to live data.
  manual,     ///< Only in `collect_cycles()`, and when the thread exits.
  eager,      ///< With the last outside handle. Any drop may scan all that the object reaches.
};

/// What one collection of cycles did.
struct cycle_report {
  std::size_t scanned = 0;  ///< Objects that trial deletion visited.
  std::size_t freed = 0;    ///< Those that were garbage; not what then died by counting.
};

/// The totals of a thread's cycle collector.
struct cycle_statistics {
  std::size_t collections = 0;
  std::size_t scanned = 0;
  std::size_t freed = 0;
  std::size_t candidates = 0;  ///< Objects that the next `collect_cycles()` would start from.
};

}  // namespace firn

#endif  // FIRN_CYCLE_POLICY_H_
