/// \file
/// Defines `value::as`, `value::get` and `to_value`. <firn/value.h> includes it.

#include <firn/value.h>  // Outside the guard: this file needs all of it, and ends it.

#ifndef FIRN_VALUE_CONVERSION_H_
#define FIRN_VALUE_CONVERSION_H_

#include <firn/byte_size.h>
#include <firn/collections/nodes/same.h>
#include <firn/collections/state/spelling.h>
#include <firn/enum.h>
#include <firn/frozen.h>
#include <firn/text/field_names.h>

#include <cmath>
#include <limits>
#include <memory>
#include <optional>
#include <tuple>
#include <variant>
#include <vector>

namespace firn {
namespace detail {

/// Where in a document a conversion is. Spelled out only for an error.
struct value_path {
  const value_path* parent = nullptr;
  std::string_view key;  // For the first, a whole pointer.
  std::optional<std::size_t> index;
};

absl::Status type_error(const value_path& path, const value& found, std::string_view wanted);
absl::StatusOr<const value*> follow_pointer(const value& root, std::string_view pointer);

std::optional<std::int64_t> exact_signed(const value& number) noexcept;
std::optional<std::uint64_t> exact_unsigned(const value& number) noexcept;
double nearest_double(const value& number) noexcept;

inline bool is_true(const value& truth) noexcept {
  return value_access::bits(value_access::resolved(truth)) != 0;
}

/// A length of time in units of `num / den` seconds.
struct time_count {
  std::optional<std::int64_t> exact;
  double nearest;
};
std::optional<time_count> parse_duration(const value& text, std::int64_t num, std::int64_t den);
value spell_duration(time_count count, std::int64_t num, std::int64_t den);

std::optional<std::uint64_t> parse_byte_size(const value& size);
value spell_byte_size(std::uint64_t bytes);

/// The number that the key of an object spells, or else the key itself.
value key_as_number(std::string_view key);
std::string spell_key(const value& key);

/// Of a `FIRN_FIELDS` list, without an underscore at the end.
std::string_view member_name(std::string_view list, std::size_t position) noexcept;

template <class T>
concept keyed_by_string = std::ranges::input_range<T> && !std::is_void_v<typename T::mapped_type> &&
                          std::same_as<typename T::key_type, std::string>;

/// A map that converts as an object.
template <class T>
concept keyed_by_text = keyed_by_string<T> ||
                        (std::ranges::input_range<T> && !std::is_void_v<typename T::mapped_type> &&
                         (integer<typename T::key_type> || std::is_enum_v<typename T::key_type>));

template <class T>
concept duration_like = std::is_arithmetic_v<typename T::rep> && requires(const T& length) {
  T(length.count());
  T::period::den;
};

template <class T>
concept path_like = requires(const T& path) { T(path.generic_string()), path.filename(); };

template <class T>
concept custom_converted = requires(const value& any) { value_converter<T>::from(any); };

/// An integer type that holds every value of an enum, even one that is based on `char`.
template <class Enum>
using enum_number =
    typename std::conditional_t<std::is_signed_v<std::underlying_type_t<Enum>>,
                                std::make_signed<Enum>, std::make_unsigned<Enum>>::type;

template <class T>
concept plain_struct = std::is_aggregate_v<T> && std::is_class_v<T> && !std::ranges::range<T>;

/// Calls `f(name, field)` until it returns false.
template <plain_struct T, class F>
bool all_fields(const T& record, F f) {
  const auto fields = tie_aggregate(record);
  return [&]<std::size_t... I>(std::index_sequence<I...>) {
    return (f(field_name<T, I>, std::get<I>(fields)) && ...);
  }(std::make_index_sequence<layout_of<T>.fields>{});
}

template <class T>
concept listed_class = !plain_struct<T> && !from_firn<T> && lists_fields<T>;

template <listed_class T, class F>
bool all_fields(const T& record, F f) {
  return all_members(record, record,
                     [&]<class Field, class Record, std::size_t I>(const Field& field, const Field&,
                                                                   member_id<Record, I>) -> bool {
                       if constexpr (lists_fields<Record>) {
                         return f(member_name(access::list_text<Record>(), I), field);
                       } else {
                         return f(field_name<Record, I>, field);
                       }
                     });
}

/// The part of a conversion that is compiled once. One that a `value_converter` starts counts
/// against the limits of the one that called it, and its paths go on from there.
class conversion {
 public:
  conversion(const value& root, bool keep_defaults) noexcept;
  conversion(const conversion&) = delete;
  conversion& operator=(const conversion&) = delete;
  ~conversion();

  /// Null if it is not there.
  const value* find(std::string_view pointer);

  /// Of a conversion that has failed.
  absl::Status error();

 protected:
  /// While one lives, a value is being read. False if that is past a limit.
  class step {
   public:
    step(conversion& owner, const value& from)
        : first_(*owner.first_), is_allowed_(owner.admit(from)) {
      ++first_.depth_;
    }
    step(const step&) = delete;
    step& operator=(const step&) = delete;
    ~step() { --first_.depth_; }

