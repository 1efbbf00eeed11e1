// Reads JSON into a `value`, through simdjson. Writing is left to value/write.cpp.
//
// Most text goes to simdjson as it is. What that refuses, or might misread, goes through text.h,
// which makes it plain or says where it is wrong.

#include <firn/json.h>
#include <firn/src/json/text.h>
#include <firn/src/value/internals.h>
#include <simdjson.h>

#include <algorithm>

namespace firn::json {
namespace {

namespace dom = simdjson::dom;

/// Turns simdjson's tape into values, from the leaves up.
class converter {
 public:
  converter(std::size_t max_depth, std::span<const detail::long_number> long_numbers)
      : max_depth_(max_depth), long_numbers_(long_numbers) {}

  /// Nothing if it is nested too deeply.
  std::optional<value> run(dom::element root) && {
    begin(root, {});
    while (!open_.empty() && open_.size() <= max_depth_) {
      container& top = open_.back();
      if (top.is_array && top.element != top.elements_end) {
        begin(*top.element++, {});
      } else if (!top.is_array && top.member != top.members_end) {
        const dom::object::iterator member = top.member++;
        begin(member.value(), member.key());
      } else {
        close(top);
        open_.pop_back();
      }
    }
    return open_.empty() ? std::optional(std::move(done_.front().made)) : std::nullopt;
  }

 private:
  struct child {
    std::string_view key;
    value made;
  };

  struct container {
    bool is_array;
    std::size_t first_child;  // Its own place in `done_` is the one before.
    dom::array::iterator element = {};
    dom::array::iterator elements_end = {};
    dom::object::iterator member = {};
    dom::object::iterator members_end = {};
  };

  void begin(dom::element next, std::string_view key) {
    value& made = done_.emplace_back(child{key, {}}).made;
    switch (next.type()) {
      case dom::element_type::ARRAY: {
        const dom::array all = next.get_array().value_unsafe();
        open_.push_back({true, done_.size(), all.begin(), all.end()});
        break;
      }
      case dom::element_type::OBJECT: {
        const dom::object all = next.get_object().value_unsafe();
        open_.push_back({false, done_.size(), {}, {}, all.begin(), all.end()});
        break;
      }
      case dom::element_type::STRING:
        made = next.get_string().value_unsafe();
        break;
      case dom::element_type::INT64:
        made = next.get_int64().value_unsafe();
        break;
      case dom::element_type::UINT64:
        made = next.get_uint64().value_unsafe();
        break;
      case dom::element_type::DOUBLE:
        made = next.get_double().value_unsafe();
        break;
      case dom::element_type::BOOL:
        made = next.get_bool().value_unsafe();
        break;
      default:
        break;
    }
    if (!long_numbers_.empty() && next.is_number() &&
        long_numbers_.front().position == numbers_++) {
      made = long_numbers_.front().number;
      long_numbers_ = long_numbers_.subspan(1);
    }
  }

  void close(const container& top) {
    const std::span<child> children = std::span(done_).subspan(top.first_child);
    value& made = done_[top.first_child - 1].made;
    if (top.is_array) {
      made = value::array(children |
                          std::views::transform([](child& each) { return std::move(each.made); }));
    } else {
      // Of equal keys the last comes first, and so is the one that is kept.
      order_.clear();
      for (child& each : children) order_.push_back(&each);
      std::ranges::sort(order_, [](const child* a, const child* b) {
        const int by_key = a->key.compare(b->key);
        return by_key != 0 ? by_key < 0 : a > b;
      });
      made = value::object(order_ | std::views::transform([](child* each) {
                             return value::object::value_type(each->key, std::move(each->made));
                           }));
    }
    done_.resize(top.first_child);
  }

  std::size_t max_depth_;
  std::span<const detail::long_number> long_numbers_;
  std::size_t numbers_ = 0;
  std::vector<container> open_;
  std::vector<child> done_;
  std::vector<child*> order_;
};

/// Whether the text may have the integer -0, which simdjson reads as 0.
bool may_have_minus_zero(std::string_view text) {
  for (std::size_t at = text.find("-0"); at != std::string_view::npos;
       at = text.find("-0", at + 2)) {
    if (at + 2 == text.size() || text.substr(at + 2, 1).find_first_of(",]} \t\r\n") == 0)
      return true;
  }
  return false;
}

/// Nothing if simdjson refuses the text.
std::optional<value> parse_plain(std::string_view text, std::size_t max_depth,
                                 std::span<const detail::long_number> long_numbers = {}) {
  dom::parser parser;
  dom::element root;
  simdjson::error_code error = parser.allocate(text.size(), std::min(max_depth, text.size()) + 1);
  if (error == simdjson::SUCCESS) error = parser.parse(text.data(), text.size()).get(root);
  if (error == simdjson::MEMALLOC) throw std::bad_alloc();
  return error == simdjson::SUCCESS ? converter(max_depth, long_numbers).run(root) : std::nullopt;
}

std::size_t size_limit(const options& chosen) {
  return std::min<std::size_t>(chosen.max_bytes, simdjson::SIMDJSON_MAXSIZE_BYTES);
}

/// Its errors begin with a line and a column.
absl::StatusOr<value> parse_document(std::string_view text, const options& chosen) {
  if (text.size() > size_limit(chosen)) return detail::larger_than(size_limit(chosen));
  // Whether simdjson skips a byte-order mark depends on its version.
  if (!text.empty() && !text.starts_with("\xEF") && !may_have_minus_zero(text)) {
    if (std::optional<value> clean = parse_plain(text, chosen.max_depth)) return *std::move(clean);
  }
  const absl::StatusOr<std::string> utf8 =
      chosen.strict ? std::string(text) : detail::to_utf8(text);
  if (!utf8.ok()) return utf8.status();
  const absl::StatusOr<detail::plain_json> plain = detail::to_plain_json(*utf8, chosen);
  if (!plain.ok()) return plain.status();
  if (std::optional<value> cleaned =
          parse_plain(plain->text, chosen.max_depth, plain->long_numbers))
    return *std::move(cleaned);
  return detail::larger_than(size_limit(chosen));  // It has grown on the way to UTF-8.
}

absl::StatusOr<value> parse_from(const std::string& origin, std::string_view text,
                                 const options& chosen) {
  return detail::finish_document(origin, parse_document(text, chosen), chosen.link_refs,
                                 chosen.previous);
}

}  // namespace

absl::StatusOr<value> parse(std::string_view text, const options& chosen) {
  return parse_from("<text>", text, chosen);
}

absl::StatusOr<value> load(const std::filesystem::path& file, const options& chosen) {
  const absl::StatusOr<std::string> text = detail::read_text_file(file, size_limit(chosen));
  if (!text.ok()) return text.status();
  return parse_from(file.string(), *text, chosen);
}

std::string dump(const value& document, unsigned indent) {
  return detail::write_limited_json(document, indent);
}

}  // namespace firn::json
