// A table's members are gone through twice: first for those that take one line, `key = value`, and
// then for the tables and arrays of tables, which get headers.

#include <firn/src/toml/screen.h>
#include <firn/src/value/expansion.h>
#include <firn/src/value/internals.h>
#include <firn/toml.h>

namespace firn::detail {
namespace {

class toml_writer {
 public:
  absl::StatusOr<std::string> run(const value& document) && {
    const value& root = document.link_source();
    if (!root.is_object()) {
      fail("TOML needs an object here, found " + std::string(to_string(root.type())));
      return std::move(status_);
    }
    const expansion size = measure_expansion(root);
    open(root, style::lines);
    while (status_.ok() && !open_.empty()) {
      // Headers repeat their keys, so the text may outgrow the estimate.
      if (size.refuses(std::max(size.written, static_cast<double>(out_.size()))))
        return absl::ResourceExhaustedError(expansion::refusal);
      go_on(open_.back());
    }
    if (!status_.ok()) return std::move(status_);
    return std::move(out_);
  }

 private:
  // Each header repeats the keys above it, so tables under a longer one are written in braces.
  static constexpr std::size_t longest_header = 4096;

  enum class style : std::uint8_t { lines, sections, brackets };

  struct container {
    const value* self;
    style form;
    std::size_t header_size;   // Of the part of `header_` that names it.
    std::size_t brackets = 0;  // That are open, with its own.
    std::size_t taken = 0;
    value::object::const_iterator member = {};
    std::string_view key = {};  // Of the member that was taken last.
  };

  void fail(const std::string& cause, absl::StatusCode code = absl::StatusCode::kInvalidArgument) {
    std::string path;
    for (const container& each : open_)
      append_token(path, each.self->is_array() ? std::to_string(each.taken - 1) : each.key);
    status_ = {code, (path.empty() ? "the root" : path) + ": " + cause};
  }

  void open(const value& self, style form) {
    const std::size_t brackets = form == style::brackets ? open_.back().brackets + 1 : 0;
    if (open_.size() == deepest_toml || brackets > deepest_toml_brackets) {
      return fail("nested deeper than TOML is read: 256 in all, and 128 in brackets and braces",
                  absl::StatusCode::kResourceExhausted);
    }
    open_.push_back({&self, form, header_.size(), brackets});
    if (self.is_object()) open_.back().member = value_access::members(self).begin();
  }

  /// Whether a member of the table that `header_` names gets headers.
  [[nodiscard]] bool is_section(std::string_view key, const value& any) const {
    const auto is_table = [](const value& each) { return each.link_source().is_object(); };
    const value& self = any.link_source();
    if (header_.size() + key.size() > longest_header) return false;
    return self.is_object() || (self.is_array() && self.size() != 0 &&
                                std::ranges::all_of(value_access::elements(self), is_table));
  }

  void go_on(container& top) {
    header_.resize(top.header_size);
    if (top.taken == top.self->size()) return finish(top);
    const std::size_t index = top.taken++;
    if (top.form == style::brackets && index != 0) out_ += ", ";
    if (top.self->is_array()) {
      const value& element = (*top.self)[index].link_source();
      if (top.form == style::brackets) return in_line(element);
      write_header("[[", "]]");
      return open(element, style::lines);
    }
    const auto& [key, member] = *top.member++;
    top.key = key;
    if (top.form != style::brackets && is_section(key, member) != (top.form == style::sections))
      return;
    if (top.form == style::sections) return section(key, member.link_source());
    append_key(out_, key);
    out_ += " = ";
    in_line(member.link_source());
  }

  void finish(container& top) {
    if (top.form == style::lines) {
      top.form = style::sections;
      top.taken = 0;
      top.member = value_access::members(*top.self).begin();
      return;
    }
    const bool had_brackets = top.form == style::brackets;
    if (had_brackets) out_ += top.self->is_array() ? "]" : top.taken == 0 ? "}" : " }";
    open_.pop_back();
    if (had_brackets) end_value();
  }

  void section(std::string_view key, const value& self) {
    if (!header_.empty()) header_ += '.';
    append_key(header_, key);
    if (self.is_array()) return open(self, style::sections);
    // The headers of its members imply a table that has nothing else.
    const auto has_header = [this](const auto& each) {
      return is_section(each.first, each.second);
    };
    if (self.size() == 0 || !std::ranges::all_of(value_access::members(self), has_header))
      write_header("[", "]");
    open(self, style::lines);
  }

  void write_header(const char* before, const char* after) {
    out_.append(out_.empty() ? "" : "\n").append(before).append(header_).append(after) += '\n';
  }

  void in_line(const value& self) {
    if (self.is_array() || self.is_object()) {
      out_ += self.is_array() ? "[" : self.size() == 0 ? "{" : "{ ";
      return open(self, style::brackets);
    }
    if (self.is_null()) return fail("TOML has no null");
    if (self.type() == value_type::unsigned_integer || is_long_integer(self))
      return fail("TOML's integers are signed and have 64 bits", absl::StatusCode::kOutOfRange);
    if (self.is_string()) {
      append_quoted(out_, self.text());
    } else {
      out_ += write_json(self, 0);
    }
    end_value();
  }

  void end_value() {
    if (open_.back().form == style::lines) out_ += '\n';
  }

  static void append_key(std::string& out, std::string_view key) {
    if (!key.empty() && std::ranges::all_of(key, is_bare_key_character)) {
      out += key;
    } else {
      append_quoted(out, key);
    }
  }

  std::string out_;
  std::string header_;
  std::vector<container> open_;
  absl::Status status_;
};

}  // namespace
}  // namespace firn::detail

absl::StatusOr<std::string> firn::toml::dump(const value& document) {
  return detail::toml_writer().run(document);
}
