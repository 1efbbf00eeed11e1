// Three things keep the text in proportion to the document's memory.
//
// 1. A part whose text was long is written as an alias from then on. Its anchor is put in at the
//    end, so that a part which comes only once has none.
// 2. Objects that differ in a few members share the rest as pieces of their trees. Where listing
//    all their members would be far too long, each large object is written as a merge of its
//    pieces, which are parts like any other.
// 3. Past some depth, flow style takes over, as it needs no indentation.

#include <absl/strings/ascii.h>
#include <absl/strings/match.h>
#include <absl/strings/str_cat.h>
#include <firn/src/text/utf8.h>
#include <firn/src/value/expansion.h>
#include <firn/src/value/internals.h>
#include <firn/yaml.h>

namespace firn::detail {
namespace {

bool is_all_printable(std::string_view text, bool with_line_ends) {
  while (!text.empty()) {
    const auto [code, size] = first_character(text);
    if (size == 0 || !(is_printable(code) || (with_line_ends && code == '\n'))) return false;
    text.remove_prefix(size);
  }
  return true;
}

/// Whether every reader takes it for this string without quotes, in block style. Numbers, dates
/// and YAML's own signs all begin with something other than a letter.
bool may_be_plain(std::string_view text) {
  constexpr std::array words = {"y", "n", "yes", "no", "on", "off", "true", "false", "null"};
  const auto is_word = [&](const char* word) {
    return absl::EqualsIgnoreCase({text.data(), text.size()}, word);
  };
  if (text.empty()) return false;
  const auto first = static_cast<unsigned char>(text.front());
  return (absl::ascii_isalpha(first) || first == '/' || first >= 0x80) && !text.ends_with(' ') &&
         !text.ends_with(':') && text.find(": ") == std::string_view::npos &&
         text.find(" #") == std::string_view::npos && std::ranges::none_of(words, is_word) &&
         is_all_printable(text, false);
}

/// Whether it has several lines, which a bare `|` or `|-` keeps, and no long gap between them.
bool may_be_literal(std::string_view text) {
  return text.find('\n') != std::string_view::npos && !text.starts_with(' ') &&
         !text.starts_with('\n') && !text.ends_with(' ') && !text.ends_with("\n\n") &&
         text.find(" \n") == std::string_view::npos &&
         text.find("\n\n\n\n") == std::string_view::npos && is_all_printable(text, true);
}

class yaml_writer {
 public:
  explicit yaml_writer(bool in_pieces)
      : in_pieces_(in_pieces), worth_an_alias_(in_pieces ? 32 : 256) {}

  std::string run(const value& document) && {
    begin(document);
    while (!open_.empty()) go_on(open_.back());
    out_ += '\n';
    return with_anchors();
  }

 private:
  static constexpr std::size_t deepest_block = 64;
  static constexpr std::size_t longest_simple_key = 1000;  // YAML allows 1,024 characters.

  enum class shape : std::uint8_t { array, object, leaf, merge, pieces };

  /// Where a part begins in `out_`.
  struct place {
    std::size_t offset = 0;
    std::size_t indent = 0;  // If not 0, an anchor pushes the part to a new line.
    std::size_t anchor = 0;  // 0 until there is an alias.
  };

  struct container {
    shape kind;
    std::size_t size;
    word identity = 0;
    const value* array = nullptr;
    object_piece piece = {};
    value::object::const_iterator member = {};
    place start = {};
    std::size_t written = 0;

    [[nodiscard]] bool is_sequence() const { return kind == shape::array || kind == shape::pieces; }
  };

  /// Whether the innermost container is in flow style.
  [[nodiscard]] bool in_flow() const { return open_.size() > deepest_block; }

  // Each of these begins right after a `-`, a `:`, a `,` or a bracket, or at the top.

  void begin(const value& any) {
    const value& self = any.link_source();
    if (self.size() == 0) return scalar(self);
    if (self.is_array())
      return open({.kind = shape::array,
                   .size = self.size(),
                   .identity = identity_of(self),
                   .array = &self});
    const object_piece root = object_piece::of(self);
    if (in_pieces_) return begin(root);
    open({.kind = shape::object,
          .size = self.size(),
          .identity = reinterpret_cast<word>(root.node),
          .member = value_access::members(self).begin()});
  }

  void begin(object_piece piece) {
    open({.kind = piece.height == 0 ? shape::leaf : shape::merge,
          .size = piece.height == 0 ? piece.size() : 1,
          .identity = reinterpret_cast<word>(piece.node),
          .piece = piece});
  }

