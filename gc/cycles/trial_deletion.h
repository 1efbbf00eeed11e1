// One scan for dead cycles, as the collector calls it. trial_deletion.cpp has the algorithm.

#ifndef FIRN_GC_CYCLES_TRIAL_DELETION_H_
#define FIRN_GC_CYCLES_TRIAL_DELETION_H_

#include <absl/functional/function_ref.h>
#include <firn/gc/object/header.h>
#include <firn/gc/object/moment.h>

#include <cstddef>
#include <limits>

namespace firn::detail {

struct trial_rules {
  /// Decides which objects can be read; see moment.h.
  moment now;
  /// Whether live objects that were edited stay listed, as they must while a `T&` may be in use.
  bool keep_edited = true;
  /// The most objects to reach from the roots. Cutting a scan short can only miss garbage.
  std::size_t limit = std::numeric_limits<std::size_t>::max();
};

struct trial_result {
  header* garbage = nullptr;  // A chain of dead objects, with no edges among them.
  std::size_t scanned = 0;
  std::size_t freed = 0;
  std::size_t wasted = 0;  // The live objects scanned, and their edges or elements.
  bool put_off = false;    // Whether some object has to wait for a later moment.
};

/// Calls its argument on each root. Gives the same roots each time.
using root_set = absl::FunctionRef<void(absl::FunctionRef<void(header*)>)>;

/// Finds the garbage that the roots reach. They come out unlisted, but their slots are not cleared.
/// Objects that it cannot read at this moment become dropped candidates. Runs no user code.
[[nodiscard]] trial_result find_garbage(root_set roots, trial_rules rules) noexcept;

/// Destroys the chain, and then all that dies because of it.
void destroy_garbage(header* garbage) noexcept;

}  // namespace firn::detail

#endif  // FIRN_GC_CYCLES_TRIAL_DELETION_H_
