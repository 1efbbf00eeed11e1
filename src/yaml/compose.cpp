// An alias is a copy of a value, so it costs O(1). A merge key is a union of persistent maps, which
// costs as much as the smaller side. That is usually in the text. Where both sides come through
// aliases it is not, so each such union is made once, and their total has a limit.

#include <firn/src/value/internals.h>
#include <firn/src/value/located.h>
#include <firn/src/value/source_text.h>
#include <firn/src/yaml/compose.h>
#include <firn/src/yaml/hazards.h>
#include <firn/src/yaml/scalars.h>

#include <deque>
#include <map>

namespace firn::detail {
namespace {

class composer {
 public:
  composer(std::string_view text, const yaml::options& chosen, bool with_lines)
      : text_(text),
        chosen_(chosen),
        with_lines_(with_lines),
        merge_allowance_(1'000'000 + (2 * text.size())) {}

  absl::StatusOr<value> run() && {
    yaml_events events(text_);
    while (true) {
      const absl::StatusOr<yaml_event> event = events.next();
      if (!event.ok()) return event.status();
      if (event->kind == type::end_of_text) return std::move(root_).value_or(nullptr);
      offset_ = event->offset;
      if (!take(*event)) return std::move(status_);
    }
  }

 private:
  using type = yaml_event::type;

  struct node {
    value made;
    std::size_t line = 1;
    std::size_t height = 0;
    std::size_t longest_key = 0;  // Of a mapping, or of the mappings in a sequence.
  };

  struct anchor {
    node target;
    bool is_complete = false;
    std::optional<std::string> spelling = {};  // A scalar's, for an alias that is a key.
    absl::Status fault = {};                   // Why a key cannot be a value too.
  };

  static constexpr std::size_t no_anchor = ~std::size_t{0};

  struct collection {
    bool is_mapping;
    std::size_t anchor_index;
    std::size_t offset;
    node self;
    std::vector<value> elements = {};
    std::map<std::string, value> members = {};
    std::optional<value> merged = {};  // What `<<` has given.
    std::size_t key_line = 0;          // 0 while a key is due.
    value* member = nullptr;           // Where the key's value goes. Null after `<<`.
  };

  // Each of these returns false at an error.

  bool fail(std::string_view cause, absl::StatusCode code = absl::StatusCode::kInvalidArgument) {
    status_ = error_after(text_.substr(0, offset_), cause, code);
    return false;
  }
  bool fail(const absl::Status& cause) { return fail(std::string(cause.message()), cause.code()); }

  bool has_room_for(std::size_t height) {
    if (open_.size() + height <= chosen_.max_depth) return true;
    status_ = deeper_than(chosen_.max_depth, text_.substr(0, offset_));
    return false;
  }

  bool take(const yaml_event& event) {
    if (event.kind == type::close) return close();
    if (open_.empty()) {
      // A `---` with nothing after it loses nothing.
      if (event.is_plain && event.text.empty() && event.tag.empty()) return true;
      if (root_) return fail("a second document begins here; give each a file of its own");
    }
    if (event.kind == type::alias) return take_alias(event);
    if (!check_tag(event)) return false;
    if (event.kind == type::scalar) return take_scalar(event);
    if (wants_key()) return refuse_key();
    if (!has_room_for(1)) return false;
    open_.push_back({event.kind == type::mapping, declare(event), offset_, {{}, event.line, 1}});
    return true;
  }

  [[nodiscard]] bool wants_key() const {
    return !open_.empty() && open_.back().is_mapping && open_.back().key_line == 0;
  }

  bool refuse_key() {
    return fail("a key must be a scalar; put this in quotes if it is meant as a string");
  }

  bool check_tag(const yaml_event& event) {
    if (event.tag.empty() || event.tag == "!") return true;
    using named_type = std::pair<std::string_view, type>;
    constexpr std::array<named_type, 8> known = {{{"null", type::scalar},
                                                  {"bool", type::scalar},
                                                  {"int", type::scalar},
                                                  {"float", type::scalar},
                                                  {"str", type::scalar},
                                                  {"merge", type::scalar},
                                                  {"seq", type::sequence},
                                                  {"map", type::mapping}}};
    const auto found = std::ranges::find(known, standard_tag(event.tag), &named_type::first);
    if (found == known.end())
      return !chosen_.refuse_unknown_tags || fail("unknown tag " + std::string(event.tag));
    return found->second == event.kind || fail("this is not a !!" + std::string(found->first));
  }

  std::size_t declare(const yaml_event& event) {
    if (event.anchor.empty()) return no_anchor;
    anchors_.emplace_back();
    return anchor_by_name_[std::string(event.anchor)] = anchors_.size() - 1;
  }

  bool take_scalar(const yaml_event& event) {
    absl::StatusOr<value> made = value();
    if (!wants_key() || !event.anchor.empty()) made = resolve_scalar(event);
    const node scalar = {made.value_or(nullptr), event.line};
    if (const std::size_t index = declare(event); index != no_anchor)
      anchors_[index] = {scalar, true, std::string(event.text), made.status()};
    if (!wants_key()) return made.ok() ? add(scalar) : fail(made.status());

    const bool may_merge = event.tag.empty() ? event.is_plain : standard_tag(event.tag) == "merge";
    if (!may_merge || event.text != "<<") return take_key(event.text, event.line);
    open_.back().key_line = event.line;
    open_.back().member = nullptr;
    return !open_.back().merged || fail("a mapping has one merge key; write <<: [*first, *second]");
  }

