// Chooses the parser for a file. Arrays and objects in variables are JSON, or YAML if Firn was
// built without JSON.

#include <absl/strings/ascii.h>
#include <absl/strings/strip.h>
#include <firn/json.h>
#include <firn/src/config/formats.h>
#include <firn/src/value/lines.h>
#include <firn/toml.h>
#include <firn/yaml.h>

namespace firn::detail {

namespace {

[[maybe_unused]] absl::StatusOr<value> without_origin(absl::StatusOr<value> parsed) {
  if (parsed.ok()) return parsed;
  return absl::Status(parsed.status().code(),
                      absl::StripPrefix(parsed.status().message(), "<text>"));
}

}  // namespace

absl::StatusOr<text_format> format_of(const std::filesystem::path& file) {
  const std::string ending = absl::AsciiStrToLower(file.extension().string());
  const bool is_json = ending == ".json" || ending == ".jsonc";
  const bool is_yaml = ending == ".yaml" || ending == ".yml";
  const bool is_toml = ending == ".toml";
#if FIRN_HAS_JSON
  if (is_json)
    return text_format{[](std::string_view bytes) { return without_origin(json::parse(bytes)); },
                       lines_in_json};
#endif
#if FIRN_HAS_YAML
  if (is_yaml)
    return text_format{[](std::string_view bytes) { return without_origin(yaml::parse(bytes)); },
                       lines_in_yaml};
#endif
#if FIRN_HAS_TOML
  if (is_toml)
    return text_format{[](std::string_view bytes) { return without_origin(toml::parse(bytes)); },
                       lines_in_toml};
#endif
  if (is_json || is_yaml || is_toml)
    return absl::UnimplementedError("Firn was built without the format of " + ending + " files");
  return absl::InvalidArgumentError("the name must end in .json, .jsonc, .yaml, .yml or .toml");
}

absl::StatusOr<text_format> inline_format() {
  const absl::StatusOr<text_format> json = format_of("inline.json");
  return json.ok() ? json : format_of("inline.yaml");
}

}  // namespace firn::detail
