// Merges each layer as the config's type directs, and traces settings and mistakes to their layers.
//
// As a rule, objects merge by key, and any other value replaces what was there. The merged document
// keeps no origins: they are found when asked for, by searching the layers from the last. Only then
// is a file parsed for its lines.

#include <absl/strings/str_cat.h>
#include <firn/src/config/layers.h>
#include <firn/src/value/internals.h>

#include <charconv>
#include <map>
#include <ostream>

namespace firn {

std::string to_string(const config_source& source) {
  switch (source.layer) {
    case config_layer::file:
      return absl::StrCat(source.name, ":", source.line);
    case config_layer::environment:
      return source.name;
    case config_layer::overrides:
      return "override " + source.name;
    default:
      return "defaults";
  }
}

std::ostream& operator<<(std::ostream& out, const config_source& source) {
  return out << to_string(source);
}

namespace detail {

using form = setting_type::form;

namespace {

std::string pointer_to(std::span<const std::string> path) {
  std::string pointer;
  for (const std::string& key : path) append_token(pointer, key);
  return pointer;
}

}  // namespace

const value* follow(const value* from, std::span<const std::string> path) {
  for (const std::string& key : path) from = from != nullptr ? child_of(*from, key) : nullptr;
  return from;
}

std::optional<std::size_t> as_position(std::string_view key) {
  std::size_t position = 0;
  std::from_chars(key.data(), key.data() + key.size(), position);
  return std::to_string(position) == key ? std::optional(position) : std::nullopt;
}

bool setting_type::passes_over_null() const {
  if (kind != form::choice) return !may_be_null && kind != form::single;
  const auto is_section = [](const part& each) { return each.type().passes_over_null(); };
  return !may_be_null && !accepts(value()) && std::ranges::any_of(parts, is_section);
}

setting_describer type_within(const setting_type& parent, std::string_view key) {
  for (const setting_type::part& part : parent.parts) {
    if (parent.kind == form::choice) {
      if (const setting_describer found = type_within(part.type(), key)) return found;
    } else if (parent.kind == form::record ? part.name == key
                                           : parent.kind != form::list || as_position(key)) {
      return part.type;
    }
  }
  return nullptr;
}

/// Lays one layer over the merged document. It recurses no deeper than a conversion does.
class layer_stack::merger {
 public:
  explicit merger(layer_stack& stack) noexcept : stack_(stack) {}

  /// `base` with `given` laid over what is at `rest`. Nothing if there is nothing to put there.
  std::optional<value> place(setting_describer describer, const value* base,
                             std::span<const std::string> rest, const value& given) {
    if (rest.empty()) return merge(describer, base, given);
    const setting_type type = describer();
    const std::string& key = rest.front();
    // Without an array, positions become the keys of an object, and edit the default list.
    const bool is_list = as_position(key) && base != nullptr && base->is_array();
    if (is_list && *as_position(key) > base->size())
      return refuse(base, "has no element before number " + key);
    const bool removes = type.kind == form::map && rest.size() == 1 && given.is_null();
    path_.push_back(key);
    const std::optional<value> child =
        removes ? given
                : place(type_within(type, key), base != nullptr ? child_of(*base, key) : nullptr,
                        rest.subspan(1), given);
    path_.pop_back();
    if (!child) return copy_of(base);
    if (is_list) return *base->set("/" + key, *child);
    const value one = value::object().set(key, *child);
    return base != nullptr && continues(type, *base, one) ? base->members().set(key, *child) : one;
  }

 private:
  static std::optional<value> copy_of(const value* base) {
    return base != nullptr ? std::optional(*base) : std::nullopt;
  }

  /// Whether two objects merge. Those of different alternatives or classes do not.
  static bool continues(const setting_type& type, const value& base, const value& given) {
    if (const value* name = given.find("$class");
        name != nullptr && base["$class"].is_string() && base["$class"] != *name)
      return false;
    if (!base.is_object()) return false;
    if (type.kind != form::choice) return true;
    const auto fits_both = [&](const setting_type::part& part) {
      const setting_type alternative = part.type();
      const auto is_known = [&](const auto& member) {
        return type_within(alternative, member.first) != nullptr ||
               type_within(type, member.first) == nullptr;  // A mistake, whichever is meant.
      };
      return std::ranges::all_of(base.members(), is_known) &&
             std::ranges::all_of(given.members(), is_known);
    };
    return std::ranges::any_of(type.parts, fits_both);
  }

  std::optional<value> refuse(const value* base, std::string cause) {
    stack_.reports_.push_back({stack_.layers_.size() - 1, pointer_to(path_), std::move(cause)});
    return copy_of(base);
  }

