// What `update_in`, `set_in` and `erase_in` do at the end of a route. See route.h.

#ifndef FIRN_SRC_STATE_ACTIONS_H_
#define FIRN_SRC_STATE_ACTIONS_H_

#include <firn/src/state/route.h>

#include <optional>
#include <type_traits>
#include <utility>

namespace firn::detail {

/// Stops at the innermost value that `F` takes. Asking a generic lambda about any other would
/// compile its body for that.
template <class F>
struct update_action {
  template <class T>
  static consteval bool takes_inner() {
    if constexpr (holds_one<T>) {
      return !is_instance<end_of_route<update_action, typename holder<T>::child>,
                          wrong_argument_for>;
    } else {
      return false;
    }
  }

  template <class T>
  static consteval bool accepts() {
    if constexpr (ends_path<T>) {
      return modifier<F, T>;
    } else if constexpr (takes_inner<T>()) {
      return false;
    } else {
      return modifier<F, T>;
    }
  }

  template <class T>
  outcome at_end(place<T> at) {
    return modify_place(at, f);
  }

  F& f;
};

/// Stops at the outermost value that a `Value` converts to, so that an empty one can be set.
template <class Value>
struct set_goal {
  template <class T>
  static consteval bool accepts() {
    // A base class would take only a part of the value.
    if constexpr (std::is_polymorphic_v<T>) return std::is_same_v<std::remove_cvref_t<Value>, T>;
    if constexpr (emptiable<T>) {
      if (accepts<typename parts<T>::held>()) return true;
    }
    return std::is_convertible_v<Value, T> || (ends_path<T> && source_of<Value, T>);
  }
};

template <class End>
struct set_action {
  outcome at_end(place<End> at) {
    if (!is_exactly(at.value)) {
      throw_invalid_argument(
          "firn: set_in() would overwrite a part of an object of a derived class. Set its handle");
    }
    if (same<evidence::certain>(at.original ? *at.original : at.value, value))
      return outcome::unchanged;
    if (!at.thawed) freeze_reachable(value);
    detail::audit(value);
    overwrite(at.value, value);
    return outcome::changed;
  }

  /// A key that is not there is added.
  template <class T, class Step>
    requires std::is_same_v<typename step_into<T, Step>::child, End> &&
             requires(place<T> at, const Step& step, End& added) {
               step_into<T, Step>::add(at, step, added);
             }
  outcome at_last(place<T> at, const Step& step) {
    if constexpr (requires { step_into<T, Step>::require_key(at.value, step, value); })
      step_into<T, Step>::require_key(at.value, step, value);
    const outcome result =
        step_into<T, Step>::edit(at, step, [this](place<End> child) { return at_end(child); });
    return result == outcome::absent ? step_into<T, Step>::add(at, step, value) : result;
  }

  End& value;
};

/// The last step's parent does the work, or else an optional is emptied.
struct erase_action {
  template <class T>
  static consteval bool accepts() {
    return emptiable<T> || !holds_one<T>;
  }

  template <class T>
  outcome at_end(place<T> at) {
    static_assert(emptiable<T>,
                  "Firn: the path of erase_in() must end with a key, with an index into a sequence "
                  "that can shrink, or at an optional.");
    if constexpr (emptiable<T>) {
      if (!at.value) return outcome::unchanged;
      if constexpr (described<T>) {
        at.value = T();
      } else {
        at.value.reset();
      }
    }
    return outcome::changed;
  }

  template <class T, class Step>
    requires requires(place<T> at, const Step& step) { step_into<T, Step>::erase(at, step); }
  outcome at_last(place<T> at, const Step& step) {
    return step_into<T, Step>::erase(at, step);
  }
};

}  // namespace firn::detail

#endif  // FIRN_SRC_STATE_ACTIONS_H_
