// The edits that a thread has begun and not ended: calls of `edit(f)`, and statements with
// `edit()`.
//
// They form a list through the callers' frames, so most edits cost a few stores. Only when
// something happens that could harm their objects (a death, a collection, a freeze) does each take
// a reference, its *hold*, which is not counted as a handle of the user's. The edits outside a held
// one are held.

#ifndef FIRN_GC_CYCLES_OPEN_EDITS_H_
#define FIRN_GC_CYCLES_OPEN_EDITS_H_

#include <firn/gc/object/count.h>
#include <firn/gc/object/header.h>

#include <concepts>
#include <cstdint>
#include <utility>

namespace firn::detail {

struct noted_edges;

/// The fields after `state` are set with the hold.
struct open_edit {
  enum class phase : std::uint8_t { closed, statement, scoped, held };

  header* object;
  open_edit* outer;
  phase state = phase::closed;
  bool scoped;          // Whether it is a call of `edit(f)`.
  bool passed_over;     // Whether a scan has met the object, and so must come back.
  type_id hidden_type;  // See `hidden_edits`.
  noted_edges* noted;   // Set if the object was frozen meanwhile; see freeze/late_writes.h.
};

extern constinit thread_local open_edit* innermost_edit;

/// Amortised O(1). Returns whether it took any hold.
inline bool hold_open_edits() noexcept {
  open_edit* each = innermost_edit;
  for (; each != nullptr && each->state != open_edit::phase::held; each = each->outer) {
    if ((each->object->get() & bits::strong_stuck) == 0)
      each->object->set(each->object->get() + bits::one);
    *each = {each->object,
             each->outer,
             open_edit::phase::held,
             each->state == open_edit::phase::scoped,
             false,
             0,
             nullptr};
  }
  return each != innermost_edit;
}

/// Gives up the hold on a mutable object that has other references. This is not a drop.
inline void end_hold(header* object) noexcept {
  if ((object->get() & bits::strong_stuck) == 0) object->set(object->get() - bits::one);
}

/// They are all held by then. `f` may close the edit that it is given.
void for_each_open_edit(std::invocable<open_edit&> auto f) {
  hold_open_edits();
  for (open_edit* each = innermost_edit; each != nullptr;) f(*std::exchange(each, each->outer));
}

/// Takes `edit` out of the list, wherever it is: a coroutine's edits end in any order.
inline void unlink(open_edit& edit) noexcept {
  open_edit** link = &innermost_edit;
  while (*link != nullptr && *link != &edit) link = &(*link)->outer;
  if (*link != nullptr) *link = edit.outer;
}

/// `use_count`, less what edits hold.
[[nodiscard]] inline word handle_count(header* object) noexcept {
  hold_open_edits();
  word count = use_count(object);
  for_each_open_edit([&](const open_edit& edit) {
    count -= representative(edit.object) == representative(object) ? 1U : 0U;
  });
  return count;
}

/// While this lives, the objects of some open edits have type 0. That is how a traversal knows
/// them, at no cost for any other object. No user code may run meanwhile.
class hidden_edits {
 public:
  explicit hidden_edits(std::predicate<const open_edit&> auto chosen) noexcept {
    for_each_open_edit([&](open_edit& edit) {
      if (edit.object->is_frozen() || is_hidden(edit.object) || !chosen(edit)) return;
      edit.hidden_type = static_cast<type_id>(edit.object->type);
      edit.object->type = 0;
    });
  }
  hidden_edits(const hidden_edits&) = delete;
  hidden_edits& operator=(const hidden_edits&) = delete;
  ~hidden_edits() { reveal(); }

  static void reveal() noexcept {
    for_each_open_edit([](open_edit& edit) {
      if (edit.hidden_type != 0) edit.object->type = std::exchange(edit.hidden_type, 0);
    });
  }

  [[nodiscard]] static bool is_hidden(const header* object) noexcept { return object->type == 0; }
};

}  // namespace firn::detail

#endif  // FIRN_GC_CYCLES_OPEN_EDITS_H_
