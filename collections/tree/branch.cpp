// Copies and destroys branches. One that dies releases only the children that none of its kin
// shares with it (see kin.h).

#include <firn/collections/tree/branch.h>

#include <cstring>

namespace firn::detail {

void branch::retain_children(slot_set slots) noexcept {
  slots &= slot_range(0, count);
  // Each atomic addition waits for its own miss, unless they have all been asked for.
  for_each_slot(slots, [this](unsigned slot) { fetch_to_write(children()[slot]); });
  for_each_slot(slots, [this](unsigned slot) { retain(children()[slot]); });
}

void branch::destruct(header* self) noexcept {
  branch& node = of(self);
  const slot_set alone = node.family.leave();
  if (alone == all_slots) {
    // Their counts are read one after another, so start fetching them all.
    for (header* child : std::span(node.children(), node.count)) fetch_to_write(child);
  }
  for_each_slot(alone & slot_range(0, node.count), [&](unsigned slot) {
    if (header* child = node.children()[slot]) release(child);
  });
}

header* branch::copy_bytes(header* self, birth born, bool is_mutable) {
  branch& original = of(self);
  header* copy = make(original, born, is_mutable);
  // Knowing a bound, g++ would inline a copy that is slow to start.
  const std::size_t bytes = opaque_number(original.bytes() - sizeof(header) - sizeof(branch));
  std::memcpy(static_cast<void*>(of(copy).children()), static_cast<void*>(original.children()),
              bytes);
  if (original.relaxed)
    original.with_ends([copy]<class Ends>(const Ends& all) { of(copy).ends_as<Ends>() = all; });
  return copy;
}

birth plain_branch_birth() { return type_code<branch_layout<int, void>>::born(); }

}  // namespace firn::detail
