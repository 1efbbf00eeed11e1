/// \file
/// Changing a `value` by Merge Patch (RFC 7396) and JSON Patch (RFC 6902).

#ifndef FIRN_PATCH_H_
#define FIRN_PATCH_H_

#include <absl/status/statusor.h>
#include <firn/value.h>

namespace firn {

/// Lays `patch` over `base`. Objects merge member by member, null erases a member, and all else
/// replaces, a link too. The result shares what the patch leaves alone.
[[nodiscard]] value merge_patch(const value& base, const value& patch);

/// Applies an array of operations: all, or none. An error names the operation and the cause.
[[nodiscard]] absl::StatusOr<value> apply_patch(const value& base, const value& patch);

/// The JSON Patch that turns `before` into `after`. Skips what the two share. A link that differs
/// is replaced whole.
[[nodiscard]] value diff(const value& before, const value& after);

}  // namespace firn

#endif  // FIRN_PATCH_H_
