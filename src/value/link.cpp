// Linking: copy what leads to a `$ref` as mutable objects, point each link at its target among
// them, and freeze. The cycles that this makes are counted like any others.
//
// Whether a `$ref` in a schema's example data leads anywhere shows only at the end. If one does
// not, the work is done again, without making that a link.

#include <absl/strings/ascii.h>
#include <absl/strings/str_cat.h>
#include <firn/src/value/rewrite.h>

#include <algorithm>
#include <charconv>
#include <map>

namespace firn {

using detail::value_access;

namespace {

std::string_view text_of(const value& object, std::string_view key) {
  const value* member = object.find(key);
  return member != nullptr ? member->text() : std::string_view();
}

/// A `$ref` is a URI, so it may have percent escapes.
std::string fragment_of(std::string_view ref) {
  std::string decoded;
  for (std::size_t i = 1; i < ref.size(); ++i) {
    const std::string_view digits = ref.substr(i + 1, 2);
    const bool escape =
        ref[i] == '%' && digits.size() == 2 && std::ranges::all_of(digits, absl::ascii_isxdigit);
    auto byte = static_cast<unsigned char>(ref[i]);
    if (escape) std::from_chars(digits.data(), digits.data() + digits.size(), byte, 16);
    decoded += static_cast<char>(byte);
    i += escape ? 2 : 0;
  }
  return decoded;
}

/// What a part of a JSON Schema is.
enum class role : std::uint8_t { schema, named_schemas, data };

role role_of_member(role parent, std::string_view key) {
  static constexpr std::array<std::string_view, 4> data = {"examples", "default", "const", "enum"};
  static constexpr std::array<std::string_view, 6> named = {
      "properties",  "patternProperties", "$defs",
      "definitions", "dependentSchemas",  "dependencies"};
  if (parent != role::schema) return parent == role::data ? role::data : role::schema;
  if (std::ranges::count(data, key) != 0) return role::data;
  return std::ranges::count(named, key) != 0 ? role::named_schemas : role::schema;
}

struct place {
  const value* source;  // What it was written as, so that a linked document is linked afresh.
  detail::word scope;   // The identity of the nearest object with an `$id`, or of the root.
  role kind;

  [[nodiscard]] detail::node_pair identity() const noexcept {
    return {detail::identity_of(*source), scope + static_cast<detail::word>(kind)};
  }

  [[nodiscard]] place inner(const value& child, role child_kind) const {
    const value& written = child.link_source();
    const std::string_view id = child_kind == role::schema ? text_of(written, "$id") : "";
    const bool opens_scope = !id.empty() && !id.starts_with('#');
    return {&written, opens_scope ? detail::identity_of(written) : scope, child_kind};
  }
};

using linked_child = detail::subtask<place>;
using place_set = boost::unordered_flat_set<detail::node_pair>;

class linker {
 public:
  explicit linker(place_set unlinked) noexcept : unlinked_(std::move(unlinked)) {}
  linker(const linker&) = delete;
  linker& operator=(const linker&) = delete;

  /// After a failure, cuts the cycles that were made, so that nothing waits for a collection.
  ~linker() {
    for (const made_link& each : links_) {
      if (!value_access::node(each.link)->is_frozen())
        value_access::link(each.link).target = nullptr;
    }
  }

  void copy(const value& document) {
    const value& source = document.link_source();
    root_ = detail::rewrite(place{&source, detail::identity_of(source), role::schema}, expand,
                            [this](const place& at, std::span<const linked_child> children) {
                              return finish(at, children);
                            });
  }

  [[nodiscard]] place_set dangling_data() const {
    place_set all;
    for (const made_link& each : links_) {
      if (each.at.kind == role::data && target_of(each) == nullptr) all.insert(each.at.identity());
    }
    return all;
  }

  absl::StatusOr<value> link() {
    for (std::size_t i = 0; i < links_.size(); ++i) {
      if (const absl::Status status = resolve(i); !status.ok()) return status;
    }
    return detail::sealed(root_);
  }

 private:
  enum class progress : std::uint8_t { waiting, under_way, resolved };

  struct made_link {
    value link;
    place at;
    progress state = progress::waiting;
  };

  struct scope {
    value root;
    std::map<std::string, value, std::less<>> anchors;
    std::map<std::string, value, std::less<>> anchors_in_data;
  };

