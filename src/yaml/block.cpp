// Decodes a `|` or `>` block from its own lines: strips the indentation, folds, and ends it as its
// header says.

#include <firn/src/yaml/block.h>

#include <algorithm>

namespace firn::detail {
namespace {

/// The sign, and up to two marks: a digit for the indentation, and `+` or `-` for the end.
std::string_view header_in(std::string_view lead) {
  while (!lead.empty() && lead.front() != '|' && lead.front() != '>') {
    lead.remove_prefix(std::min(lead.size(), lead.find_first_of(" \t")));
    lead.remove_prefix(std::min(lead.size(), lead.find_first_not_of(" \t")));
  }
  return lead.substr(0, lead.find_first_not_of("+-123456789", 1));
}

/// That of the first line that has more than spaces.
std::size_t first_indent(std::string_view lines) {
  const std::size_t text = lines.find_first_not_of(" \n");
  return text == std::string_view::npos ? text : text - (lines.rfind('\n', text) + 1);
}

}  // namespace

absl::Status append_block(std::string& out, const block_scalar& block) {
  const std::string_view header = header_in(block.lead);
  if (header.empty()) return absl::InvalidArgumentError("a space must precede the sign of a block");
  const std::size_t first = first_indent(block.lines);
  // libfyaml has then taken the entries that follow an empty block for its text.
  if (block.outer_indent != 0 && first <= block.outer_indent)
    return absl::InvalidArgumentError("indent the text of this block; or, for no text, write \"\"");
  const std::size_t digit = header.find_first_of("123456789");
  const std::size_t indent =
      digit == std::string_view::npos
          ? first
          : block.outer_indent + static_cast<std::size_t>(header[digit] - '0');

  std::size_t line_ends = 0;  // Since the last line of text.
  bool has_text = false;
  bool last_folds = false;
  for (std::string_view rest = block.lines; !rest.empty(); ++line_ends) {
    std::string_view line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(rest.size(), line.size() + 1));
    line.remove_prefix(std::min({indent, line.size(), line.find_first_not_of(' ')}));
    if (line.empty()) continue;
    const bool folds = header.front() == '>' && line.front() != ' ' && line.front() != '\t';
    if (folds && last_folds && --line_ends == 0) out += ' ';
    out.append(line_ends, '\n').append(line);
    line_ends = 0;
    has_text = true;
    last_folds = folds;
  }
  if (header.find('+') != std::string_view::npos) {
    out.append(line_ends, '\n');
  } else if (has_text && header.find('-') == std::string_view::npos) {
    out += '\n';
  }
  return absl::OkStatus();
}

}  // namespace firn::detail
