/// \file
/// `value`: a frozen document of the kind that JSON describes. Parsing is in <firn/json.h>.

#ifndef FIRN_VALUE_H_
#define FIRN_VALUE_H_

#include <absl/status/statusor.h>
#include <firn/gc/lifetime/create.h>
#include <firn/sorted_map.h>
#include <firn/vector.h>

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <iosfwd>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace firn {

class value;

namespace detail {

struct value_access;
struct array_box;
struct object_box;
struct link_box;

/// Most objects are small, and fit one leaf of this size.
template <>
struct node_shape<std::pair<const std::string, value>> {
  static constexpr unsigned leaf_bits = 4;
  static constexpr unsigned branch_bits = 5;
};

template <class T>
concept character = std::same_as<T, char> || std::same_as<T, wchar_t> || std::same_as<T, char8_t> ||
                    std::same_as<T, char16_t> || std::same_as<T, char32_t>;

template <class T>
concept integer = std::integral<T> && !std::same_as<T, bool> && !character<T>;

}  // namespace detail

enum class value_type : std::uint8_t {
  null,
  boolean,
  integer,           ///< Any that fits `std::int64_t`.
  unsigned_integer,  ///< Only those above that.
  real,              ///< Also an integer beyond 64 bits, whose digits are kept for `dump`.
  string,
  array,
  object,
};

/// Such as "integer".
[[nodiscard]] std::string_view to_string(value_type type) noexcept;

/// Null, a boolean, a number, a string, an array or an object. It is deeply frozen, takes 16 bytes,
/// and copies in O(1). An object keeps its members in order of key.
///
/// A *pointer* is a JSON Pointer (RFC 6901), such as "/servers/0/port"; "" is the whole value. A
/// malformed one gives `InvalidArgument`, and one that leads nowhere `NotFound`.
///
/// Threads: any number may read, copy and derive from one value.
class value {
 public:
  using array = vector<value>;
  using object = sorted_map<std::string, value>;

  // NOLINTBEGIN(google-explicit-constructor)
  constexpr value() noexcept = default;
  constexpr value(std::nullptr_t) noexcept {}
  template <std::same_as<bool> Bool>
  value(Bool truth) noexcept : value(tag::boolean, std::uint64_t{truth}) {}
  template <detail::integer Integer>
  value(Integer number) noexcept
      : value(std::in_range<std::int64_t>(number) ? tag::integer : tag::unsigned_integer,
              static_cast<std::uint64_t>(number)) {}
  /// Throws `std::invalid_argument` for an infinity or a NaN, which JSON lacks.
  template <std::floating_point Real>
  value(Real number) : value(tag::real, finite_bits(static_cast<double>(number))) {}
  value(std::string_view text);
  value(const std::string& text) : value(std::string_view(text)) {}
  value(const char* text);
  value(array elements);
  value(object members);
  // NOLINTEND(google-explicit-constructor)

  value(const value& other) noexcept : bytes_(other.bytes_), tag_(other.tag_) {
    if (is_counted()) detail::retain(node());
  }
  value(value&& other) noexcept
      : bytes_(other.bytes_), tag_(std::exchange(other.tag_, tag::null)) {}
  value& operator=(value other) noexcept {
    std::swap(bytes_, other.bytes_);
    std::swap(tag_, other.tag_);
    return *this;
  }
  ~value() {
    if (is_counted()) detail::release(node());
  }

  [[nodiscard]] value_type type() const noexcept;
  [[nodiscard]] bool is_null() const noexcept { return type() == value_type::null; }
  [[nodiscard]] bool is_bool() const noexcept { return type() == value_type::boolean; }
  [[nodiscard]] bool is_number() const noexcept {
    return type() >= value_type::integer && type() <= value_type::real;
  }
  [[nodiscard]] bool is_string() const noexcept { return type() == value_type::string; }
  [[nodiscard]] bool is_array() const noexcept { return type() == value_type::array; }
  [[nodiscard]] bool is_object() const noexcept { return type() == value_type::object; }

  /// The elements or members; 0 for other types.
  [[nodiscard]] std::size_t size() const noexcept;

  /// Each is empty for any other type. O(1). A short text lies in the value itself, so its view
  /// ends with that very object: take it from `find` or `lookup`, not from a temporary that `get`
  /// returns.
  [[nodiscard]] array elements() const;
  [[nodiscard]] object members() const;
  [[nodiscard]] std::string_view text() const& noexcept;
  void text() const&& = delete;

  /// A member or an element; null if there is none. Valid as long as this value lives.
  [[nodiscard]] const value* find(std::string_view key) const noexcept;
  [[nodiscard]] const value* find(std::size_t index) const noexcept;

  /// The same by pointer; null if that is malformed too.
  [[nodiscard]] const value* lookup(std::string_view pointer) const;

  /// As `find`, but what is not there reads as null, so that look-ups chain.
  [[nodiscard]] const value& operator[](std::string_view key) const noexcept;
  [[nodiscard]] const value& operator[](std::size_t index) const noexcept;

  /// Converts to any of the types that docs/values.md lists. An integer must fit exactly; a real
  /// is rounded. A struct takes the members that have its fields' names, and needs all but the
  /// optional ones. An error names the path, the type found and the type wanted.
  ///
  /// Gives `ResourceExhausted` past a depth of 1,000; or if links and shared parts would make it
  /// read more than a million values, and more than 100 times as many as there are.
  template <std::default_initializable T>
  [[nodiscard]] absl::StatusOr<T> as() const;

  /// The same, but a struct's field that has no member keeps what it has in `defaults`.
  template <std::movable T>
  [[nodiscard]] absl::StatusOr<T> as_with_defaults(T defaults) const;

  /// What is at `pointer`, converted as by `as`.
  template <std::default_initializable T = value>
  [[nodiscard]] absl::StatusOr<T> get(std::string_view pointer) const;

  /// With `replacement` at `pointer`, sharing all else. It may name a new member, or the end of an
  /// array by its size or by "-". Its parent must be there.
  [[nodiscard]] absl::StatusOr<value> set(std::string_view pointer, value replacement) const;

  /// Without what is at `pointer`.
  [[nodiscard]] absl::StatusOr<value> erase(std::string_view pointer) const;

  /// Whether this is a `$ref` that `link_refs` has linked. It then reads as its target in all else,
  /// with any members that were written beside the `$ref` laid over those of the target.
  [[nodiscard]] bool is_link() const noexcept { return tag_ == tag::link; }

  /// The object that a link was written as, with any other members. For other values, themselves.
  [[nodiscard]] const value& link_source() const noexcept;

  /// Whether both have the same storage, or are the same scalar. O(1).
  [[nodiscard]] bool identical_to(const value& other) const noexcept {
    return tag_ == other.tag_ && (tag_ == tag::null || bytes_ == other.bytes_);
  }

  /// By content, so 1 equals 1.0. Skips what the two share, and ends on cyclic values too.
  friend bool operator==(const value& a, const value& b);

  template <class State>
  friend State AbslHashValue(State state, const value& self) {
    return State::combine(std::move(state), self.hash());
  }

  /// Prints compact JSON. Throws `std::length_error` where `json::dump` does.
  friend std::ostream& operator<<(std::ostream& out, const value& self);

 private:
  friend detail::access;
  friend detail::value_access;
  friend detail::parts<value, detail::shape::value>;

  enum class tag : std::uint8_t {
    null,
    boolean,
    integer,
    unsigned_integer,
    real,
    short_string,  // In `bytes_`, with its size in the last.
    long_string,   // From here on, `bytes_` begins with a counted pointer.
    long_integer,  // The digits of one beyond 64 bits, held as a long string is.
    array,
    object,
    link,
  };

  value(tag kind, std::uint64_t bits) noexcept : tag_(kind) { set_bits(bits); }

  static std::uint64_t finite_bits(double number);

  [[nodiscard]] std::uint64_t bits() const noexcept {
    std::uint64_t result = 0;
    std::memcpy(&result, bytes_.data(), sizeof(result));
    return result;
  }
  void set_bits(std::uint64_t bits) noexcept { std::memcpy(bytes_.data(), &bits, sizeof(bits)); }

  [[nodiscard]] bool is_counted() const noexcept { return tag_ >= tag::long_string; }
  [[nodiscard]] detail::header* node() const noexcept {
    return reinterpret_cast<detail::header*>(bits());
  }
  [[nodiscard]] std::size_t hash() const;

  alignas(std::uint64_t) std::array<char, 15> bytes_ = {};
  tag tag_ = tag::null;
};

/// Specialise this to convert a type of your own, with the members
/// `static absl::StatusOr<T> from(const value&)` and `static value to(const T&)`.
template <class T>
struct value_converter {};

/// The inverse of `value::as`. An empty optional becomes null.
template <class T>
[[nodiscard]] value to_value(const T& source);

/// Equal to `next`, but with every part that is unchanged from `previous` taken from that, so that
/// `identical` tells in O(1) whether a section has changed. Linear in `next`.
[[nodiscard]] value share_unchanged(const value& previous, const value& next);

/// Turns each object with a local `$ref`, one that begins with "#", into a link to its target. The
/// target is found within the nearest `$id`, and the result may be cyclic. Fails, naming the
/// `$ref`, if one leads only to other `$ref`s; or if it leads nowhere, unless it is in a schema's
/// example data. Links keep their targets when the document is edited; link it again to follow the
/// edit.
[[nodiscard]] absl::StatusOr<value> link_refs(const value& document);

namespace detail {

// Arrays and objects hold builders, which are traced, so that links can close a cycle through them.

struct array_box {
  vector_builder<value> elements;
  FIRN_DETAIL_FIELDS(elements);
};

struct object_box {
  sorted_map_builder<std::string, value> members;
  FIRN_DETAIL_FIELDS(members);
};

struct link_box {
  value source;
  value target;  // Never a link.
  FIRN_DETAIL_FIELDS(source, target);
};

struct value_access {
  using tag = value::tag;

  static tag tag_of(const value& self) noexcept { return self.tag_; }
  static bool both(tag kind, const value& a, const value& b) noexcept {
    return a.tag_ == kind && b.tag_ == kind;
  }
  static std::uint64_t bits(const value& self) noexcept { return self.bits(); }
  static header* node(const value& self) noexcept { return self.node(); }

  static const value& resolved(const value& self) noexcept {
    return self.is_link() ? link(self).target : self;
  }

  /// Each needs a value of its own kind, not a link to one.
  static const auto& elements(const value& self) noexcept {
    return self.node()->payload<array_box>()->elements;
  }
  static const auto& members(const value& self) noexcept {
    return self.node()->payload<object_box>()->members;
  }
  static link_box& link(const value& self) noexcept { return *self.node()->payload<link_box>(); }

  /// The characters of a long string or a long integer.
  static std::string_view characters(const value& self) noexcept {
    return {leaf<char>::of(self.node()).data(), leaf_size(self.node())};
  }

  /// Nothing unless `digits` spell an integer that is beyond 64 bits, but not beyond a double.
  static std::optional<value> long_integer(std::string_view digits);

  /// Whether they are equal, and written the same: 1 is not 1.0.
  static bool written_alike(const value& a, const value& b);

  /// Takes over a reference.
  static value adopt(tag kind, header* counted) noexcept {
    return {kind, reinterpret_cast<word>(counted)};
  }

  /// A value that is still mutable. It must be frozen before a user sees it.
  template <class Box>
  static value open(tag kind, Box box) {
    return {kind, reinterpret_cast<word>(object<Box>::create(std::move(box)))};
  }
};

template <>
struct parts<value, shape::value> {
  using types = type_list<edge<array_box>, edge<object_box>, edge<link_box>>;

  static void each(const value& self, auto&& f) {
    if (self.tag_ < value::tag::array) return;
    if (header* left = trace_pointer(self.node(), f); left != self.node()) {
      auto& redirected = const_cast<value&>(self);
      redirected.set_bits(reinterpret_cast<word>(left));
      if (left == nullptr) redirected.tag_ = value::tag::null;
    }
  }
};

}  // namespace detail
}  // namespace firn

template <>
struct std::hash<firn::value> : firn::detail::hash_by_abseil {};

#include <firn/value_conversion.h>  // The templates declared above.

#endif  // FIRN_VALUE_H_