  bool take_alias(const yaml_event& event) {
    const std::string name(event.text);
    const auto found = anchor_by_name_.find(name);
    if (found == anchor_by_name_.end()) return fail("no anchor &" + name + " comes before this");
    const anchor& named = anchors_[found->second];
    if (!named.is_complete) return fail("*" + name + " is inside its own target");
    if (wants_key()) {
      if (!named.spelling) return refuse_key();
      return spend(named.spelling->size() / 64) && take_key(*named.spelling, event.line);
    }
    return named.fault.ok() ? add(named.target) : fail(named.fault);
  }

  bool take_key(std::string_view key, std::size_t line) {
    collection& top = open_.back();
    const auto [member, is_new] = top.members.try_emplace(std::string(key));
    if (!is_new) return fail("the key " + write_json(key.substr(0, 80), 0) + " is here twice");
    top.key_line = line;
    top.member = &member->second;
    top.self.longest_key = std::max(top.self.longest_key, key.size());
    return true;
  }

  bool close() {
    collection done = std::move(open_.back());
    open_.pop_back();
    offset_ = done.offset;
    node& self = done.self;
    self.made =
        done.is_mapping ? value(value::object(done.members)) : value(value::array(done.elements));
    if (done.merged && !lay_under(self.made, *done.merged, self.longest_key)) return false;
    if (done.anchor_index != no_anchor) anchors_[done.anchor_index] = {self, true};
    return add(self);
  }

  bool add(const node& child) {
    const auto wrapped = [&](std::size_t line) {
      return with_lines_ ? located(line, child.made) : child.made;
    };
    if (open_.empty()) {
      root_ = wrapped(child.line);
      return true;
    }
    collection& top = open_.back();
    const std::size_t key_line = std::exchange(top.key_line, 0);
    if (top.is_mapping && top.member == nullptr) return merge(top, child);
    top.self.height = std::max(top.self.height, child.height + 1);
    if (top.is_mapping) {
      *top.member = wrapped(key_line);
    } else {
      top.elements.push_back(wrapped(child.line));
      top.self.longest_key = std::max(top.self.longest_key, child.longest_key);
    }
    return has_room_for(child.height);
  }

  /// Of several mappings, the first that has a key wins.
  bool merge(collection& top, const node& sources) {
    const bool is_list = sources.made.is_array();
    top.merged = value::object();
    for (const value& each : is_list ? sources.made.elements() : value::array{sources.made}) {
      const value& source = is_list && with_lines_ ? contents_of(each) : each;
      if (!source.is_object()) return fail("a merge key takes a mapping, or a sequence of them");
      if (!spend(1) || !lay_under(*top.merged, source, sources.longest_key)) return false;
    }
    const std::size_t height = sources.height - (is_list ? 1 : 0);
    top.self.height = std::max(top.self.height, height);
    top.self.longest_key = std::max(top.self.longest_key, sources.longest_key);
    return height == 0 || has_room_for(height - 1);
  }

  /// Gives `upper` the members of `lower` whose keys it lacks.
  bool lay_under(value& upper, const value& lower, std::size_t longest_key) {
    if (upper.size() == 0) upper = lower;
    if (lower.size() == 0 || upper.identical_to(lower)) return true;
    const node_pair both = {identity_of(upper), identity_of(lower)};
    if (const auto known = unions_.find(both); known != unions_.end()) {
      upper = known->second.result;
      return true;
    }
    const value::object over = upper.members();
    const value::object under = lower.members();
    const bool overlap = !(std::prev(over.end())->first < under.begin()->first ||
                           std::prev(under.end())->first < over.begin()->first);
    const std::size_t members = overlap ? std::min(over.size(), under.size()) : 0;
    // A union copies the keys of each leaf that it changes, and a leaf has up to 16.
    if (!spend(members + ((members + 16) * (longest_key / 256)))) return false;
    const value result = under.merge(over);
    unions_.emplace(both, known_union{upper, lower, result});
    upper = result;
    return true;
  }

  bool spend(std::size_t members) {
    if (members <= merge_allowance_) return merge_allowance_ -= members, true;
    return fail(
        "merge keys and aliases as keys would copy more than a million members, and more than two "
        "for each byte of the text",
        absl::StatusCode::kResourceExhausted);
  }

  struct known_union {
    value upper;  // These two are held so that no address is used again.
    value lower;
    value result;
  };

  std::string_view text_;
  const yaml::options& chosen_;
  bool with_lines_;
  std::size_t merge_allowance_;
  std::size_t offset_ = 0;
  std::deque<collection> open_;  // It does not move them, so `member` stays valid.
  std::vector<anchor> anchors_;
  std::map<std::string, std::size_t> anchor_by_name_;
  boost::unordered_flat_map<node_pair, known_union> unions_;
  std::optional<value> root_;
  absl::Status status_;
};

}  // namespace

absl::StatusOr<value> compose_yaml(std::string_view bytes, const yaml::options& chosen,
                                   bool with_lines) {
  absl::StatusOr<std::string> utf8 = to_checked_utf8(bytes, chosen.max_bytes);
  if (!utf8.ok()) return utf8.status();
  const std::string text = with_line_feeds(*std::move(utf8));
  if (absl::Status fit = check_yaml_text(text); !fit.ok()) return fit;
  return composer(text, chosen, with_lines).run();
}

}  // namespace firn::detail
