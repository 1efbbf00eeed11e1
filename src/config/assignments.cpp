// Finds the setting that a variable or an override names, and adds its text as a layer.
//
// An underscore in a variable's name may part two keys, or lie within one. So the name is matched
// against the config's type and the keys that are there already, longest first, and the search
// backs up from a dead end.

#include <absl/strings/ascii.h>
#include <absl/strings/match.h>
#include <absl/strings/str_cat.h>
#include <absl/strings/str_split.h>
#include <firn/src/config/assignments.h>
#include <firn/src/config/nearest.h>
#include <firn/src/value/internals.h>

#include <map>

namespace firn::detail {

namespace {

constexpr std::size_t most_words = 64;

/// A key as a variable spells it: "maxConns" and "max-conns" are both "MAX_CONNS".
std::string as_variable(std::string_view key, bool splits_words) {
  std::string name;
  for (unsigned char last = 0; const char each : key) {
    const auto letter = static_cast<unsigned char>(each);
    if (splits_words && absl::ascii_islower(last) && absl::ascii_isupper(letter)) name += '_';
    name += absl::ascii_isalnum(letter) ? absl::ascii_toupper(letter) : '_';
    last = letter;
  }
  return name;
}

/// Finds the setting that the rest of a variable's name means.
class name_matcher {
 public:
  /// The type of the setting, whose keys are then in `path`. Null if there is none.
  setting_describer match(setting_describer describer, const value* present,
                          std::string_view rest) {
    if (rest.empty()) return describer;
    if (path.size() > most_words || ++tries_ > 100'000) return nullptr;
    const setting_type type = describer();
    if (type.kind == setting_type::form::choice) {
      for (const setting_type::part& part : type.parts) {
        if (const setting_describer found = match(part.type, present, rest)) return found;
      }
      return nullptr;
    }
    for (const auto& [key, length] : keys_for(type, present, rest)) {
      const setting_describer inner = type_within(type, key);
      std::string_view after = rest.substr(length);
      after.remove_prefix(after.starts_with("__") ? 2 : after.empty() ? 0 : 1);
      if (inner == nullptr || (after.empty() && length != rest.size())) continue;
      path.push_back(key);
      const value* child = present != nullptr ? child_of(*present, key) : nullptr;
      if (const setting_describer found = match(inner, child, after)) return found;
      path.pop_back();
    }
    return nullptr;
  }

  key_path path;

 private:
  using spelt_key = std::pair<std::string, std::size_t>;

  /// The keys that `rest` may begin with, and their lengths in it, best first.
  static std::vector<spelt_key> keys_for(const setting_type& type, const value* present,
                                         std::string_view rest) {
    std::vector<spelt_key> keys;
    const auto offer = [&](std::string_view key) {
      for (const bool splits_words : {true, false}) {
        const std::string name = as_variable(key, splits_words);
        if (rest == name || rest.starts_with(name + '_'))
          return keys.emplace_back(key, name.size()), void();
      }
    };
    if (type.kind == setting_type::form::record) {
      for (const setting_type::part& field : type.parts) offer(field.name);
    } else if (present != nullptr) {
      for (const auto& [key, member] : present->members()) offer(key);
    }
    std::ranges::sort(keys, std::greater(),
                      [](const spelt_key& key) { return std::tie(key.second, key.first); });
    if (type.kind == setting_type::form::record) return keys;

    // A new key. With no type to say where it ends, only a double underscore does.
    const bool is_untyped =
        type.kind == setting_type::form::any && (present == nullptr || !present->is_array());
    if (is_untyped) {
      std::erase_if(keys, [&](const spelt_key& key) {
        return key.second != rest.size() && present->find(key.first)->size() == 0;
      });
    }
    for (std::size_t end = 0; end != rest.size();) {
      end = std::min(rest.find(is_untyped ? "__" : "_", end + 1), rest.size());
      keys.emplace_back(absl::AsciiStrToLower(std::string(rest.substr(0, end))), end);
    }
    return keys;
  }

  std::size_t tries_ = 0;
};

/// The names of the variables for fields, as far as they have a bound.
std::vector<std::string> known_variables(setting_describer root, const std::string& prefix) {
  constexpr std::size_t most = 5000;
  std::vector<std::pair<std::string, setting_describer>> all = {{prefix, root}};
  std::vector<std::string> names;
  for (std::size_t i = 0; i < all.size() && i < most; ++i) {
    const std::string stem = all[i].first;
    const setting_type type = all[i].second();
    for (const setting_type::part& part : type.parts) {
      if (type.kind == setting_type::form::choice) all.emplace_back(stem, part.type);
      if (type.kind != setting_type::form::record) continue;
      names.push_back(stem + as_variable(part.name, true));
      all.emplace_back(names.back() + '_', part.type);
    }
  }
  return names;
}

/// Sorts a section before its parts, and element 9 before element 10.
std::string in_natural_order(const std::string& name) {
  std::string padded;
  for (const absl::string_view each : absl::StrSplit(name, '_')) {
    const bool is_number = as_position(std::string(each)).has_value();
    absl::StrAppend(&padded, std::string(is_number ? 20 - each.size() : 0, '0'), each, " ");
  }
  return padded;
}

void assign(layer_stack& stack, config_source source, const key_path& path, setting_describer type,
            const std::string& text) {
  // Where any value would do, one that is there already says what is meant.
  if (type().kind == setting_type::form::any) {
    const value all = stack.outline();
    const value* present = follow(&all, path);
    if (present != nullptr && present->is_bool()) type = describe_setting<bool>;
    if (present != nullptr && present->is_string()) type = describe_setting<std::string>;
    if (present != nullptr && present->is_number()) type = describe_setting<double>;
    if (present != nullptr && present->is_array()) type = describe_setting<std::vector<value>>;
  }
  absl::StatusOr<value> given = read_as(type(), text);
  if (!given.ok())
    return stack.add_mistake(absl::StrCat(to_string(source), ": ", given.status().message()));
  stack.add_setting(std::move(source), path, *std::move(given));
}

}  // namespace

void add_variables(layer_stack& stack, std::span<const std::string> variables, std::string prefix,
                   bool allow_unknown) {
  if (!prefix.ends_with('_')) prefix += '_';
  std::multimap<std::string, std::pair<std::string, std::string>> ours;
  for (const std::string& each : variables) {
    const std::pair<std::string, std::string> parts = absl::StrSplit(each, absl::MaxSplits('=', 1));
    if (parts.first.starts_with(prefix)) ours.emplace(in_natural_order(parts.first), parts);
  }
  std::vector<std::string> known;
  for (const auto& [order, variable] : ours) {
    const auto& [name, text] = variable;
    std::string rest = absl::AsciiStrToUpper(name.substr(prefix.size()));
    if (rest.starts_with('_')) rest.erase(0, 1);
    const value known_keys = stack.outline();
    name_matcher matcher;
    const setting_describer type = matcher.match(stack.root(), &known_keys, rest);
    if (type != nullptr && !rest.empty()) {
      assign(stack, {config_layer::environment, name}, matcher.path, type, text);
    } else if (!allow_unknown) {
      if (known.empty()) known = known_variables(stack.root(), prefix);
      const std::vector<std::string_view> names(known.begin(), known.end());
      stack.add_mistake(name + ": unknown variable" + suggestion(name, names));
    }
  }
}

void add_override(layer_stack& stack, const std::string& assignment) {
  const std::size_t equals = assignment.find('=');
  const config_source source = {config_layer::overrides, assignment.substr(0, equals)};
  const auto refuse = [&](const std::string& why) {
    stack.add_mistake(to_string(source) + ": " + why);
  };
  const absl::StatusOr<key_path> path = source.name.starts_with('/')
                                            ? parse_pointer(source.name)
                                            : key_path(absl::StrSplit(source.name, '.'));
  if (equals == std::string::npos || equals == 0 || !path.ok() || path->size() > most_words)
    return refuse("expected key=text, where the key is such as db.port or /db/port");
  setting_describer type = stack.root();
  for (const std::string& key : *path) {
    const setting_type parent = type();
    if (type = type_within(parent, key); type != nullptr) continue;
    std::vector<std::string_view> names;
    for (const setting_type::part& field : parent.parts) {
      if (!field.name.empty()) names.push_back(field.name);
    }
    return refuse("unknown key " + key + suggestion(key, names));
  }
  assign(stack, source, *path, type, assignment.substr(equals + 1));
}

}  // namespace firn::detail