    explicit operator bool() const noexcept { return is_allowed_; }

   private:
    conversion& first_;
    bool is_allowed_;
  };

  // These return false.
  bool fail(const value_path& path, const value& found, std::string_view wanted);
  bool fail_with(const value_path& path, absl::Status cause);
  bool fail_in_converter(const value_path& path, const absl::Status& cause);
  bool fail_for_enum(const value_path& path, const value& found, std::string_view names);

  /// Adds why an alternative of a variant has failed. Returns whether others may be tried.
  bool note_failure(const value_path& path, std::string& reasons) const;

  bool keep_defaults_;
  std::size_t ignored_ = 0;  // Members that no field took.

 private:
  class census;

  struct failure {
    std::string pointer;
    absl::Status cause;
    absl::Status whole;
  };

  bool admit(const value& from);

  const value& root_;
  conversion* outer_;
  conversion* first_;
  int depth_ = 0;
  std::size_t work_ = 0;
  std::unique_ptr<census> census_;  // Null until there has been much work.
  failure failure_;
  failure inner_failure_;
};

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
    } else if constexpr (duration_like<T> || std::same_as<T, byte_size>) {
      return read_quantity(from, path, to);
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
      } else if (!read(key_as_number(key), inner, first)) {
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
    std::vector<std::ranges::range_value_t<T>> elements;
    for (const value& each : from.elements()) {
      std::ranges::range_value_t<T> element{};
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

template <named_enum T>
value name_of(T source) {
  constexpr auto all = firn_enumerators(T());
  for (std::size_t i = 0; i < all.values.size(); ++i) {
    if (all.values[i] == source) return listed_name(all.names, i);
  }
  throw_invalid_argument("firn: an enum has a value that its FIRN_ENUM does not list");
}

template <duration_like T>
value spell_duration(T length) {
  time_count count = {{}, static_cast<double>(length.count())};
  if constexpr (std::integral<typename T::rep>) {
    if (std::in_range<std::int64_t>(length.count()))
      count.exact = static_cast<std::int64_t>(length.count());
  }
  return spell_duration(count, T::period::num, T::period::den);
}

/// Of a map or a struct.
template <class T>
value object_of(const T& source) {
  value::object members;
  const auto add = [&](std::string_view key, const auto& member) {
    members = std::move(members).set(std::string(key), firn::to_value(member));
    return true;
  };
  if constexpr (keyed_by_string<T>) {
    for (const auto& [key, member] : source) add(key, member);
  } else if constexpr (keyed_by_text<T>) {
    for (const auto& [key, member] : source) add(spell_key(firn::to_value(key)), member);
  } else {
    static_assert(plain_struct<T> || listed_class<T>,
                  "Firn: to_value() converts booleans, numbers, strings, enums, optionals, "
                  "containers, and plain structs of those. Give a class FIRN_FIELDS, or specialise "
                  "firn::value_converter.");
    all_fields(source, add);
  }
  return members;
}

}  // namespace detail

template <std::default_initializable T>
absl::StatusOr<T> value::as() const {
  return detail::value_reader(*this, false).convert(*this, "", T());
}

template <std::movable T>
absl::StatusOr<T> value::as_with_defaults(T defaults) const {
  return detail::value_reader(*this, true).convert(*this, "", std::move(defaults));
}

template <std::default_initializable T>
absl::StatusOr<T> value::get(std::string_view pointer) const {
  detail::value_reader reader(*this, false);
  const value* found = reader.find(pointer);
  if (found == nullptr) return reader.error();
  return reader.convert(*found, pointer, T());
}

template <class T>
value to_value(const T& source) {
  if constexpr (requires { value_converter<T>::to(source); }) {
    return value_converter<T>::to(source);
  } else if constexpr (detail::path_like<T>) {
    return source.string();
  } else if constexpr (detail::firn_box<T>) {
    return firn::to_value(*source);
  } else if constexpr (std::convertible_to<const T&, value>) {
    return source;
  } else if constexpr (detail::named_enum<T>) {
    return detail::name_of(source);
  } else if constexpr (std::is_enum_v<T>) {
    return static_cast<detail::enum_number<T>>(source);
  } else if constexpr (detail::duration_like<T>) {
    return detail::spell_duration(source);
  } else if constexpr (std::same_as<T, byte_size>) {
    return detail::spell_byte_size(source.bytes);
  } else if constexpr (detail::is_instance<T, std::optional> || detail::is_instance<T, frozen>) {
    return source ? firn::to_value(*source) : value();
  } else if constexpr (detail::is_instance<T, std::variant>) {
    return std::visit(
        []<class Held>(const Held& held) {
          return std::same_as<Held, std::monostate> ? value() : firn::to_value(held);
        },
        source);
  } else if constexpr (std::ranges::input_range<const T> && !detail::keyed_by_text<T>) {
    vector_builder<value> elements;
    for (const auto& each : source) elements.push_back(firn::to_value(each));
    return std::move(elements).freeze();
  } else {
    return detail::object_of(source);
  }
}

}  // namespace firn

#endif  // FIRN_VALUE_CONVERSION_H_
