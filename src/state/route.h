// Following a run of steps. Where the next step does not fit a value that holds another, the route
// goes inside. After the last step it goes on inside until the `Goal` accepts what it has come to.

#ifndef FIRN_SRC_STATE_ROUTE_H_
#define FIRN_SRC_STATE_ROUTE_H_

#include <firn/src/state/steps.h>

#include <string>
#include <type_traits>

namespace firn::detail {

// A route that does not exist ends at one of these, which the compiler shows beside the message.

template <class In, class Step>
struct step_does_not_fit {};

template <class End>
struct wrong_argument_for {};

template <class Goal, class T, class... Steps>
struct route;

template <class Goal, class T>
struct route<Goal, T> {
  static auto find_end() {
    if constexpr (Goal::template accepts<T>()) {
      return std::type_identity<T>();
    } else if constexpr (holds_one<T>) {
      return route<Goal, typename holder<T>::child>::find_end();
    } else {
      return std::type_identity<wrong_argument_for<T>>();
    }
  }
};

template <class Goal, class T, class Step, class... Rest>
struct route<Goal, T, Step, Rest...> {
  static auto find_end() {
    if constexpr (takes_step<T, Step>) {
      return route<Goal, typename step_into<T, Step>::child, Rest...>::find_end();
    } else if constexpr (holds_one<T>) {
      return route<Goal, typename holder<T>::child, Step, Rest...>::find_end();
    } else {
      return std::type_identity<step_does_not_fit<T, Step>>();
    }
  }
};

template <class Goal, class T, class... Steps>
using end_of_route = typename decltype(route<Goal, T, Steps...>::find_end())::type;

template <class End>
consteval bool steps_fit() {
  static_assert(!is_instance<End, step_does_not_fit>,
                "Firn: a step of this path does not fit the value before it. A struct takes a "
                "pointer to a data member, a sequence an index, a map a key, and a variant or "
                "a base class firn::as<T>.");
  return !is_instance<End, step_does_not_fit>;
}

/// The goal that passes through every holder.
struct innermost {
  template <class T>
  static consteval bool accepts() {
    return ends_path<T>;
  }
};

/// Where a route stopped.
struct dead_end {
  std::string path;
  std::string reason;

  [[noreturn]] void raise(const char* operation) const;
};

/// Reads along a route, and returns its end or null. Says in `why` what it passed, if that is
/// given.
template <class End, class Why, class T>
const End* look(Why why, const T& here) {
  if constexpr (std::is_same_v<T, End>) {
    return std::addressof(here);
  } else {
    const auto* inner = holder<T>::find(here);
    return inner != nullptr ? detail::look<End>(why, *inner) : nullptr;
  }
}

template <class End, class Why, class T, class Step, class... Rest>
const End* look(Why why, const T& here, const Step& step, const Rest&... rest) {
  if constexpr (!takes_step<T, Step>) {
    const auto* inner = holder<T>::find(here);
    return inner != nullptr ? detail::look<End>(why, *inner, step, rest...) : nullptr;
  } else {
    const auto found = step_into<T, Step>::find(here, step);
    if constexpr (std::is_null_pointer_v<Why>) {
      static_assert(
          std::is_pointer_v<decltype(found)>,
          "Firn: get_in() cannot point into a trailer_array. Get the array, and call get().");
    } else {
      step_into<T, Step>::spell(why->path, here, step);
      if (found) {
        why->reason = "is empty";
      } else if constexpr (is_instance<Step, as_t>) {
        why->reason = "is not a " + readable_name(token_of<typename Step::type>().name());
      } else {
        why->reason = "is not there";
      }
    }
    return found ? detail::look<End>(why, *found, rest...) : nullptr;
  }
}

/// Writes along a route. The action has `at_end(place)`, and may have `at_last(place, step)`.
template <class End, class Action, class T>
outcome descend(Action& action, place<T> at) {
  if constexpr (std::is_same_v<T, End>) {
    return action.at_end(at);
  } else {
    return holder<T>::edit(at, [&](auto inner) { return detail::descend<End>(action, inner); });
  }
}

template <class End, class Action, class T, class Step, class... Rest>
outcome descend(Action& action, place<T> at, const Step& step, const Rest&... rest) {
  if constexpr (!takes_step<T, Step>) {
    return holder<T>::edit(
        at, [&](auto inner) { return detail::descend<End>(action, inner, step, rest...); });
  } else if constexpr (sizeof...(Rest) == 0 && requires { action.at_last(at, step); }) {
    return action.at_last(at, step);
  } else {
    return step_into<T, Step>::edit(
        at, step, [&](auto child) { return detail::descend<End>(action, child, rest...); });
  }
}

template <class End, class T, class... Steps>
[[noreturn, FIRN_DETAIL_NOINLINE, FIRN_DETAIL_COLD]] void throw_dead_end(const char* operation,
                                                                         const T& root,
                                                                         const Steps&... steps) {
  dead_end why{"", "is empty"};
  static_cast<void>(detail::look<End>(&why, root, steps...));
  why.raise(operation);
}

/// An rvalue is written in place, and moved from only once nothing can fail.
template <class End, class Root, class Action, class... Steps>
std::remove_cvref_t<Root> follow(const char* operation, Root&& root, Action action,
                                 const Steps&... steps) {
  using type = std::remove_cvref_t<Root>;
  if constexpr (std::is_same_v<Root, type>) {
    if (detail::descend<End>(action, place<type>{root}, steps...) == outcome::absent)
      throw_dead_end<End>(operation, root, steps...);
    return std::forward<Root>(root);
  } else {
    type copy = root;
    if (detail::descend<End>(action, place<type>{copy, std::addressof(root)}, steps...) ==
        outcome::absent)
      throw_dead_end<End>(operation, root, steps...);
    return copy;
  }
}

}  // namespace firn::detail

#endif  // FIRN_SRC_STATE_ROUTE_H_