  std::optional<value> merge(setting_describer describer, const value* base, const value& given) {
    constexpr std::size_t deepest = 1000;
    if (describer == nullptr || path_.size() > deepest) return given;  // The reader reports these.
    const setting_type type = describer();
    const bool is_section = type.kind == form::record || type.kind == form::map;
    // An empty file, or a section whose lines are all comments, says nothing.
    if (given.is_null() && (path_.empty() || type.passes_over_null())) return copy_of(base);
    if (is_section && !given.is_object() && !given.is_null())
      return refuse(base, "expected an object, found " + std::string(to_string(given.type())));
    if (!given.is_object()) return given;
    // Only a variable or an override names one element.
    if (type.kind == form::list) return refuse(base, "expected an array, found object");
    if (base != nullptr && !continues(type, *base, given)) base = nullptr;

    // Aliases may lead here many times.
    const auto [known, is_new] =
        done_.try_emplace({reinterpret_cast<word>(describer),
                           base != nullptr ? identity_of(*base) : 0, identity_of(given)});
    if (!is_new) return known->second;
    value::object members = base != nullptr ? base->members() : value::object();
    for (const auto& [key, member] : given.members()) {
      path_.push_back(key);
      // Only its converter knows the parts of a single value.
      const setting_describer inner =
          type.kind == form::single ? describe_setting<value> : type_within(type, key);
      const std::optional<value> merged =
          type.kind == form::map && member.is_null()
              ? member
              : merge(inner, base != nullptr ? base->find(key) : nullptr, member);
      if (merged) members = std::move(members).set(key, *merged);
      path_.pop_back();
    }
    return known->second = std::move(members);
  }

  layer_stack& stack_;
  key_path path_;
  std::map<std::array<word, 3>, value> done_;
};

value layer_stack::outline() const {
  return merged_ && merged_->is_object() ? merge_patch(defaults_, *merged_)
                                         : merged_.value_or(defaults_);
}

void layer_stack::add(layer next) {
  const layer& added = layers_.emplace_back(std::move(next));
  merged_ = merger(*this).place(root_, merged_ ? &*merged_ : nullptr, added.path, added.given);
}

void layer_stack::add_file(const std::string& name, text_format format,
                           std::shared_ptr<const std::string> bytes) {
  absl::StatusOr<value> parsed = format.parse(*bytes);
  if (!parsed.ok())
    return add_mistake(absl::StrCat(name, parsed.status().message()), parsed.status().code());
  add({{config_layer::file, name}, {}, *std::move(parsed), format, std::move(bytes)});
}

void layer_stack::add_setting(config_source source, const key_path& path, value given) {
  add({std::move(source), path, std::move(given)});
}

void layer_stack::add_mistake(std::string message, absl::StatusCode code) {
  if (reports_.empty()) code_ = code;
  reports_.push_back({layers_.size(), std::nullopt, std::move(message)});
}

void layer_stack::add_mistakes(std::span<const mistake> found, bool may_be_default) {
  for (const mistake& each : found) {
    key_path path = parse_pointer(each.pointer).value_or(key_path());
    // A member that is missing is the mistake of whoever gave its object.
    while (!may_be_default && !path.empty() && giver_of(path) == by_default) path.pop_back();
    reports_.push_back({giver_of(path), each.pointer, each.cause});
  }
}

void layer_stack::share_with(const value& earlier) {
  if (merged_) merged_ = share_unchanged(earlier, *merged_);
}

std::size_t layer_stack::giver_of(const key_path& path) const {
  const value* result = follow(merged_ ? &*merged_ : nullptr, path);
  for (std::size_t i = layers_.size(); result != nullptr && i-- > 0;) {
    const auto [ours, theirs] = std::ranges::mismatch(path, layers_[i].path);
    if (theirs != layers_[i].path.end()) {
      if (ours == path.end()) return i;
    } else if (const value* given = follow(&layers_[i].given, {ours, path.end()})) {
      if (given->type() == result->type()) return i;
    }
  }
  return by_default;
}

absl::Status layer_stack::status() const {
  if (reports_.empty()) return absl::OkStatus();
  std::map<std::size_t, std::vector<const report*>> by_layer;
  for (const report& each : reports_) by_layer[each.layer].push_back(&each);
  std::string text;
  for (const auto& [number, reports] : by_layer) {
    config_source source = number < layers_.size() ? layers_[number].source : config_source();
    std::vector<std::string> pointers;
    for (const report* each : reports) pointers.push_back(each->pointer.value_or(""));
    const std::vector<std::size_t> lines =
        source.layer == config_layer::file
            ? layers_[number].format.lines(*layers_[number].bytes, pointers)
            : std::vector<std::size_t>(reports.size(), 1);
    std::multimap<std::size_t, std::string> by_line;
    for (std::size_t i = 0; i < reports.size(); ++i) {
      source.line = reports[i]->pointer ? lines[i] : 0;
      const std::string place =
          absl::StrCat(to_string(source), ": ", pointers[i], pointers[i].empty() ? "" : ": ");
      by_line.emplace(source.line, (reports[i]->pointer ? place : "") + reports[i]->message);
    }
    for (const auto& [line, message] : by_line)
      absl::StrAppend(&text, text.empty() ? "" : "\n", message);
  }
  return {code_, text};
}

absl::StatusOr<config_source> layer_stack::explain(std::string_view pointer) const {
  const absl::StatusOr<key_path> path = parse_pointer(pointer);
  if (!path.ok()) return path.status();
  const std::size_t number = giver_of(*path);
  if (number == by_default) {
    setting_describer type = root_;
    for (const std::string& key : *path)
      type = type != nullptr ? type_within(type(), key) : nullptr;
    if (type == nullptr) return absl::NotFoundError(std::string(pointer) + ": is no setting");
    return config_source();
  }
  const layer& giver = layers_[number];
  config_source source = giver.source;
  const std::string wanted(pointer);
  if (giver.bytes) source.line = giver.format.lines(*giver.bytes, {&wanted, 1}).front();
  return source;
}

}  // namespace detail

}  // namespace firn
