/// \file
/// Moving objects that are not frozen to another thread.

#ifndef FIRN_TRANSFER_H_
#define FIRN_TRANSFER_H_

#include <firn/errors.h>
#include <firn/gc/cycles/isolation.h>

#include <concepts>
#include <type_traits>
#include <utility>

namespace firn {

/// Carries a `ref`, a builder or any other traced value, with the mutable objects that it reaches,
/// from one thread to another. Pass it by any means that synchronises, such as a queue or a future.
template <std::move_constructible Value>
  requires std::is_object_v<Value>
class transfer {
 public:
  /// Takes `value`. If another live handle points into its graph, throws `frozen_error` instead and
  /// leaves `value` as it was. Linear in the graph, unless a handle, live or dead, points into it.
  explicit transfer(Value&& value) : value_(std::move(detached(value))) {
    for (const detail::header* left : detail::roots_in(value)) {  // NOLINT(bugprone-use-after-move)
      if (!left->is_frozen())
        detail::raise(frozen_error("firn: transfer refused a value whose move is a copy"));
    }
  }

  transfer(transfer&&) noexcept = default;
  transfer& operator=(transfer&&) noexcept = default;
  ~transfer() = default;

  /// Gives the value to the calling thread.
  [[nodiscard]] Value take() { return std::move(value_); }

 private:
  static Value& detached(Value& value) {
    detail::detach([&] { return detail::roots_in(value); });
    return value;
  }

  Value value_;
};

}  // namespace firn

#endif  // FIRN_TRANSFER_H_
