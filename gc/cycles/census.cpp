// Counts the references among mutable objects with a work list, so that depth costs no stack.

#include <firn/gc/cycles/census.h>
#include <firn/gc/cycles/open_edits.h>
#include <firn/gc/object/back_edge.h>
#include <firn/gc/object/errors.h>
#include <firn/gc/object/object_type.h>

#include <string>

namespace firn::detail {

census::census(std::span<header* const> roots, const char* operation) {
  const hidden_edits hidden([](const open_edit& edit) { return edit.scoped; });
  const auto count = [&](header* object) {
    if (object->is_frozen()) return;
    check_owner(object);
    if (hidden_edits::is_hidden(object)) {
      hidden_edits::reveal();
      throw frozen_error(std::string("firn: ") + operation + " reached a " + type_name(object) +
                         " that is being edited; call it once edit() has returned");
    }
    met_back_edge_ = met_back_edge_ || (object->get() & bits::back_count) != 0;
    if (found_[object]++ == 0) objects_.push_back(object);
  };
  for (header* root : roots) count(root);
  for (std::size_t i = 0; i < objects_.size(); ++i) {  // NOLINT(modernize-loop-convert): it grows
    type_of(objects_[i]).trace(objects_[i], [&](header*& target, edge_kind /*kind*/) {
      if (!drop_if_expired(target)) count(target);
    });
  }
  for_each_open_edit([&](const open_edit& edit) {
    if (const auto entry = found_.find(edit.object); entry != found_.end()) ++entry->second;
  });
}

const header* census::exposed() const {
  for (header* object : objects_) {
    if (references(object->get()) != found_.at(object)) return object;
  }
  return nullptr;
}

}  // namespace firn::detail
