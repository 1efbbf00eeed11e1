// Reads the text of a variable by the type of its setting.

#include <absl/strings/ascii.h>
#include <absl/strings/numbers.h>
#include <absl/strings/str_cat.h>
#include <absl/strings/str_split.h>
#include <firn/src/config/assignments.h>

#include <cmath>

namespace firn::detail {

namespace {

std::optional<value> as_literal(const std::string& text) {
  if (std::int64_t number = 0; absl::SimpleAtoi(text, &number)) return number;
  if (std::uint64_t number = 0; absl::SimpleAtoi(text, &number)) return number;
  if (double number = 0; absl::SimpleAtod(text, &number) && std::isfinite(number)) return number;
  if (text == "true" || text == "false") return text == "true";
  return std::nullopt;
}

std::optional<value> as_truth(const std::string& text) {
  const std::string word = absl::AsciiStrToLower(absl::StripAsciiWhitespace(text));
  if (word == "true" || word == "yes" || word == "on" || word == "1") return true;
  if (word == "false" || word == "no" || word == "off" || word == "0") return false;
  return std::nullopt;
}

absl::StatusOr<value> as_document(const std::string& text) {
  const absl::StatusOr<text_format> format = inline_format();
  if (!format.ok()) return format.status();
  absl::StatusOr<value> parsed = format->parse(text);
  if (parsed.ok()) return parsed;
  return absl::InvalidArgumentError(absl::StrCat("is no JSON", parsed.status().message()));
}

absl::StatusOr<value> as_list(const setting_type& element_type, const std::string& text) {
  value::array elements;
  for (const absl::string_view each : absl::StrSplit(text, ',', absl::SkipWhitespace())) {
    absl::StatusOr<value> element =
        read_as(element_type, std::string(absl::StripAsciiWhitespace(each)));
    if (!element.ok()) return element;
    elements = std::move(elements).push_back(*std::move(element));
  }
  return value(std::move(elements));
}

value as_single(const setting_type& type, const std::string& text) {
  const std::optional<value> literal = as_literal(text);
  // Where both would do, a number is one only if that loses nothing of the text.
  const bool is_exact = literal && spell_key(*literal) == text;
  if (type.kind == setting_type::form::any) return is_exact ? *literal : text;
  const bool prefers_literal = is_exact && type.kind == setting_type::form::choice;
  for (const std::optional<value>& candidate :
       {prefers_literal ? literal : std::nullopt, std::optional<value>(text), literal,
        as_truth(text)}) {
    if (candidate && type.accepts(*candidate)) return *candidate;
  }
  if (text == "null" || (text.empty() && (type.may_be_null || type.accepts(value())))) return {};
  return literal.value_or(text);
}

}  // namespace

absl::StatusOr<value> read_as(const setting_type& type, const std::string& text) {
  using enum setting_type::form;
  const bool is_document = text.starts_with('{') || text.starts_with('[');
  if (type.kind == single || type.kind == choice || type.kind == any) {
    const value plain = as_single(type, text);
    if (!is_document || (type.kind == single && type.accepts(plain))) return plain;
    const absl::StatusOr<value> parsed = as_document(text);
    return parsed.ok() && (type.kind == any || type.accepts(*parsed) || !type.accepts(plain))
               ? *parsed
               : plain;
  }
  if (text == "null" || (type.may_be_null && text.empty())) return value();
  if (type.kind != list) return is_document ? as_document(text) : value(text);
  // An IPv6 address begins with a bracket too.
  const bool is_array =
      text.starts_with('[') && (text.ends_with(']') || text.find(']') == std::string::npos);
  return is_array ? as_document(text) : as_list(type.parts.front().type(), text);
}

}  // namespace firn::detail
