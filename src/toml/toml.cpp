// Reads TOML into a `value`, through toml++, and finds the lines of its values. Dates and times
// become strings.

#include <absl/strings/str_cat.h>
#include <firn/src/toml/screen.h>
#include <firn/src/value/lines.h>
#include <firn/src/value/located.h>
#include <firn/src/value/source_text.h>
#include <firn/toml.h>
#include <toml++/toml.h>

#include <cmath>
#include <limits>

namespace firn::detail {
namespace {

absl::Status error_at(const ::toml::source_region& place, std::string_view cause,
                      absl::StatusCode code) {
  return {code, absl::StrCat(place.begin.line, ":", place.begin.column, ": ", std::string(cause))};
}

std::string two_digits(int number) { return absl::StrCat(absl::Dec(number, absl::kZeroPad2)); }

std::string spell(const ::toml::date& day) {
  return absl::StrCat(absl::Dec(day.year, absl::kZeroPad4), "-", two_digits(day.month), "-",
                      two_digits(day.day));
}

/// A fraction has three, six or nine digits.
std::string spell(const ::toml::time& time) {
  std::string fraction = absl::StrCat(absl::Dec(time.nanosecond, absl::kZeroPad9));
  while (fraction.ends_with("000")) fraction.resize(fraction.size() - 3);
  return absl::StrCat(two_digits(time.hour), ":", two_digits(time.minute), ":",
                      two_digits(time.second), fraction.empty() ? "" : ".", fraction);
}

std::string spell(const ::toml::date_time& moment) {
  const std::string local = spell(moment.date) + 'T' + spell(moment.time);
  if (!moment.offset || moment.offset->minutes == 0) return moment.offset ? local + 'Z' : local;
  const int minutes = std::abs(moment.offset->minutes);
  return absl::StrCat(local, moment.offset->minutes < 0 ? "-" : "+", two_digits(minutes / 60), ":",
                      two_digits(minutes % 60));
}

absl::StatusOr<value> scalar_of(const ::toml::node& node) {
  if (const auto* text = node.as_string()) return value(text->get());
  if (const auto* number = node.as_integer()) return value(number->get());
  if (const auto* truth = node.as_boolean()) return value(truth->get());
  if (const auto* day = node.as_date()) return value(spell(day->get()));
  if (const auto* time = node.as_time()) return value(spell(time->get()));
  if (const auto* moment = node.as_date_time()) return value(spell(moment->get()));
  const double real = node.as_floating_point()->get();
  if (std::isfinite(real)) return value(real);
  return error_at(node.source(),
                  "a value cannot hold inf or nan; put it in quotes to read it as a string",
                  absl::StatusCode::kOutOfRange);
}

/// Turns toml++'s nodes into values, from the leaves up.
class toml_converter {
 public:
  toml_converter(std::size_t max_depth, bool with_lines)
      : max_depth_(max_depth), with_lines_(with_lines) {}

  absl::StatusOr<value> run(const ::toml::table& root) && {
    absl::Status status = begin(root, {}, 1);
    while (status.ok() && !open_.empty()) status = go_on(open_.back());
    if (!status.ok()) return status;
    return std::move(done_.front().second);
  }

 private:
  struct container {
    const ::toml::node* self;
    std::size_t line;
    std::size_t first_child;  // Its own place in `done_` is the one before.
    ::toml::table::const_iterator member = {};
  };

  absl::Status begin(const ::toml::node& node, std::string_view key, std::size_t line) {
    done_.emplace_back(key, nullptr);
    if (node.is_value()) {
      absl::StatusOr<value> made = scalar_of(node);
      if (!made.ok()) return made.status();
      finish(line, *std::move(made));
      return absl::OkStatus();
    }
    if (open_.size() >= max_depth_) {
      return error_at(node.source(), absl::StrCat("nested deeper than the limit of ", max_depth_),
                      absl::StatusCode::kResourceExhausted);
    }
    open_.push_back({&node, line, done_.size()});
    if (node.is_table()) open_.back().member = node.as_table()->begin();
    return absl::OkStatus();
  }

  absl::Status go_on(container& top) {
    const auto children = std::span(done_).subspan(top.first_child);
    const ::toml::array* array = top.self->as_array();
    if (array != nullptr && children.size() < array->size()) {
      const ::toml::node& element = (*array)[children.size()];
      return begin(element, {}, element.source().begin.line);
    }
    if (array == nullptr && children.size() < top.self->as_table()->size()) {
      const ::toml::key& key = top.member->first;
      const ::toml::node& member = top.member->second;
      ++top.member;
      // A table's own header may come after one that only passes through it.
      return begin(member, key.str(),
                   (member.is_table() ? member.source() : key.source()).begin.line);
    }
    value made = array != nullptr ? value(value::array(children | std::views::values))
                                  : value(value::object(children));
    done_.resize(top.first_child);
    finish(top.line, std::move(made));
    open_.pop_back();
    return absl::OkStatus();
  }

  void finish(std::size_t line, value made) {
    done_.back().second = with_lines_ ? located(line, std::move(made)) : std::move(made);
  }

  std::size_t max_depth_;
  bool with_lines_;
  std::vector<container> open_;
  std::vector<std::pair<std::string, value>> done_;
};

/// An error begins with a line and a column. For `with_lines`, see located.h.
absl::StatusOr<value> read_toml(std::string_view bytes, const toml::options& chosen,
                                bool with_lines) {
  const std::size_t max_depth = std::min(chosen.max_depth, deepest_toml);
  absl::StatusOr<std::string> text = to_checked_utf8(bytes, chosen.max_bytes);
  if (text.ok() && chosen.strict && !is_read_as_utf8(bytes))
    return error_after("", "strict TOML is in UTF-8");
  // TOML forbids a CR by itself, so that ends a line only in a text where all lines end so.
  if (text.ok() && !chosen.strict && text->find('\n') == std::string::npos)
    text = with_line_feeds(*std::move(text));
  if (text.ok()) text = screen_toml(*text, max_depth);
  if (!text.ok()) return text.status();
  ::toml::table root;
  try {
    root = ::toml::parse(*text);
  } catch (const ::toml::parse_error& error) {
    return error_at(error.source(), error.description(), absl::StatusCode::kInvalidArgument);
  }
  return toml_converter(max_depth, with_lines).run(root);
}

absl::StatusOr<value> parse_toml(const std::string& origin, std::string_view bytes,
                                 const toml::options& chosen) {
  return finish_document(origin, read_toml(bytes, chosen, false), chosen.link_refs,
                         chosen.previous);
}

}  // namespace

std::vector<std::size_t> lines_in_toml(std::string_view bytes,
                                       std::span<const std::string> pointers) {
  const toml::options any_size = {.max_bytes = std::numeric_limits<std::size_t>::max()};
  return lines_at(read_toml(bytes, any_size, true).value_or(nullptr), pointers);
}

}  // namespace firn::detail

namespace firn::toml {

absl::StatusOr<value> parse(std::string_view text, const options& chosen) {
  return detail::parse_toml("<text>", text, chosen);
}

absl::StatusOr<value> load(const std::filesystem::path& file, const options& chosen) {
  const absl::StatusOr<std::string> text = detail::read_text_file(file, chosen.max_bytes);
  return text.ok() ? detail::parse_toml(file.string(), *text, chosen) : text.status();
}

}  // namespace firn::toml
