// The rare work before a freeze: a search for objects inside `edit(f)`, and the audit of a checked
// build.

#include <firn/gc/cycles/census.h>
#include <firn/gc/cycles/collector.h>
#include <firn/gc/freeze/freeze_watch.h>
#include <firn/gc/object/edge.h>
#include <firn/gc/object/object_type.h>

#include <new>
#include <vector>

namespace firn::detail {

void freeze_watch::refuse_scoped_edits(header* root) {
  bool any_scoped = false;
  bool needs_search = false;
  for_each_open_edit([&](const open_edit& edit) {
    any_scoped = any_scoped || edit.scoped;
    needs_search = needs_search || (edit.scoped && edit.object == root);
  });
  if (any_scoped && !needs_search) {  // Most often, all that the root points at is frozen already.
    type_of(root).trace(root, [&](header*& target, edge_kind /*kind*/) {
      needs_search = needs_search || !target->is_frozen();
    });
  }
  if (needs_search) static_cast<void>(census({&root, 1}, "freeze"));
}

void freeze_watch::audit_from(header* root) noexcept {
  if (!any_type_has_audit.load(std::memory_order_relaxed)) return;
  // A back edge may have led to a dead cycle, which has to last until the freeze.
  const quiet_pause pause;
  try {
    const census graph({&root, 1}, "freeze");
    std::vector<edge<void>> suspects;
    for (header* object : graph.objects()) {
      if (type_of(object).audit != nullptr) suspects.push_back(edge<void>::share(object));
    }
    for (const edge<void>& each : suspects) type_of(each.target()).audit(each.target());
  } catch (const std::bad_alloc&) {  // NOLINT(bugprone-empty-catch): it is only a warning
  }
}

}  // namespace firn::detail
