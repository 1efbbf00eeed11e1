// What conversions to and from a `value` share: the kinds of type, paths, limits and errors.
// <firn/value.h> includes it, after the class.

#ifndef FIRN_SRC_VALUE_CONVERSION_H_
#define FIRN_SRC_VALUE_CONVERSION_H_

#include <firn/byte_size.h>
#include <firn/collections/nodes/same.h>
#include <firn/enum.h>
#include <firn/gc/describe/field_names.h>
#include <firn/src/state/spelling.h>

#include <memory>
#include <optional>
#include <tuple>

namespace firn::detail {

/// Where in a document a conversion is. Spelled out only for an error.
struct value_path {
  const value_path* parent = nullptr;
  std::string_view key;  // For the first, a whole pointer.
  std::optional<std::size_t> index;
};

std::string pointer_of(const value_path& path);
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
concept path_like = requires(const T& path) { T(path.generic_string()), path.filename(); };

template <class T>
concept maps_keys = std::ranges::input_range<T> && !std::is_void_v<typename T::mapped_type>;

template <class T>
concept keyed_by_string = maps_keys<T> && std::same_as<typename T::key_type, std::string>;

/// A map that converts as an object.
template <class T>
concept keyed_by_text =
    keyed_by_string<T> ||
    (maps_keys<T> && (integer<typename T::key_type> || std::is_enum_v<typename T::key_type> ||
                      path_like<typename T::key_type>));

/// What a `Key` is to be read from.
template <class Key>
value key_as(std::string_view key) {
  return std::is_class_v<Key> ? value(key) : key_as_number(key);
}

/// What an array is read into. A map with any other key is an array of pairs.
template <class T>
struct element_of : std::type_identity<std::ranges::range_value_t<T>> {};
template <maps_keys T>
struct element_of<T>
    : std::type_identity<std::pair<typename T::key_type, typename T::mapped_type>> {};

template <class T>
concept tuple_of_values = is_instance<T, std::pair> || is_instance<T, std::tuple>;

/// `absl::Duration`, without its header.
template <class T>
concept abseil_duration = from_known_library<T> && requires(T length) {
  ParseDuration("", &length), FormatDuration(length);
};

template <class T>
concept duration_like = std::is_arithmetic_v<typename T::rep> && requires(const T& length) {
  T(length.count());
  T::period::den;
};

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
  conversion(const value& document, bool keep_defaults) noexcept;
  conversion(const conversion&) = delete;
  conversion& operator=(const conversion&) = delete;
  ~conversion();

  /// Null if it is not there.
  const value* find(std::string_view pointer);

  /// Of a conversion that has failed.
  absl::Status error();

 protected:
  struct failure {
    std::string pointer;
    absl::Status cause;
    absl::Status whole;
  };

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

  [[nodiscard]] const value& root() const noexcept { return root_; }
  [[nodiscard]] const failure& last_failure() const noexcept { return failure_; }

  bool keep_defaults_;
  std::size_t ignored_ = 0;  // Members that no field took.

 private:
  class census;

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

}  // namespace firn::detail

#endif  // FIRN_SRC_VALUE_CONVERSION_H_
