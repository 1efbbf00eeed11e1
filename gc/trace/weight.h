// Estimates the memory that an object owns outside the pool, for the pace of the cycle collector.

#ifndef FIRN_GC_TRACE_WEIGHT_H_
#define FIRN_GC_TRACE_WEIGHT_H_

#include <firn/gc/trace/survey.h>

#include <cstddef>
#include <type_traits>

namespace firn::detail {

template <class T>
concept sized_container = (traced_container<T> || traced_as<T, shape::text>) &&
                          !is_fixed_array<T> && !has_columns<T> && requires(const T& all) {
                            typename T::value_type;
                            all.size();
                          };

/// A record can meet itself again through a reference.
template <class T, class... Open>
consteval bool has_weight() {
  if constexpr (std::is_reference_v<T> || (std::is_same_v<T, Open> || ...) ||
                !requires { sizeof(T); }) {
    return false;
  } else if constexpr (traced_as<T, shape::record> && shaped<T, shape::record>) {
    return []<class... Fields>(type_list<Fields...>) {
      return (has_weight<std::remove_cv_t<Fields>, T, Open...>() || ...);
    }(typename owned<T>::types{});
  } else {
    return sized_container<T>;
  }
}

/// About how many bytes the strings and containers among the fields of `value` have allocated. It
/// looks inside none of them, so it is O(1), and safe halfway through a change.
template <class T>
[[nodiscard]] std::size_t weight_of([[maybe_unused]] const T& value) noexcept {
  if constexpr (!has_weight<T>()) {
    return 0;
  } else if constexpr (!sized_container<T>) {
    std::size_t bytes = 0;
    owned<T>::each(value, [&](const auto& field) { bytes += detail::weight_of(field); });
    return bytes;
  } else if constexpr (requires { value.flip(); }) {
    return value.size() / 8;
  } else if constexpr (requires { value.capacity(); }) {
    return value.capacity() * sizeof(typename T::value_type);
  } else {
    return value.size() * sizeof(typename T::value_type);
  }
}

}  // namespace firn::detail

#endif  // FIRN_GC_TRACE_WEIGHT_H_
