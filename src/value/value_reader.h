// Converts a `value` to a type of the user's. <firn/value.h> includes it, after the class.

#ifndef FIRN_SRC_VALUE_VALUE_READER_H_
#define FIRN_SRC_VALUE_VALUE_READER_H_

#include <firn/freeze.h>
#include <firn/src/value/conversion.h>

#include <cmath>
#include <limits>
#include <variant>
#include <vector>

namespace firn::detail {

/// Not by a constructor, which may be ambiguous, or want a tag that depends on Abseil's version.
template <class T>
absl::StatusOr<T> status_or(T result) {
  absl::StatusOr<T> made;
  made.emplace(std::move(result));
  return made;
}

class value_reader : public conversion {
 public:
  using conversion::conversion;

  template <class T>
  absl::StatusOr<T> convert(const value& from, std::string_view pointer, T result) {
    if (!read(from, {nullptr, pointer, {}}, result)) return error();
    return status_or(std::move(result));
  }

 private:
  template <class T>
  bool read(const value& from, const value_path& path, T& to) {
    const step inside(*this, from);
    if (!inside) return false;
    if constexpr (custom_converted<T>) {
      absl::StatusOr<T> converted = value_converter<T>::from(from);
      if (!converted.ok()) return fail_in_converter(path, converted.status());
      return to = *std::move(converted), true;
    } else if constexpr (std::same_as<T, value>) {
      return to = from, true;
    } else if constexpr (std::is_arithmetic_v<T> || std::is_enum_v<T>) {
      return read_scalar(from, path, to);
    } else if constexpr (std::same_as<T, std::string> || path_like<T>) {
      return from.is_string() ? (to = from.text(), true) : fail(path, from, "a string");
    } else if constexpr (duration_like<T> || abseil_duration<T> || std::same_as<T, byte_size>) {
      return read_quantity(from, path, to);
    } else if constexpr (tuple_of_values<T>) {
      return read_tuple(from, path, to);
    } else if constexpr (is_instance<T, std::optional> || is_instance<T, frozen> || firn_box<T>) {
      return read_holder(from, path, to);
    } else if constexpr (is_instance<T, std::variant>) {
      return read_variant(from, path, to);
    } else if constexpr (keyed_by_text<T>) {
      return read_map(from, path, to);
    } else if constexpr (std::ranges::input_range<T> && !std::same_as<T, std::string_view>) {
      return read_sequence(from, path, to);
    } else {
      static_assert(plain_struct<T> || listed_class<T>,
                    "Firn: as<T>() converts to booleans, numbers, std::string, enums, optionals, "
                    "containers, and plain structs of those. Give a class FIRN_FIELDS, or "
                    "specialise firn::value_converter.");
      return read_struct(from, path, to);
    }
  }

  template <class T>
  bool read_scalar(const value& from, const value_path& path, T& to) {
    if constexpr (std::same_as<T, bool>) {
      return from.is_bool() ? (to = is_true(from), true) : fail(path, from, "a boolean");
    } else if constexpr (named_enum<T>) {
      constexpr auto all = firn_enumerators(T());
      for (std::size_t i = 0; i < all.values.size(); ++i) {
        if (from.is_string()
                ? from.text() == listed_name(all.names, i)
                : value_access::resolved(from) == static_cast<enum_number<T>>(all.values[i]))
          return to = all.values[i], true;
      }
      return fail_for_enum(path, from, all.names);
    } else if constexpr (std::is_enum_v<T>) {
      enum_number<T> number{};
      return read(from, path, number) && (to = static_cast<T>(number), true);
    } else if constexpr (std::floating_point<T>) {
      if (!from.is_number()) return fail(path, from, "a number");
      constexpr double rounds_to_infinity = 0x1.ffffffp127;
      const double number = nearest_double(from);
      if (std::same_as<T, float> && std::abs(number) >= rounds_to_infinity)
        return fail(path, from, "a float");
      return to = static_cast<T>(number), true;
    } else {
      static_assert(
          integer<T>,
          "Firn: as<T>() converts to no type of character. Use std::string, or a number.");
      return read_integer(from, path, to);
    }
  }

  bool read_quantity(const value& from, const value_path& path, byte_size& to) {
    const std::optional<std::uint64_t> bytes = parse_byte_size(from);
    return bytes ? (to.bytes = *bytes, true)
                 : fail(path, from, R"(a whole number of bytes, such as "64 MiB")");
  }

  template <abseil_duration T>
  bool read_quantity(const value& from, const value_path& path, T& to) {
    return ParseDuration(from == 0 ? "0" : std::string(from.text()), &to) ||
           fail(path, from, R"(a duration, such as "250ms" or "1m30s")");
  }

  template <class T>
  bool read_tuple(const value& from, const value_path& path, T& to) {
    constexpr std::size_t size = std::tuple_size_v<T>;
    if (!from.is_array() || from.size() != size)
      return fail(path, from, "an array of " + std::to_string(size));
    return [&]<std::size_t... I>(std::index_sequence<I...>) {
      return (read(from[I], {&path, {}, I}, std::get<I>(to)) && ...);
    }(std::make_index_sequence<size>{});
  }