  static void expand(const place& at, std::vector<linked_child>& children) {
    if (at.source->is_array()) {
      const role kind = at.kind == role::data ? role::data : role::schema;
      for (const value& each : value_access::elements(*at.source))
        children.push_back({{}, children.size(), at.inner(each, kind)});
    } else if (at.source->is_object()) {
      for (const auto& [key, member] : value_access::members(*at.source))
        children.push_back({key, 0, at.inner(member, role_of_member(at.kind, key))});
    }
  }

  value finish(const place& at, std::span<const linked_child> children) {
    const value& source = *at.source;
    if (detail::identity_of(source) == 0) return source;
    value result = detail::with_results(source, children);
    if (text_of(source, "$ref").starts_with('#') && !unlinked_.contains(at.identity())) {
      result = value_access::open(value_access::tag::link, detail::link_box{result, {}});
      positions_.emplace(detail::identity_of(result), links_.size());
      links_.push_back({result, at});
    }
    scope& around = scopes_[at.scope];
    if (at.scope == detail::identity_of(source)) around.root = result;
    auto& anchors = at.kind == role::data ? around.anchors_in_data : around.anchors;
    for (const char* key : {"$anchor", "$dynamicAnchor"}) {
      if (const std::string_view name = text_of(source, key); !name.empty())
        anchors.emplace(name, result);
    }
    for (const char* key : {"$id", "id"}) {
      if (const std::string_view id = text_of(source, key); id.starts_with('#'))
        anchors.emplace(id.substr(1), result);
    }
    return result;
  }

  /// A pointer is read against the document as it was written.
  [[nodiscard]] const value* target_of(const made_link& from) const {
    const scope& around = scopes_.at(from.at.scope);
    const std::string fragment = fragment_of(text_of(*from.at.source, "$ref"));
    const auto tokens = detail::parse_pointer(fragment);
    if (!tokens.ok()) {
      for (const auto* anchors : {&around.anchors, &around.anchors_in_data}) {
        if (const auto found = anchors->find(fragment); found != anchors->end())
          return &found->second;
      }
      return nullptr;
    }
    const value* at = &around.root;
    for (auto token = tokens->begin(); at != nullptr && token != tokens->end(); ++token) {
      at = detail::child_of(at->link_source(), *token);
    }
    return at;
  }

  /// Also resolves the links that it leads through.
  absl::Status resolve(std::size_t first) {
    std::vector<made_link*> chain;
    const value* at = &links_[first].link;
    while (at->is_link()) {
      made_link& next = links_[positions_.at(detail::identity_of(*at))];
      if (next.state == progress::resolved) break;
      const std::string ref =
          absl::StrCat("$ref \"", std::string(text_of(*next.at.source, "$ref")), "\"");
      if (std::exchange(next.state, progress::under_way) == progress::under_way)
        return absl::InvalidArgumentError(ref + " is in a loop of nothing but $refs");
      chain.push_back(&next);
      at = target_of(next);
      if (at != nullptr) continue;
      const std::string id(text_of(scopes_.at(next.at.scope).root.link_source(), "$id"));
      return absl::NotFoundError(
          absl::StrCat(ref, " leads nowhere", id.empty() ? "" : " within the $id \"" + id + "\""));
    }
    for (made_link* each : chain | std::views::reverse) {
      value_access::link(each->link).target = overlaid(value_access::resolved(*at), each->link);
      each->state = progress::resolved;
      at = &each->link;
    }
    return absl::OkStatus();
  }

  /// `target`, with the siblings of the link's `$ref` if it can have members.
  static value overlaid(const value& target, const value& link) {
    if (!target.is_object() || !detail::has_siblings(link)) return target;
    detail::object_box box{value_access::members(target)};
    for (const auto& [key, member] : value_access::members(link.link_source())) {
      if (key != "$ref") box.members[key] = member;
    }
    return value_access::open(value_access::tag::object, std::move(box));
  }

  place_set unlinked_;
  value root_;
  std::vector<made_link> links_;
  boost::unordered_flat_map<detail::word, std::size_t> positions_;  // In `links_`.
  std::map<detail::word, scope> scopes_;
};

}  // namespace

absl::StatusOr<value> link_refs(const value& document) {
  const detail::collector_pause<detail::moment::making> pause;
  linker first({});
  first.copy(document);
  place_set data = first.dangling_data();
  if (data.empty()) return first.link();
  linker second(std::move(data));
  second.copy(document);
  return second.link();
}

}  // namespace firn
