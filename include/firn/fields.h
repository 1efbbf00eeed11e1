/// \file
/// `shallow`, for what should stay writable inside a frozen object; and, from <firn/traits.h>,
/// `FIRN_FIELDS` and `is_leaf`.

#ifndef FIRN_FIELDS_H_
#define FIRN_FIELDS_H_

#include <firn/gc/describe/access.h>
#include <firn/gc/trace/audit.h>
#include <firn/gc/trace/dynamic.h>
#include <firn/traits.h>  // IWYU pragma: export

#include <boost/container_hash/hash_fwd.hpp>
#include <compare>
#include <concepts>
#include <cstddef>
#include <functional>
#include <iosfwd>
#include <type_traits>
#include <utility>

namespace firn {

/// A field that freezing leaves alone: it is neither traced nor checked, and stays writable.
/// Keeping it safe across threads is up to you, and a cycle that runs through it is never freed.
/// It compares, hashes and prints as `T` does.
template <class T>
  requires std::is_object_v<T>
class shallow {
 public:
  using value_type = T;

  constexpr shallow() = default;

  template <class U = T>
    requires(!std::same_as<std::remove_cvref_t<U>, shallow> && std::constructible_from<T, U>)
  constexpr explicit(!std::convertible_to<U, T>) shallow(U&& value)
      : value_(std::forward<U>(value)) {}

  template <class... Args>
    requires std::constructible_from<T, Args...>
  constexpr explicit shallow(std::in_place_t /*tag*/, Args&&... args)
      : value_(std::forward<Args>(args)...) {}

  [[nodiscard]] constexpr T& get() const noexcept { return value_; }
  constexpr T& operator*() const noexcept { return value_; }
  constexpr T* operator->() const noexcept { return std::addressof(value_); }

  template <class U>
    requires requires(const T& a, const U& b) { a == b; }
  constexpr bool operator==(const shallow<U>& other) const {
    return std::as_const(value_) == std::as_const(*other);
  }
  template <class U>
    requires(!detail::is_instance<U, firn::shallow>) && requires(const T& a, const U& b) { a == b; }
  constexpr bool operator==(const U& other) const {
    return std::as_const(value_) == other;
  }

  // Goes before any template that `T` has for comparing itself with anything.
  constexpr bool operator==(const T& other) const
    requires requires(const T& a) { a == a; }
  {
    return std::as_const(value_) == other;
  }

  template <class U>
    requires requires(const T& a, const U& b) { a < b, b < a; }
  constexpr auto operator<=>(const shallow<U>& other) const {
    return order(*other);
  }
  template <class U>
    requires(!detail::is_instance<U, firn::shallow>) &&
            requires(const T& a, const U& b) { a < b, b < a; }
  constexpr auto operator<=>(const U& other) const {
    return order(other);
  }

  template <class Hash>
    requires(Hash::template is_hashable<T>::value)
  friend Hash AbslHashValue(Hash hash, const shallow& field) {
    return Hash::combine(std::move(hash), std::as_const(*field));
  }

  template <std::same_as<shallow> Self>
  friend std::size_t hash_value(const Self& field) {
    return boost::hash<typename Self::value_type>{}(*field);
  }

  template <class Char, class Traits, std::same_as<shallow> Self>
    requires requires(std::basic_ostream<Char, Traits>& out, const T& value) { out << value; }
  friend std::basic_ostream<Char, Traits>& operator<<(std::basic_ostream<Char, Traits>& out,
                                                      const Self& field) {
    return out << std::as_const(*field);
  }

 private:
  template <class U>
  constexpr auto order(const U& other) const {
    const T& own = value_;
    if constexpr (requires { own <=> other; }) {
      return own <=> other;
    } else {
      return own < other   ? std::weak_ordering::less
             : other < own ? std::weak_ordering::greater
                           : std::weak_ordering::equivalent;
    }
  }

  template <int Step>
  using audit_switch =
      detail::tally_switch<Step, detail::checked && !std::is_trivially_destructible_v<T>>;

  [[no_unique_address]] audit_switch<1> before_;
  mutable T value_{};
  [[no_unique_address]] audit_switch<-1> after_;
};

template <class T>
shallow(T) -> shallow<T>;

template <class T>
inline constexpr detail::shape detail::own_shape<shallow<T>> = detail::shape::converted;

template <class T>
struct detail::standard_description<shallow<T>> {
  static const T& to(const shallow<T>& field) noexcept { return *field; }
  static shallow<T> from(T held) { return shallow<T>(std::in_place, std::move(held)); }
};

}  // namespace firn

template <class T>
  requires std::is_default_constructible_v<std::hash<T>>
struct std::hash<firn::shallow<T>> {
  std::size_t operator()(const firn::shallow<T>& field) const { return std::hash<T>{}(*field); }
};

#endif  // FIRN_FIELDS_H_
