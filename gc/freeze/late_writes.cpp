// Notes the edges of an object that is frozen while it is edited, and compares them when the edit
// ends, so that the counts are right again whatever was written.

#include <firn/gc/cycles/trial_deletion.h>
#include <firn/gc/freeze/freezer.h>
#include <firn/gc/freeze/late_writes.h>
#include <firn/gc/object/edge.h>
#include <firn/gc/object/object_type.h>

#include <algorithm>
#include <exception>
#include <memory>
#include <vector>

namespace firn::detail {

struct noted_edges {
  struct target {
    header* object;
    bool found_again = false;
  };
  struct holder {
    edge<void> object;
    std::vector<header*> in_order = {};
    std::vector<target> sorted = {};
  };

  std::vector<holder> holders;
  int exceptions = std::uncaught_exceptions();
};

namespace {

/// Stands for a note that there was no memory for. The component is then kept for ever instead.
noted_edges* lost_note() noexcept {
  static constinit std::byte mark{};
  return reinterpret_cast<noted_edges*>(&mark);
}

bool is_internal(header* holder, header* target) noexcept {
  return representative(holder) == representative(target);
}

std::unique_ptr<noted_edges> note_edges(header* edited) {
  auto note = std::make_unique<noted_edges>();
  note->holders.push_back({edge<void>::share(edited)});
  for (std::size_t i = 0; i < note->holders.size(); ++i) {
    header* object = note->holders[i].object.target();
    type_of(object).trace(object, [&](header*& target, edge_kind /*kind*/) {
      note->holders[i].in_order.push_back(target);
      note->holders[i].sorted.push_back({target});
      if (type_of(target).is_node) note->holders.push_back({edge<void>::share(target)});
    });
    std::ranges::sort(note->holders[i].sorted, {}, &noted_edges::target::object);
  }
  for (const noted_edges::holder& holder : note->holders) {
    for (header* target : holder.in_order) {
      if (is_internal(holder.object.target(), target)) retain(target);
    }
  }
  return note;
}

/// Whether `holder` had one more edge to `object` than have been found again so far.
bool find_again(noted_edges::holder& holder, header* object) noexcept {
  const auto next =
      std::ranges::partition_point(holder.sorted, [&](const noted_edges::target& each) {
        return std::less{}(each.object, object) || (each.object == object && each.found_again);
      });
  if (next == holder.sorted.end() || next->object != object) return false;
  next->found_again = true;
  return true;
}

void cut(header*& target, edge_kind kind) noexcept {
  header* old = std::exchange(target, nullptr);
  if (kind == edge_kind::back) return release_back(old);
  if (!type_of(old).is_node) return release(old);
  target = old;  // A collection cannot do without its nodes.
  try {
    freezer::freeze(old);
  } catch (const std::exception&) {
    // The edge is counted, so nothing is freed early.
  }
}

/// Returns whether the edges have changed.
bool restore_counts(noted_edges::holder& holder) noexcept {
  header* object = holder.object.target();
  std::size_t position = 0;
  bool changed = false;
  type_of(object).trace(object, [&](header*& target, edge_kind kind) {
    changed = changed || position >= holder.in_order.size() || holder.in_order[position] != target;
    ++position;
    if (!target->is_frozen() || !find_again(holder, target)) {
      changed = true;
      cut(target, kind);
    }
    if (target != nullptr && is_internal(object, target)) release(target);
  });
  return changed || position != holder.in_order.size();
}

bool cut_mutable_edges(header* object) noexcept {
  bool changed = false;
  type_of(object).trace(object, [&](header*& target, edge_kind kind) {
    if (target->is_frozen()) return;
    changed = true;
    cut(target, kind);
  });
  return changed;
}

}  // namespace

void note_frozen_edits() noexcept {
  for_each_open_edit([](open_edit& edit) {
    if (!edit.object->is_frozen() || edit.noted != nullptr) return;
    for (const open_edit* outer = edit.outer; outer != nullptr; outer = outer->outer) {
      if (outer->object == edit.object) return;  // That one ends later.
    }
    try {
      edit.noted = note_edges(edit.object).release();
    } catch (const std::bad_alloc&) {
      stick(representative(edit.object));
      edit.noted = lost_note();
    }
  });
}

bool undo_late_writes(open_edit& edit) noexcept {
  const bool was_open =
      std::exchange(dying.open, true);  // Destructors wait until we have read all.
  bool report = false;
  if (edit.noted == lost_note()) {
    report = cut_mutable_edges(edit.object) && std::uncaught_exceptions() == 0;
  } else {
    const std::unique_ptr<noted_edges> note(edit.noted);
    for (noted_edges::holder& holder : note->holders) report = restore_counts(holder) || report;
    report = report && std::uncaught_exceptions() <= note->exceptions;
  }
  if (!was_open) destroy_garbage(nullptr);
  return report;
}

}  // namespace firn::detail
