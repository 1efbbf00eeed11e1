// Writes a `value` as JSON, with a stack of its own.
//
// A link is written as its source, so a cycle ends. Bytes that are not UTF-8 become U+FFFD. A real
// always has a point or an exponent, unless it is an integer that does not fit 64 bits.

#include <firn/src/text/utf8.h>
#include <firn/src/value/expansion.h>
#include <firn/src/value/internals.h>

#include <charconv>

namespace firn::detail {
namespace {

void append_escaped(std::string& out, std::string_view text, auto may_stand) {
  constexpr std::string_view escaped = "\"\\\b\f\n\r\t";
  constexpr std::string_view letters = "\"\\bfnrt";
  constexpr std::string_view digits = "0123456789abcdef";
  out += '"';
  while (!text.empty()) {
    const auto [code, size] = first_character(text);
    if (size == 0) {
      out += replacement_character;
    } else if (may_stand(code) && code != '"' && code != '\\') {
      out += text.substr(0, size);
    } else if (const std::size_t which = escaped.find(text[0]); which != std::string_view::npos) {
      out += {'\\', letters[which]};
    } else {
      out += "\\u";
      for (const unsigned shift : {12U, 8U, 4U, 0U}) out += digits[(code >> shift) % 16];
    }
    text.remove_prefix(std::max<std::size_t>(size, 1));
  }
  out += '"';
}

class writer {
 public:
  static constexpr std::size_t no_limit = ~std::size_t{0};

  /// It measures the document once it has written `unchecked_bytes`, so most are never measured.
  writer(unsigned indent, std::size_t unchecked_bytes)
      : indent_(indent), unchecked_bytes_(unchecked_bytes) {}

  std::string run(const value& document) && {
    begin(document);
    while (!open_.empty()) {
      if (out_.size() > unchecked_bytes_) check_expansion(document);
      go_on(open_.back());
    }
    return std::move(out_);
  }

 private:
  struct container {
    const value* self;
    std::size_t written = 0;
    value::array::const_iterator element = {};
    value::object::const_iterator member = {};
  };

  void begin(const value& any) {
    const value& self = any.link_source();
    if (self.is_array()) {
      out_ += '[';
      open_.push_back({.self = &self, .element = value_access::elements(self).begin()});
    } else if (self.is_object()) {
      out_ += '{';
      open_.push_back({.self = &self, .member = value_access::members(self).begin()});
    } else if (self.is_string()) {
      quote(self.text());
    } else if (self.is_number()) {
      number(self);
    } else {
      out_ += self.is_null() ? "null" : value_access::bits(self) != 0 ? "true" : "false";
    }
  }

  void go_on(container& top) {
    if (top.written == top.self->size()) {
      if (top.written != 0) new_line(open_.size() - 1);
      out_ += top.self->is_array() ? ']' : '}';
      open_.pop_back();
      return;
    }
    if (top.written++ != 0) out_ += ',';
    new_line(open_.size());
    if (top.self->is_array()) return begin(*top.element++);
    quote(top.member->first);
    out_ += indent_ != 0 ? ": " : ":";
    begin(top.member++->second);
  }

  void new_line(std::size_t depth) {
    if (indent_ != 0) out_.append(1, '\n').append(depth * indent_, ' ');
  }

  void number(const value& self) {
    std::array<char, 32> buffer{};
    const auto spell = [&](auto number) {
      return std::string_view(buffer.begin(),
                              std::to_chars(buffer.begin(), buffer.end(), number).ptr);
    };
    if (is_long_integer(self)) {
      out_ += value_access::characters(self);
    } else if (self.type() == value_type::real) {
      const std::string_view digits = spell(nearest_double(self));
      out_.append(digits).append(digits.find_first_of(".e") == std::string_view::npos ? ".0" : "");
    } else {
      out_ += self.type() == value_type::integer ? spell(*exact_signed(self))
                                                 : spell(*exact_unsigned(self));
    }
  }

  void quote(std::string_view text) {
    append_escaped(out_, text, [](char32_t code) { return code >= ' '; });
  }

  void check_expansion(const value& document) {
    unchecked_bytes_ = no_limit;
    const expansion size = measure_expansion(document);
    if (size.refuses(size.written + (indent_ != 0 ? indent_ * size.indentation : 0)))
      throw_length_error(expansion::refusal);
  }

  unsigned indent_;
  std::size_t unchecked_bytes_;
  std::string out_;
  std::vector<container> open_;
};

}  // namespace

std::string write_json(const value& document, unsigned indent) {
  return writer(indent, writer::no_limit).run(document);
}

std::string write_limited_json(const value& document, unsigned indent) {
  return writer(indent, expansion::always_allowed / 64).run(document);
}

void append_quoted(std::string& out, std::string_view text) {
  append_escaped(out, text, is_printable);
}

}  // namespace firn::detail
