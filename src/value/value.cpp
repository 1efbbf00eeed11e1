// Makes values and looks inside them, and converts their numbers.
//
// A short string lies in the value itself, and a longer one in a leaf. An integer that does not fit
// 64 bits is kept as its digits, and has the type of a real.

#include <absl/strings/ascii.h>
#include <absl/strings/str_cat.h>
#include <firn/src/value/internals.h>
#include <firn/value.h>

#include <bit>
#include <charconv>
#include <cmath>
#include <limits>
#include <ostream>

namespace firn {

using detail::value_access;

static_assert(sizeof(value) == 16);

std::string_view to_string(value_type type) noexcept {
  constexpr std::array<std::string_view, 8> names = {
      "null", "boolean", "integer", "unsigned integer", "real", "string", "array", "object"};
  return names[static_cast<std::size_t>(type)];
}

value::value(std::string_view text) {
  if (text.size() < bytes_.size()) {
    text.copy(bytes_.data(), text.size());
    bytes_.back() = static_cast<char>(text.size());
    tag_ = tag::short_string;
    return;
  }
  if (text.size() > std::numeric_limits<std::uint32_t>::max()) detail::throw_length_error();
  detail::node_ptr characters = detail::leaf<char>::make(false, text.size(), 0);
  detail::leaf<char>::of(characters).append(detail::run<char>{text.data(), text.size()});
  set_bits(reinterpret_cast<detail::word>(characters.take()));
  tag_ = tag::long_string;
}

value::value(const char* text) {
  if (text == nullptr) detail::throw_invalid_argument("firn: a value got a null string");
  *this = std::string_view(text);
}

value::value(array elements)
    : value(tag::array, reinterpret_cast<detail::word>(
                            detail::create_frozen<detail::array_box>(std::move(elements).thaw()))) {
}

value::value(object members)
    : value(tag::object, reinterpret_cast<detail::word>(detail::create_frozen<detail::object_box>(
                             std::move(members).thaw()))) {}

std::uint64_t value::finite_bits(double number) {
  if (!std::isfinite(number)) detail::throw_invalid_argument("firn: a value must be finite");
  return std::bit_cast<std::uint64_t>(number);
}

value_type value::type() const noexcept {
  const tag kind = value_access::resolved(*this).tag_;
  if (kind <= tag::short_string) return static_cast<value_type>(kind);
  if (kind >= tag::array) return kind == tag::array ? value_type::array : value_type::object;
  return kind == tag::long_string ? value_type::string : value_type::real;
}

std::size_t value::size() const noexcept {
  const value& self = value_access::resolved(*this);
  if (self.tag_ == tag::array) return value_access::elements(self).size();
  return self.tag_ == tag::object ? value_access::members(self).size() : 0;
}

value::array value::elements() const {
  return is_array() ? value_access::elements(value_access::resolved(*this)).freeze() : array();
}

value::object value::members() const {
  return is_object() ? value_access::members(value_access::resolved(*this)).freeze() : object();
}

std::string_view value::text() const& noexcept {
  const value& self = value_access::resolved(*this);
  if (self.tag_ == tag::short_string) {
    return {self.bytes_.data(), static_cast<std::size_t>(self.bytes_.back())};
  }
  return self.tag_ == tag::long_string ? value_access::characters(self) : std::string_view();
}

const value* value::find(std::string_view key) const noexcept {
  const value& self = value_access::resolved(*this);
  if (self.tag_ == tag::object) return value_access::members(self).get(key);
  return is_link() && key != "$ref" ? value_access::members(link_source()).get(key) : nullptr;
}

const value* value::find(std::size_t index) const noexcept {
  return is_array() && index < size()
             ? &value_access::elements(value_access::resolved(*this))[index]
             : nullptr;
}

namespace {

const value& or_null(const value* found) noexcept {
  return found != nullptr ? *found : detail::lasting_default<value>();
}

}  // namespace

const value& value::operator[](std::string_view key) const noexcept { return or_null(find(key)); }
const value& value::operator[](std::size_t index) const noexcept { return or_null(find(index)); }

const value* value::lookup(std::string_view pointer) const {
  return detail::follow_pointer(*this, pointer).value_or(nullptr);
}

const value& value::link_source() const noexcept {
  return is_link() ? value_access::link(*this).source : *this;
}

std::ostream& operator<<(std::ostream& out, const value& self) {
  return out << detail::write_limited_json(self, 0);
}

namespace detail {
namespace {

template <class Integer>
std::optional<Integer> exact(const value& number) noexcept {
  if (is_long_integer(number)) return std::nullopt;
  const std::uint64_t bits = value_access::bits(value_access::resolved(number));
  const auto narrowed = [](auto wide) {
    return std::in_range<Integer>(wide) ? std::optional(static_cast<Integer>(wide)) : std::nullopt;
  };
  if (number.type() == value_type::integer) return narrowed(static_cast<std::int64_t>(bits));
  if (number.type() == value_type::unsigned_integer) return narrowed(bits);
  const auto real = std::bit_cast<double>(bits);
  if (number.type() != value_type::real || real != std::trunc(real)) return std::nullopt;
  if (real >= 0) return real < 0x1p64 ? narrowed(static_cast<std::uint64_t>(real)) : std::nullopt;
  return real >= -0x1p63 ? narrowed(static_cast<std::int64_t>(real)) : std::nullopt;
}

}  // namespace

absl::Status prefixed(const std::string& prefix, const absl::Status& error) {
  return {error.code(), absl::StrCat(prefix, error.message())};
}

std::optional<value> value_access::long_integer(std::string_view digits) {
  const bool is_negative = digits.starts_with('-');
  const std::string_view magnitude = digits.substr(is_negative ? 1 : 0);
  const auto fits = [&](auto number) {
    return std::from_chars(digits.begin(), digits.end(), number).ec == std::errc();
  };
  if (magnitude.empty() || magnitude.starts_with('0') ||
      !std::ranges::all_of(magnitude, absl::ascii_isdigit) ||
      (is_negative ? fits(std::int64_t{}) : fits(std::uint64_t{})) || !fits(0.0))
    return std::nullopt;
  value made = digits;
  made.tag_ = tag::long_integer;
  return made;
}

std::optional<std::int64_t> exact_signed(const value& number) noexcept {
  return exact<std::int64_t>(number);
}

std::optional<std::uint64_t> exact_unsigned(const value& number) noexcept {
  return exact<std::uint64_t>(number);
}

double nearest_double(const value& number) noexcept {
  if (is_long_integer(number)) {
    const std::string_view digits = value_access::characters(value_access::resolved(number));
    double real = 0;
    std::from_chars(digits.begin(), digits.end(), real);
    return real;
  }
  const std::uint64_t bits = value_access::bits(value_access::resolved(number));
  if (number.type() == value_type::real) return std::bit_cast<double>(bits);
  return number.type() == value_type::integer ? static_cast<double>(static_cast<std::int64_t>(bits))
                                              : static_cast<double>(bits);
}

}  // namespace detail
}  // namespace firn
