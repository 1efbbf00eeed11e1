// What an update does when the user's function throws, or uses the value that is being updated.

#include <firn/collections/nodes/modify.h>

namespace firn::detail {

void throw_used_during_update() {
  throw frozen_error(
      "firn: the function of an update in place kept a copy of the value that was being updated, "
      "or "
      "changed that value in another way. Take the copy first, or leave out std::move");
}

void freeze_or_drop(header*& target, edge_kind kind) noexcept {
  if (drop_if_expired(target)) return;
  try {
    freezer::freeze_as_group(target);
  } catch (...) {
    header* dropped = std::exchange(target, nullptr);
    kind == edge_kind::back ? release_back(dropped) : release(dropped);
  }
}

}  // namespace firn::detail