  void open(container next) {
    if (alias(next.identity)) return;
    const bool follows_dash = !open_.empty() && open_.back().is_sequence();
    open_.push_back(next);
    place& start = open_.back().start;
    start.offset = out_.size();
    if (in_flow()) {
      out_ += next.is_sequence() ? " [" : " {";
    } else if (follows_dash) {
      start.indent = 2 * (open_.size() - 1);
    }
  }

  void go_on(container& top) {
    if (top.written == top.size) {
      if (in_flow()) out_ += top.is_sequence() ? " ]" : " }";
      remember(top.identity, top.start);
      return open_.pop_back();
    }
    const std::size_t index = top.written++;
    if (in_flow()) {
      out_ += index != 0 ? "," : "";
      out_ += top.is_sequence() ? "" : " ";
    } else {
      if (index == 0 && top.start.indent != 0) {
        out_ += ' ';
      } else if (!out_.empty()) {
        new_line(open_.size() - 1);
      }
      if (top.is_sequence()) out_ += '-';
    }
    switch (top.kind) {
      case shape::array:
        return begin((*top.array)[index]);
      case shape::object:
        return member(*top.member++);
      case shape::leaf:
        return member(top.piece.member(index));
      case shape::merge:
        out_ += "<<:";
        return open({.kind = shape::pieces, .size = top.piece.size(), .piece = top.piece});
      case shape::pieces:
        return begin(top.piece.child(index));
    }
  }

  void member(const value::object::value_type& entry) {
    const std::size_t start = out_.size();
    one_line(entry.first);
    if (out_.size() - start > longest_simple_key) {
      out_.insert(start, "? ");
      if (!in_flow()) new_line(open_.size() - 1);
    }
    out_ += ':';
    begin(entry.second);
  }

  void scalar(const value& self) {
    const bool is_long = value_access::tag_of(self) == value_access::tag::long_string;
    const word identity = is_long ? value_access::bits(self) : 0;
    if (alias(identity)) return;
    const place start = {out_.size()};
    if (!open_.empty()) out_ += ' ';
    if (!self.is_string()) {
      std::string text = write_json(self, 0);
      // YAML 1.1 takes 1e+30 for a string.
      if (self.is_number() && text.find('.') == std::string::npos) {
        if (const std::size_t at = text.find('e'); at != std::string::npos) text.insert(at, ".0");
      }
      out_ += text;
    } else if (!open_.empty() && !in_flow() && may_be_literal(self.text())) {
      literal(self.text());
    } else {
      one_line(self.text());
    }
    remember(identity, start);
  }

  void one_line(std::string_view text) {
    if (!in_flow() && may_be_plain(text)) {
      out_ += text;
    } else {
      append_quoted(out_, text);
    }
  }

  void literal(std::string_view text) {
    out_ += text.ends_with('\n') ? "|" : "|-";
    while (!text.empty()) {
      const std::string_view line = text.substr(0, text.find('\n'));
      new_line(line.empty() ? 0 : open_.size());
      out_ += line;
      text.remove_prefix(std::min(text.size(), line.size() + 1));
    }
  }

  void new_line(std::size_t depth) { out_.append(1, '\n').append(2 * depth, ' '); }

  void remember(word identity, const place& start) {
    if (identity != 0 && out_.size() - start.offset >= worth_an_alias_)
      long_parts_.emplace(identity, start);
  }

  /// Writes an alias, if the part has been written and was long.
  bool alias(word identity) {
    const auto found = long_parts_.find(identity);
    if (found == long_parts_.end()) return false;
    if (found->second.anchor == 0) {
      found->second.anchor = anchored_.size() + 1;
      anchored_.push_back(found->second);
    }
    absl::StrAppend(&out_, " *a", found->second.anchor);
    return true;
  }

  std::string with_anchors() {
    if (anchored_.empty()) return std::move(out_);
    std::ranges::sort(anchored_, {}, &place::offset);
    std::string text;
    std::size_t copied = 0;
    for (const place& each : anchored_) {
      text.append(out_, copied, each.offset - copied);
      copied = each.offset;
      absl::StrAppend(&text, " &a", each.anchor);
      if (each.indent != 0) text.append(1, '\n').append(each.indent - 1, ' ');
    }
    return text.append(out_, copied);
  }

  bool in_pieces_;
  std::size_t worth_an_alias_;  // In bytes of text.
  std::string out_;
  std::vector<container> open_;
  boost::unordered_flat_map<word, place> long_parts_;
  std::vector<place> anchored_;
};

}  // namespace
}  // namespace firn::detail

std::string firn::yaml::dump(const value& document) {
  const detail::expansion size = detail::measure_expansion(document);
  return detail::yaml_writer(size.listed > 1e6 && size.listed > 20 * size.stored).run(document);
}
