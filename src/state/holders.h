// The values that a path passes through without a step: optionals, boxes and handles.

#ifndef FIRN_SRC_STATE_HOLDERS_H_
#define FIRN_SRC_STATE_HOLDERS_H_

#include <firn/collections/nodes/modify.h>
#include <firn/freeze.h>

#include <memory>
#include <optional>
#include <type_traits>

namespace firn::detail {

/// `find(holder)` gives what it holds, or null. `edit(place, next)` calls `next` with the place of
/// that, and keeps the result only if it says `changed`.
template <class T>
struct holder {};

template <class T>
concept holds_one = requires { typename holder<T>::child; };

template <class T>
concept emptiable = shaped<T, shape::optional> && !is_instance<T, std::unique_ptr>;

template <emptiable T>
struct holder<T> {
  using child = typename parts<T>::held;

  static const child* find(const T& maybe) { return parts<T>::find(maybe); }
  static outcome edit(place<T> at, auto next) {
    if (!at.value) return outcome::absent;
    return next(place<child>{const_cast<child&>(*find(at.value)),
                             at.original ? find(*at.original) : nullptr, at.thawed});
  }
};

/// A path ends at it if it can. That goes for Boost's optional too, which programs expect to get.
template <class T>
concept ends_path = !holds_one<T> || (emptiable<T> && !described<T> && !from_standard<T>);

template <firn_box Box>
struct holder<Box> {
  using child = typename Box::value_type;

  static const child* find(const Box& box) { return box.operator->(); }
  static outcome edit(place<Box> at, auto next) { return access::edit_box(at.value, next); }
};

[[noreturn]] void throw_mutable_on_path(const header* object);

template <class Handle>
  requires is_instance<Handle, ref> || is_instance<Handle, frozen>
struct holder<Handle> {
  using child = typename Handle::element_type;

  static const child* find(const Handle& handle) noexcept { return handle.get(); }

  static outcome edit(place<Handle> at, auto next) {
    if (!at.value) return outcome::absent;
    header* object = target_of(at.value);
    if (!object->is_frozen()) {
      if (!at.thawed) throw_mutable_on_path(object);
      return edit_mutable(at.value, at.original ? at.original->get() : nullptr, next);
    }
    if (owns(object, false) && !shows_member(at.value)) {
      pin held(object);
      const outcome result = next(place<child>{const_cast<child&>(*at.value)});
      held.end(target_of(at.value));
      require_still_sole(owns(object, false));
      return result;
    }
    const Handle original = at.value;
    ref<child> copy = copy_of(original);
    outcome result = outcome::absent;
    // Frozen even if it is not wanted, since a frozen cycle dies without a collection.
    change_and_freeze(copy, [&] { result = edit_mutable(copy, original.get(), next); });
    if (result == outcome::changed) at.value = freeze(std::move(copy));
    return result;
  }

 private:
  static header* target_of(const Handle& handle) noexcept {
    return access::edge_of(handle).target();
  }

  /// A member becomes an object of its own.
  static ref<child> copy_of(const Handle& handle) {
    if constexpr (is_instance<Handle, frozen> && !open_class<child> && storable<child>) {
      if constexpr (surveyed<child>.copyable) {
        if (shows_member(handle)) return make<child>(*handle);
      }
    }
    return firn::thaw(handle);
  }

  static outcome edit_mutable(const ref<child>& object, const child* original, auto& next) {
    return object.edit([&](child& value) { return next(place<child>{value, original, true}); });
  }
};

}  // namespace firn::detail

#endif  // FIRN_SRC_STATE_HOLDERS_H_
