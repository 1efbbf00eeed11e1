// Ends an edit that has taken a hold on its object, which may meanwhile have been frozen or lost
// its last handle.

#include <firn/gc/freeze/late_writes.h>
#include <firn/gc/lifetime/edit.h>
#include <firn/gc/object/errors.h>

#include <string>

namespace firn::detail {

void end_edit_slowly(open_edit& edit) {
  hold_open_edits();
  unlink(edit);
  header* object = edit.object;
  const object_type& type = type_of(object);
  const bool wrote_late = edit.noted != nullptr && undo_late_writes(edit);

  const word state = object->get();
  if ((state & (bits::tag | bits::strong_stuck)) != 0 ||
      (state & bits::strong_count) == bits::one) {
    tally_reference(object, 1);
    release(object, moment::editing);
  } else {
    end_hold(object);  // Any drop that there was has been noted.
    if (edit.passed_over) note_drop(object);
    poll_collector(moment::editing);
  }

  if (wrote_late) {
    throw frozen_error(
        "firn: a statement froze the " + readable_name(type.mangled_name) +
        " that it was editing, and then changed its refs; those that it added are now "
        "null. Freeze in a later statement");
  }
}

}  // namespace firn::detail
