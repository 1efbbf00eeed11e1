// What every freeze of a mutable object does before and after the search itself.

#ifndef FIRN_GC_FREEZE_FREEZE_WATCH_H_
#define FIRN_GC_FREEZE_FREEZE_WATCH_H_

#include <firn/gc/cycles/open_edits.h>
#include <firn/gc/freeze/late_writes.h>
#include <firn/gc/object/checked.h>

namespace firn::detail {

/// Surrounds the freeze of a mutable `root`. Before it, refuses one that would reach the object of
/// an `edit(f)`, and in a checked build looks for hidden refs. After it, notes the edits it has
/// frozen.
class freeze_watch {
 public:
  explicit freeze_watch(header* root) {
    if (innermost_edit != nullptr) refuse_scoped_edits(root);
    if constexpr (checked) audit_from(root);
  }
  freeze_watch(const freeze_watch&) = delete;
  freeze_watch& operator=(const freeze_watch&) = delete;
  ~freeze_watch() {
    if (innermost_edit != nullptr) note_frozen_edits();
  }

 private:
  static void refuse_scoped_edits(header* root);
  static void audit_from(header* root) noexcept;
};

}  // namespace firn::detail

#endif  // FIRN_GC_FREEZE_FREEZE_WATCH_H_
