// Words and collects the mistakes in a config, and pairs the elements of a list with those that it
// had before.

#include <firn/patch.h>
#include <firn/src/config/layers.h>
#include <firn/src/config/nearest.h>
#include <firn/src/config/settings_conversion.h>
#include <firn/src/value/internals.h>

#include <boost/unordered/unordered_flat_map.hpp>

namespace firn::detail {

namespace {

constexpr std::size_t most_mistakes = 10'000;  // Aliases can repeat one without end.

}  // namespace

bool settings_conversion::recover() {
  const failure& last = failure_;
  if (mistakes.size() >= most_mistakes && !absl::IsResourceExhausted(last.cause))
    failure_ = {"", absl::ResourceExhaustedError("has too many mistakes to list"), {}};
  if (std::exchange(failure_.is_noted, true)) return !absl::IsResourceExhausted(last.cause);
  std::string cause(last.cause.message());
  const value* given = root_.lookup(last.pointer);
  // What is meant for a string may be a secret. A text that is meant for anything else is not.
  if (given != nullptr && given->is_number() && cause.starts_with("expected a string"))
    cause = "expected a string, found a number. Put it in quotes";
  if (given != nullptr && given->is_string() && cause.ends_with("found string") &&
      !cause.starts_with("expected an object") && !cause.starts_with("expected an array"))
    cause += ' ' + write_json(given->text().substr(0, 80), 0);
  mistakes.push_back({last.pointer, std::move(cause)});
  ++flawed.mistakes_and_unknown_keys;
  return !absl::IsResourceExhausted(last.cause);
}

std::vector<std::pair<std::size_t, const value*>> setting_layers::as_edits(const value& from) {
  std::vector<std::pair<std::size_t, const value*>> edits;
  for (const auto& [key, member] : from.members()) {
    if (!as_position(key)) return {};
    edits.emplace_back(*as_position(key), from.find(key));
  }
  std::ranges::sort(edits);
  return edits;
}

void settings_conversion::note_unknown_keys(const value& object, const value_path& path,
                                            const std::vector<std::string>& known) {
  const std::vector<std::string_view> names(known.begin(), known.end());
  for (const auto& [key, member] : object.members()) {
    if (std::ranges::find(names, key) != names.end() || mistakes.size() >= most_mistakes) continue;
    mistakes.push_back(
        {pointer_of({&path, key, {}}), "unknown key" + suggestion(key, names), true});
  }
}

value setting_layers::laid_over(const value& defaults, const value& given, const value* before) {
  const value merged = given.is_object() ? merge_patch(defaults, given) : given;
  return before != nullptr ? share_unchanged(*before, merged) : merged;
}

std::vector<std::size_t> setting_layers::match_elements(const value& before, const value& after) {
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
