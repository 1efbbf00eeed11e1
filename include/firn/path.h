/// \file
/// Reading and changing a value deep inside another: `get_in`, `set_in`, `update_in`, `erase_in`.
///
/// Each takes a root, and then *steps*:
///
/// | In | The step is |
/// | --- | --- |
/// | A struct or class | A pointer to a data member |
/// | A sequence, Firn's or a standard one, or an array `value` | An index |
/// | A map, set or table, or an object `value` | A key |
/// | A variant, or a polymorphic class | `firn::as<T>` |
///
/// A `box`, `frozen`, `ref` or `std::optional` needs no step: the path passes through it.
///
/// An update returns a new root. It copies only what lies on the path and is shared, so for an
/// rvalue that is the sole owner it copies nothing. A frozen object is copied by itself, or with
/// its component if it is on a cycle. If nothing changes, the result shares all with the root.
/// Mutable objects that the new value reaches are frozen.
///
/// A step that leads nowhere throws `std::out_of_range`, which names the path so far, and a `ref`
/// to a mutable object throws `frozen_error`. Whatever throws, the root is as it was, apart from
/// what the function of `update_in` has itself written in place.

#ifndef FIRN_PATH_H_
#define FIRN_PATH_H_

#include <firn/errors.h>
#include <firn/src/state/actions.h>

#include <cstddef>
#include <tuple>
#include <type_traits>
#include <utility>

namespace firn {

/// The type of `as<T>`.
template <class T>
struct as_t {
  using type = T;
  explicit as_t() = default;
};

/// The step to the alternative `T` of a variant, or to an object's derived class `T`.
template <class T>
inline constexpr as_t<T> as{};

/// A run of steps that can be kept, and stands wherever they could. It holds copies of them.
template <class... Steps>
class path {
 public:
  constexpr explicit path(Steps... steps) : steps_(std::move(steps)...) {}

  [[nodiscard]] constexpr const std::tuple<Steps...>& steps() const noexcept { return steps_; }

  friend constexpr bool operator==(const path&, const path&) = default;

 private:
  std::tuple<Steps...> steps_;
};

namespace detail {

/// References to the steps, with each `path` opened. A text in an array is given as a pointer.
template <class Step>
constexpr auto flat_steps(const Step& step) noexcept {
  if constexpr (is_instance<Step, path>) {
    return std::apply([](const auto&... inner) { return std::tuple_cat(flat_steps(inner)...); },
                      step.steps());
  } else if constexpr (std::is_array_v<Step>) {
    return std::tuple(static_cast<std::decay_t<const Step>>(step));
  } else {
    return std::tie(step);
  }
}

/// Calls `work(last, steps...)`.
template <class Work, class... Args>
decltype(auto) split_last(Work work, Args&&... args) {
  auto all = std::forward_as_tuple(std::forward<Args>(args)...);
  return [&]<std::size_t... I>(std::index_sequence<I...>) -> decltype(auto) {
    return std::apply(
        [&](const auto&... steps) -> decltype(auto) {
          return work(std::get<sizeof...(I)>(std::move(all)), steps...);
        },
        std::tuple_cat(flat_steps(std::get<I>(all))...));
  }(std::make_index_sequence<sizeof...(Args) - 1>{});
}

}  // namespace detail

/// A pointer to what the steps lead to, or null if there is nothing there. It passes through all
/// holders at the end too, so the path to a `box<std::string>` gives the string. Valid as long as
/// `root` is, and is not updated.
template <class Root, class... Steps>
[[nodiscard]] auto get_in(const Root& root, const Steps&... steps) {
  return std::apply(
      [&]<class... Flat>(const Flat&... flat) {
        using end = detail::end_of_route<detail::innermost, Root, Flat...>;
        if constexpr (detail::steps_fit<end>()) {
          return detail::look<end>(nullptr, root, flat...);
        } else {
          return nullptr;
        }
      },
      std::tuple_cat(detail::flat_steps(steps)...));
}

/// `update_in(root, steps..., f)` is `root` with the value at the steps as `f(T&)` leaves it. If
/// the steps end at a holder, `f` gets what that holds, unless it takes only the holder itself.
///
/// `f` may read an rvalue `root`. If it keeps a copy of that, or updates it, this throws
/// `frozen_error`, as the copy may have seen the write.
template <class Root, class... StepsAndFunction>
  requires(sizeof...(StepsAndFunction) > 0)
[[nodiscard]] std::remove_cvref_t<Root> update_in(Root&& root, StepsAndFunction&&... arguments) {
  using result = std::remove_cvref_t<Root>;
  const auto work = [&]<class F, class... Steps>(F&& f, const Steps&... steps) -> result {
    using action = detail::update_action<std::remove_reference_t<F>>;
    using end = detail::end_of_route<action, result, Steps...>;
    constexpr bool callable = !detail::is_instance<end, detail::wrong_argument_for>;
    static_assert(callable,
                  "Firn: the last argument of update_in() must be a function that takes a T&, "
                  "where T is the type that the path leads to.");
    if constexpr (detail::steps_fit<end>() && callable) {
      return detail::follow<end>("update_in()", std::forward<Root>(root), action{f}, steps...);
    } else {
      return std::forward<Root>(root);
    }
  };
  return detail::split_last(work, std::forward<StepsAndFunction>(arguments)...);
}

/// `set_in(root, steps..., value)` is `root` with `value` at the steps. If the last is a key that
/// is not there, it is added. If they end at a holder that `value` converts to, that is replaced.
template <class Root, class... StepsAndValue>
  requires(sizeof...(StepsAndValue) > 0)
[[nodiscard]] std::remove_cvref_t<Root> set_in(Root&& root, StepsAndValue&&... arguments) {
  using result = std::remove_cvref_t<Root>;
  const auto work = [&]<class Value, class... Steps>(Value&& value,
                                                     const Steps&... steps) -> result {
    using end = detail::end_of_route<detail::set_goal<Value>, result, Steps...>;
    constexpr bool converts = !detail::is_instance<end, detail::wrong_argument_for>;
    static_assert(
        converts,
        "Firn: the last argument of set_in() must convert to the type that the path leads "
        "to.");
    if constexpr (detail::steps_fit<end>() && converts) {
      // Before anything is written, since it may be a part of the root.
      auto own = static_cast<end>(std::forward<Value>(value));
      return detail::follow<end>("set_in()", std::forward<Root>(root), detail::set_action<end>{own},
                                 steps...);
    } else {
      return std::forward<Root>(root);
    }
  };
  return detail::split_last(work, std::forward<StepsAndValue>(arguments)...);
}

/// `root` without the element or entry that the steps lead to, or with that optional emptied. A
/// last key that is not there changes nothing.
template <class Root, class... Steps>
[[nodiscard]] std::remove_cvref_t<Root> erase_in(Root&& root, const Steps&... steps) {
  using result = std::remove_cvref_t<Root>;
  return std::apply(
      [&]<class... Flat>(const Flat&... flat) -> result {
        using end = detail::end_of_route<detail::erase_action, result, Flat...>;
        if constexpr (detail::steps_fit<end>()) {
          return detail::follow<end>("erase_in()", std::forward<Root>(root), detail::erase_action{},
                                     flat...);
        } else {
          return std::forward<Root>(root);
        }
      },
      std::tuple_cat(detail::flat_steps(steps)...));
}

}  // namespace firn

#endif  // FIRN_PATH_H_