  template <duration_like T>
  bool read_quantity(const value& from, const value_path& path, T& to) {
    using number = typename T::rep;
    const std::optional<time_count> count = parse_duration(from, T::period::num, T::period::den);
    if (!count) return fail(path, from, R"(a duration, such as "250ms" or "1m30s")");
    if constexpr (std::floating_point<number>) {
      to = T(static_cast<number>(count->nearest));
    } else if (count->exact && std::in_range<number>(*count->exact)) {
      to = T(static_cast<number>(*count->exact));
    } else {
      const value unit = spell_duration({1, 1}, T::period::num, T::period::den);
      return fail(path, from, "a multiple of " + std::string(unit.text()) + " that is in range");
    }
    return true;
  }

  template <class T>
  bool read_holder(const value& from, const value_path& path, std::optional<T>& to) {
    if (from.is_null()) return to.reset(), true;
    return read(from, path, to ? *to : to.emplace());
  }

  template <class T>
  bool read_holder(const value& from, const value_path& path, frozen<T>& to) {
    if (from.is_null()) return to = nullptr, true;
    T held = T();
    if constexpr (std::is_copy_assignable_v<T>) {
      if (to && keep_defaults_) held = *to;
    }
    return read(from, path, held) && (to = make_frozen<T>(std::move(held)), true);
  }

  template <firn_box T>
  bool read_holder(const value& from, const value_path& path, T& to) {
    typename T::boxed_type held = *to;
    return read(from, path, held) && (to = T(std::move(held)), true);
  }

  /// Of the alternatives that convert, takes the first that ignores the fewest members.
  template <class... Ts>
  bool read_variant(const value& from, const value_path& path, std::variant<Ts...>& to) {
    const std::size_t ignored_before = ignored_;
    std::optional<std::variant<Ts...>> best;
    std::size_t fewest = ~std::size_t{0};
    std::string reasons;
    bool is_stopped = false;
    const auto attempt = [&]<std::size_t I, class T>() {
      T held = to.index() == I && keep_defaults_ ? std::move(std::get<I>(to)) : T();
      ignored_ = 0;
      if (!(std::same_as<T, std::monostate> ? from.is_null() || fail(path, from, "null")
                                            : read(from, path, held))) {
        is_stopped = !note_failure(path, reasons);
      } else if (ignored_ < fewest) {
        fewest = ignored_;
        best.emplace(std::in_place_index<I>, std::move(held));
      }
      return fewest != 0 && !is_stopped;
    };
    [&]<std::size_t... I>(std::index_sequence<I...>) {
      static_cast<void>((attempt.template operator()<I, Ts>() && ...));
    }(std::index_sequence_for<Ts...>());
    if (is_stopped) return false;
    if (!best)
      return fail_with(path, absl::InvalidArgumentError("fits no alternative: " + reasons));
    ignored_ = ignored_before + fewest;
    return to = *std::move(best), true;
  }

  template <integer T>
  bool read_integer(const value& from, const value_path& path, T& to) {
    const auto take = [&](auto number) {
      return number && std::in_range<T>(*number) && (to = static_cast<T>(*number), true);
    };
    return take(exact_signed(from)) || take(exact_unsigned(from)) ||
           fail(path, from,
                "an integer from " + std::to_string(std::numeric_limits<T>::min()) + " to " +
                    std::to_string(std::numeric_limits<T>::max()));
  }

  template <class T>
  bool read_map(const value& from, const value_path& path, T& to) {
    if (!from.is_object()) return fail(path, from, "an object");
    std::vector<std::pair<typename T::key_type, typename T::mapped_type>> entries;
    for (const auto& [key, member] : from.members()) {
      const value_path inner = {&path, key, {}};
      auto& [first, second] = entries.emplace_back();
      if constexpr (keyed_by_string<T>) {
        first = key;
      } else if (!read(key_as<typename T::key_type>(key), inner, first)) {
        return false;
      }
      if (!read(member, inner, second)) return false;
    }
    to = T(std::make_move_iterator(entries.begin()), std::make_move_iterator(entries.end()));
    if (!keyed_by_string<T> && to.size() != entries.size())
      return fail_with(path, absl::InvalidArgumentError("has two keys that mean the same"));
    return true;
  }

  template <class T>
  bool read_sequence(const value& from, const value_path& path, T& to) {
    if (!from.is_array()) return fail(path, from, "an array");
    std::vector<typename element_of<T>::type> elements;
    for (const value& each : from.elements()) {
      typename element_of<T>::type element{};
      if (!read(each, {&path, {}, elements.size()}, element)) return false;
      elements.push_back(std::move(element));
    }
    if constexpr (is_fixed_array<T>) {
      if (elements.size() != std::size(to)) {
        return fail(path, from, "an array of " + std::to_string(std::size(to)));
      }
      std::move(elements.begin(), elements.end(), std::begin(to));
    } else {
      to = T(std::make_move_iterator(elements.begin()), std::make_move_iterator(elements.end()));
    }
    return true;
  }

  template <class T>
  bool read_struct(const value& from, const value_path& path, T& to) {
    if (!from.is_object()) return fail(path, from, "an object");
    ignored_ += from.size();
    return all_fields(to, [&]<class Field>(std::string_view name, const Field& field) {
      const value_path inner = {&path, name, {}};
      if (const value* member = from.find(name))
        return --ignored_, read(*member, inner, const_cast<Field&>(field));
      return keep_defaults_ || is_instance<Field, std::optional> || is_instance<Field, frozen> ||
             fail_with(inner, absl::NotFoundError("is missing"));
    });
  }
};

}  // namespace firn::detail

#endif  // FIRN_SRC_VALUE_VALUE_READER_H_
