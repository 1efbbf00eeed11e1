// Reads a saved value without its C++ types.

#ifndef FIRN_SRC_SAVE_INSPECT_INSPECT_H_
#define FIRN_SRC_SAVE_INSPECT_INSPECT_H_

#include <absl/functional/function_ref.h>
#include <firn/src/save/format/records.h>
#include <firn/value.h>

#include <boost/unordered/unordered_flat_map.hpp>
#include <cstddef>
#include <vector>

namespace firn::detail::saving {

/// A number for each record that has been dealt with.
using record_table = boost::unordered_flat_map<record_id, std::uint64_t>;

/// The records that `root` needs and `seen` lacks, in order. Adds them to that. Calls `step` for
/// each.
std::vector<record_id> reach(record_source& source, record_id root, record_table& seen,
                             absl::FunctionRef<void()> step);

struct verdicts {
  record_table seen;
  /// Of the records that are damaged, or lead to one that is.
  boost::unordered_flat_map<record_id, absl::Status> faults;
};

/// Fails unless those are well formed, and link to records of the right types. It looks at no
/// record that is `known`, sound or not.
void verify(record_source& source, record_id root, verdicts& known, absl::FunctionRef<void()> step);

struct json_view {
  value document;
  std::size_t compact_bytes;  // Roughly, and with all that is shared spelled out each time.
  std::size_t indented_bytes;
};

/// See docs/saving.md for how each type looks.
json_view as_json(record_source& source, record_id root, std::size_t most_memory, progress report);

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_SAVE_INSPECT_INSPECT_H_
