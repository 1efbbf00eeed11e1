// Words and collects the mistakes in a config, and pairs the elements of a list with those that it
// had before.

#include <firn/src/config/layers.h>
#include <firn/src/config/nearest.h>
#include <firn/src/config/settings_reader.h>
#include <firn/src/value/internals.h>

#include <boost/unordered/unordered_flat_map.hpp>

namespace firn::detail {

namespace {

constexpr std::size_t most_mistakes = 10'000;  // Aliases can repeat one without end.

}  // namespace

void mistake_finder::note() {
  const failure& last = last_failure();
  is_stopped_ = absl::IsResourceExhausted(last.cause) || found_.size() >= most_mistakes;
  std::string cause(last.cause.message());
  const value* given = root().lookup(last.pointer);
  // What is meant for a string may be a secret. A text that is meant for anything else is not.
  if (given != nullptr && given->is_number() && cause.starts_with("expected a string"))
    cause = "expected a string, found a number. Put it in quotes";
  if (given != nullptr && given->is_string() && cause.ends_with("found string") &&
      !cause.starts_with("expected an object") && !cause.starts_with("expected an array"))
    cause += ' ' + write_json(given->text().substr(0, 80), 0);
  found_.push_back({last.pointer, std::move(cause)});
}

void mistake_finder::refuse(const value_path& path, const std::string& cause) {
  fail_with(path, absl::InvalidArgumentError(cause));
  note();
}

std::vector<std::pair<std::size_t, const value*>> mistake_finder::as_edits(const value& from) {
  std::vector<std::pair<std::size_t, const value*>> edits;
  for (const auto& [key, member] : from.members()) {
    if (!as_position(key)) return {};
    edits.emplace_back(*as_position(key), from.find(key));
  }
  std::ranges::sort(edits);
  return edits;
}

void mistake_finder::note_unknown_keys(const value& object, const value_path& path,
                                       std::span<const std::string_view> known) {
  for (const auto& [key, member] : object.members()) {
    if (std::ranges::find(known, key) != known.end() || found_.size() >= most_mistakes) continue;
    found_.push_back({pointer_of({&path, key, {}}), "unknown key" + suggestion(key, known), true});
  }
}

bool mistake_finder::enter(const step& inside, const value& from, const value_path& path,
                           value_type wanted) {
  if (inside && from.type() == wanted) return true;
  if (inside) fail(path, from, wanted == value_type::array ? "an array" : "an object");
  return note(), false;
}

std::vector<std::size_t> mistake_finder::match_elements(const value& before, const value& after) {
  boost::unordered_flat_map<word, std::size_t> positions;
  for (std::size_t i = 0; i < before.size(); ++i) positions.emplace(identity_of(before[i]), i);
  positions.erase(0);
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < after.size(); ++i) {
    const auto moved = positions.find(identity_of(after[i]));
    places.push_back(moved == positions.end() || before[i].identical_to(after[i]) ? i
                                                                                  : moved->second);
  }
  return places;
}

}  // namespace firn::detail
