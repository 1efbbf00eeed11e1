// Modifying what a key leads to, as in nodes/modify.h. A map's value is free to change. The element
// of a set or a table must keep its key, so there has to be a way back if it does not.

#ifndef FIRN_COLLECTIONS_KEYED_KEYED_MODIFY_H_
#define FIRN_COLLECTIONS_KEYED_KEYED_MODIFY_H_

#include <firn/collections/keyed/keyed_engine.h>
#include <firn/collections/nodes/modify.h>

#include <memory>
#include <type_traits>
#include <utility>

namespace firn::detail {

[[noreturn]] inline void throw_key_changed() {
  throw_invalid_argument(
      "firn: an update must not change the key of an element; erase and insert it");
}

/// Edits a copy of the element.
template <keyed_engine E, class Edit>
outcome modify_copy(E& engine, typename E::cursor& at, Edit& edit) {
  typename E::entry copy = *at.found;
  pin held(engine.root());
  const outcome result = edit(place<typename E::entry>{copy, at.found});
  held.end(engine.root());
  if (result != outcome::changed) return result;
  if (!engine.equivalent(copy, *at.found)) throw_key_changed();
  engine.replace(frozen_nodes, at, copy);
  return result;
}

/// Edits a record where it lies, and puts `key`, which is one of its members, back if that changes.
template <class T, class Key, class Edit>
outcome modify_around_key(place<T> record, Key& key, Edit& edit) {
  struct restorer {
    Key& now;
    Key saved;
    ~restorer() {
      if (!(now == saved)) now = std::move(saved);
    }
  } guard{key, key};
  const outcome result = edit(record);
  if (!(key == guard.saved)) throw_key_changed();
  return result;
}

template <class E>
concept has_restorable_key = E::is_table && requires(const E& engine, typename E::entry& record) {
  requires std::is_nothrow_assignable_v<
      decltype(engine.hasher().member_of(record)),
      std::remove_cvref_t<decltype(engine.hasher().member_of(record))>>;
};

/// Calls `edit` with the place of a map's value, or of a set's element.
template <keyed_engine E, class Edit>
outcome modify_found(E& engine, typename E::cursor& at, Edit edit) {
  using entry = typename E::entry;
  if constexpr (!std::is_void_v<typename E::mapped_type>) {
    return engine.modify(at, [&](place<entry> both) {
      return edit(place<typename E::mapped_type>{
          both.value.second, both.original ? std::addressof(both.original->second) : nullptr});
    });
  } else {
    if constexpr (has_restorable_key<E>) {
      return engine.modify(at, [&](place<entry> record) {
        return modify_around_key(record, engine.hasher().member_of(record.value), edit);
      });
    } else {
      return modify_copy(engine, at, edit);
    }
  }
}

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_KEYED_KEYED_MODIFY_H_
