/// \file
/// `subscription`: what keeps a callback of `atom::subscribe` in place.

#ifndef FIRN_SUBSCRIPTION_H_
#define FIRN_SUBSCRIPTION_H_

#include <firn/gc/describe/access.h>
#include <firn/gc/sharing/audience.h>

#include <utility>

namespace firn {

/// The callback is called for as long as this lives. It may outlive its atom.
///
/// Threads: it may be moved to any thread, and destroyed there or in any callback.
class [[nodiscard]] subscription {
 public:
  /// Subscribed to nothing.
  constexpr subscription() noexcept = default;
  subscription(subscription&& other) noexcept
      : subscriber_(std::exchange(other.subscriber_, nullptr)) {}
  subscription& operator=(subscription other) noexcept {
    std::swap(subscriber_, other.subscriber_);
    return *this;
  }
  ~subscription() { reset(); }

  /// Ends the subscription. If the callback is running on another thread, this waits for it, so do
  /// not hold a lock that the callback needs. Only if two callbacks end each other's subscriptions
  /// at the same time does one of them not wait.
  void reset() noexcept {
    if (detail::subscriber* ended = std::exchange(subscriber_, nullptr)) ended->cancel();
  }

  explicit operator bool() const noexcept { return subscriber_ != nullptr; }

 private:
  friend struct detail::access;

  explicit subscription(detail::subscriber* added) noexcept : subscriber_(added) {}

  detail::subscriber* subscriber_ = nullptr;
};

}  // namespace firn

#endif  // FIRN_SUBSCRIPTION_H_
