#include "control.h"

#include <absl/status/status.h>
#include <absl/strings/ascii.h>
#include <absl/strings/escaping.h>
#include <absl/strings/match.h>
#include <absl/strings/str_cat.h>
#include <absl/strings/str_split.h>
#include <absl/strings/strip.h>

#include <algorithm>
#include <cstddef>
#include <utility>

namespace demo {
namespace {

using absl::string_view;

struct field {
  string_view name;
  std::string value;  ///< With its folded lines joined.
  std::size_t line = 0;
};

using stanza = std::vector<field>;

/// Says what `text` is, if it is not plain text.
const char* other_format(string_view text) {
  constexpr std::pair<string_view, const char*> signatures[] = {
      {"\x1F\x8B", "is compressed; unpack it with gzip -dc"},
      {"\3757zXZ", "is compressed; unpack it with xz -dc"},
      {"BZh", "is compressed; unpack it with bzip2 -dc"},
      {"\x28\xB5\x2F\xFD", "is compressed; unpack it with zstd -dc"},
      {"\x04\x22\x4D\x18", "is compressed; unpack it with lz4 -dc"},
      {"PK\x03\x04", "is a zip archive; unpack it with unzip"},
      {"!<arch>", "is a package archive; get its control file with dpkg-deb --field"},
      {"\xFF\xFE", "is UTF-16 or UTF-32; convert it to UTF-8"},
      {"\xFE\xFF", "is UTF-16; convert it to UTF-8"},
  };
  for (const auto& [signature, description] : signatures) {
    if (absl::StartsWith(text, signature)) return description;
  }
  const bool has_nul = absl::StrContains(text, '\0');
  return has_nul ? "holds NUL bytes, so it is binary, UTF-16 or UTF-32; give UTF-8 text" : nullptr;
}

absl::Status line_error(std::size_t line, string_view problem, string_view culprit) {
  constexpr std::size_t max_shown = 60;
  return absl::InvalidArgumentError(absl::StrCat(
      line, ": ", problem, ": \"", absl::CHexEscape(culprit.substr(0, max_shown)), "\""));
}

/// As Debian Policy 5.1 has it: any visible ASCII but the colon, and no `#` or `-` at the start.
bool is_field_name(string_view text) {
  return !text.empty() && text.front() != '-' &&
         std::ranges::all_of(text, [](char c) { return '!' <= c && c <= '~'; });
}

/// How much of `text` is a package's name, which may have variables such as `${source:Version}` in
/// it.
std::size_t name_length(string_view text) {
  std::size_t length = 0;
  while (length < text.size()) {
    const char next = text[length];
    const std::size_t closer = text.find_first_of("} \t", length);
    if (absl::StartsWith(text.substr(length), "${") && closer != string_view::npos &&
        text[closer] == '}') {
      length = closer + 1;
    } else if (absl::ascii_isalnum(static_cast<unsigned char>(next)) ||
               (length > 0 && absl::StrContains("+-._", next))) {
      ++length;
    } else {
      break;
    }
  }
  return length;
}

const field* find(const stanza& fields, string_view name) {
  const auto found = std::ranges::find_if(
      fields, [&](const field& each) { return absl::EqualsIgnoreCase(each.name, name); });
  return found == fields.end() ? nullptr : &*found;
}

absl::StatusOr<std::vector<stanza>> split_stanzas(string_view text) {
  std::vector<stanza> stanzas(1);
  std::size_t number = 0;
  for (string_view line : absl::StrSplit(text, absl::StrContains(text, '\n') ? '\n' : '\r')) {
    ++number;
    absl::ConsumePrefix(&line, "\xEF\xBB\xBF");  // On any line, for files that were concatenated.
    line = absl::StripTrailingAsciiWhitespace(line);
    stanza& fields = stanzas.back();

    if (line.empty()) {
      if (!fields.empty()) stanzas.emplace_back();
    } else if (line.front() == ' ' || line.front() == '\t') {
      if (fields.empty()) return line_error(number, "indented line continues no field", line);
      absl::StrAppend(&fields.back().value, line);
    } else if (line.front() != '#') {
      const std::size_t colon = line.find(':');
      const string_view name = absl::StripTrailingAsciiWhitespace(line.substr(0, colon));
      if (colon == string_view::npos || !is_field_name(name)) {
        return line_error(number, "expected \"Field: value\"", line);
      }
      if (find(fields, name) != nullptr) {
        return line_error(number, "field repeated in one stanza; is a blank line missing?", name);
      }
      fields.push_back({name, std::string(line.substr(colon + 1)), number});
    }
  }
  if (stanzas.back().empty()) stanzas.pop_back();
  return stanzas;
}

/// Whether `text` is what may follow a name: `:arch (version) [architectures] <profiles>`.
bool is_qualifiers(string_view text) {
  constexpr string_view openers = "([<";
  constexpr string_view closers = ")]>";
  if (absl::StartsWith(text, ":")) text = absl::ClippedSubstr(text, text.find_first_of(" \t([<"));
  while (!(text = absl::StripLeadingAsciiWhitespace(text)).empty()) {
    if (absl::StartsWith(text, "${") && name_length(text) != 0) {
      text.remove_prefix(name_length(text));
      continue;
    }
    const std::size_t kind = openers.find(text.front());
    if (kind == string_view::npos || !absl::StrContains(text, closers[kind])) return false;
    text.remove_prefix(text.find(closers[kind]) + 1);
  }
  return true;
}

/// Appends the names in a value such as `libc6 (>= 2.34), mawk | gawk:any`.
absl::Status append_names(const field& list, std::vector<std::string>& names) {
  for (string_view relation : absl::StrSplit(list.value, absl::ByAnyChar(",|"))) {
    relation = absl::StripAsciiWhitespace(relation);
    if (relation.empty()) continue;
    const string_view name = relation.substr(0, name_length(relation));
    const string_view rest = relation.substr(name.size());
    // Such a variable stands for a whole list, which is filled in at build time.
    if (absl::StartsWith(name, "${") && name.find('}') == name.size() - 1) continue;
    if (name.empty() || !is_qualifiers(rest)) {
      return line_error(list.line, absl::StrCat("malformed entry in ", list.name), relation);
    }
    names.push_back(absl::AsciiStrToLower(name));
  }
  return absl::OkStatus();
}

bool is_absent(const stanza& fields) {
  const field* status = find(fields, "Status");
  return status != nullptr && (absl::EndsWithIgnoreCase(status->value, "not-installed") ||
                               absl::EndsWithIgnoreCase(status->value, "config-files"));
}

/// The message of an error starts with the line number.
absl::StatusOr<std::vector<package>> parse_packages(string_view text, relations wanted) {
  const auto stanzas = split_stanzas(text);
  if (!stanzas.ok()) return stanzas.status();

  std::vector<string_view> lists = {"Provides", "Pre-Depends", "Depends"};
  if (wanted == relations::recommended) lists.emplace_back("Recommends");

  std::vector<package> packages;
  for (const stanza& fields : *stanzas) {
    const field* header = find(fields, "Package");
    if (header == nullptr) {
      if (find(fields, "Source") != nullptr) continue;
      return line_error(fields.front().line, "no Package field in the stanza that starts with",
                        fields.front().name);
    }
    const string_view name = absl::StripAsciiWhitespace(header->value);
    if (name.empty() || name_length(name) != name.size())
      return line_error(header->line, "malformed package name", name);
    if (is_absent(fields)) continue;

    package& added = packages.emplace_back();
    added.name = absl::AsciiStrToLower(name);
    for (const string_view list_name : lists) {
      const field* list = find(fields, list_name);
      if (list == nullptr) continue;
      auto& names = list_name == "Provides" ? added.provides : added.needs;
      if (absl::Status status = append_names(*list, names); !status.ok()) return status;
    }
  }
  return packages;
}

}  // namespace

absl::StatusOr<std::vector<package>> parse_control(string_view text, string_view origin,
                                                   relations wanted) {
  const auto error = [&](string_view separator, string_view message) {
    return absl::InvalidArgumentError(absl::StrCat(origin, separator, message));
  };
  if (text.empty()) return error(": ", "is empty");
  if (const char* description = other_format(text)) return error(": ", description);

  auto packages = parse_packages(text, wanted);
  if (!packages.ok()) return error(":", packages.status().message());
  if (packages->empty()) return error(": ", "lists no packages, or none that is installed");
  return packages;
}

}  // namespace demo
