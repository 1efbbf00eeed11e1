// The rules by which a saved type may differ from the program's.
//
// A number may widen. Fields match by name, or else by a former name, and two records that both
// have fields must have one in common. There is one plan for each pair of types. It is completed
// from a queue, so types may refer to each other.

#include <absl/strings/str_cat.h>
#include <firn/src/save/load/plan.h>

#include <algorithm>
#include <ranges>

namespace firn::detail::saving {

namespace {

constexpr std::size_t no_part = ~std::size_t{0};

/// Whether every number of the one is also one of the other.
bool widens(const type_entry& from, const descriptor& to) {
  const bool is_unsigned = from.kind == type_kind::unsigned_integer;
  const bool is_integer = is_unsigned || from.kind == type_kind::signed_integer;
  if (from.kind == to.kind) return from.detail <= to.detail;
  return (is_unsigned && to.kind == type_kind::signed_integer && from.detail < to.detail) ||
         (is_integer && to.kind == type_kind::real && from.detail < to.detail);
}

std::string spell(const descriptor& ours, int depth = 3) {
  std::string text = spell_type(ours.kind, ours.detail, ours.name);
  if (ours.parts.empty() || !ours.name.empty() || depth == 0) return text;
  for (const char* separator = "<"; const descriptor::part& each : ours.parts)
    absl::StrAppend(&text, std::exchange(separator, ", "), spell(each.type(), depth - 1));
  return text + ">";
}

/// Whether they are spelled alike, down to the names of structs.
bool is_same_type(const schema& types, type_index type, const descriptor& ours, int depth = 4) {
  const type_entry& theirs = types[type];
  if (theirs.kind != ours.kind) return false;
  if (theirs.is_class()) {
    const class_code* named = saved_class_named(theirs.name);
    return named != nullptr && named->type == ours.type;
  }
  if (theirs.name != ours.name || (theirs.is_scalar() && theirs.detail != ours.detail))
    return false;
  return !ours.name.empty() || depth == 0 ||
         std::ranges::equal(theirs.parts, ours.parts, [&](const auto& a, const auto& b) {
           return is_same_type(types, a.type, b.type(), depth - 1);
         });
}

/// The position of the only part that has this name.
std::size_t only_part_named(const auto& parts, const std::string& name) {
  const auto has_name = [&](const auto& each) { return each.name == name; };
  if (name.empty() || std::ranges::count_if(parts, has_name) != 1) return no_part;
  return static_cast<std::size_t>(std::ranges::find_if(parts, has_name) - parts.begin());
}

}  // namespace

binding& planner::bind(type_index type, const record_kind& kind) {
  binding& found = binding_for(type, kind, nullptr);
  for (; !incomplete_.empty(); incomplete_.pop_front()) complete(*incomplete_.front());
  return found;
}

binding* planner::bind_class(type_index type) {
  if (!types_[type].is_class()) return nullptr;
  if (const auto found = classes_.find(type); found != classes_.end()) return found->second;
  const class_code* named = saved_class_named(types_[type].name);
  binding* made = named != nullptr ? &bind(type, *named->saved->as_object) : nullptr;
  if (made != nullptr) made->code = named;
  return classes_[type] = made;
}

absl::Status planner::mismatch(const plan& at, const std::string& why) {
  std::vector<std::string_view> names;
  const plan* top = &at;
  for (; top->parent != nullptr; top = top->parent) {
    if (!top->name.empty() && names.size() < 20) names.push_back(top->name);
  }
  std::string path = names.empty() ? "the value" : "the field " + top->ours->name;
  for (const std::string_view name : names | std::views::reverse)
    path.append(path.ends_with(' ') ? "" : ".").append(name);
  return absl::InvalidArgumentError(absl::StrCat(path, " ", why));
}

void planner::fail_unregistered(type_index type) const {
  if (!types_[type].is_class()) fail_damaged("a link leads to a record of another type");
  fail(absl::InvalidArgumentError(absl::StrCat("has an object of the class \"", types_.spell(type),
                                               "\", but no FIRN_CLASS or FIRN_SAVED_CLASS has that "
                                               "name, in a file that includes <firn/save.h>")));
}

binding& planner::binding_for(type_index type, const record_kind& kind, const plan* parent) {
  const plan* how = plan_for(type, kind.type, parent, {});
  return bindings_.try_emplace({type, kind.identity}, binding{&kind, how}).first->second;
}

const plan* planner::plan_for(type_index type, describer ours, const plan* parent,
                              std::string_view name) {
  constexpr std::size_t most_plans = 1'000'000;
  if (plans_.size() == most_plans) fail_damaged("it has too many types");
  const auto [found, is_new] = plans_.try_emplace(
      {type, ours().type}, plan{type, &types_[type], &ours(), {}, true, nullptr, parent, name});
  if (is_new) incomplete_.push_back(&found->second);
  return &found->second;
}

void planner::complete(plan& made) {
  const type_entry& file = *made.file;
  const descriptor& ours = *made.ours;
  const bool has_names = file.kind == type_kind::record || file.kind == type_kind::choice;
  const bool matches = file.is_scalar() ? widens(file, ours) && file.name == ours.name
                                        : file.kind == ours.kind &&
                                              (has_names || file.parts.size() == ours.parts.size());
  if (!matches)
    fail(mismatch(made, absl::StrCat("is ", types_.spell(made.type), " in the file, but ",
                                     spell(ours), " in the program")));

  if (file.kind == type_kind::record) return match_fields(made);
  if (file.kind == type_kind::choice) return match_alternatives(made);
  if (file.kind == type_kind::object) {
    if (ours.target != nullptr) made.target = &binding_for(file.parts[0].type, *ours.target, &made);
    return;
  }
  while (made.steps.size() < file.parts.size()) add_step(made, made.steps.size());
  if (file.is_link()) made.target = &binding_for(made.type, *ours.target, &made);
}

void planner::add_step(plan& made, std::size_t ours) {
  made.is_in_order = made.is_in_order && ours == made.steps.size();
  if (ours == no_part) return made.steps.push_back({nullptr, ours});
  const descriptor::part& part = made.ours->parts[ours];
  const std::string_view name =
      made.file->kind == type_kind::keyed ? std::string_view() : part.name;
  made.steps.push_back(
      {plan_for(made.file->parts[made.steps.size()].type, part.type, &made, name), ours});
}

void planner::match_fields(plan& made) {
  const auto& theirs = made.file->parts;
  const auto& ours = made.ours->parts;
  std::vector<std::size_t> places(theirs.size(), no_part);
  std::size_t matched = 0;
  const auto count_starting = [](const auto& parts, char first) {
    return static_cast<std::size_t>(std::ranges::count_if(
        parts, [=](const auto& each) { return each.name.starts_with(first); }));
  };
  // A file may have no name for any field of a struct with bit-fields or packed members.
  if (count_starting(theirs, '?') == theirs.size() && theirs.size() == ours.size()) {
    while (made.steps.size() < ours.size()) add_step(made, made.steps.size());
    return;
  }
  for (const bool by_former_name : {false, true}) {
    for (std::size_t i = 0; i < ours.size(); ++i) {
      if (std::ranges::count(places, i) != 0) continue;
      for (const std::string& name :
           by_former_name ? ours[i].former_names : std::vector{ours[i].name}) {
        const std::size_t found = only_part_named(theirs, name);
        if (found == no_part || places[found] != no_part) continue;
        places[found] = i;
        ++matched;
        break;
      }
    }
  }
  // Bit-fields without names match by their order, which holds only while there are as many.
  if (count_starting(ours, '#') != 0 && count_starting(theirs, '#') != 0 &&
      count_starting(ours, '#') != count_starting(theirs, '#')) {
    fail(mismatch(
        made,
        "has another number of bit-fields in the file. Name them with FIRN_DESCRIBE, and give "
        "firn::renamed_fields their old names, \"#1\" and so on"));
  }
  for (std::size_t i = 0; i < theirs.size(); ++i) {
    if (!theirs[i].name.starts_with('#') || places[i] != no_part || matched == ours.size())
      continue;
    fail(mismatch(made, absl::StrCat("has a bit-field without a name in the file. Give "
                                     "firn::renamed_fields its old name, \"",
                                     theirs[i].name.substr(0, 80), "\"")));
  }
  if (matched == 0 && !theirs.empty() && !ours.empty()) {
    fail(
        mismatch(made, absl::StrCat("is ", types_.spell(made.type), " in the file, with the field ",
                                    theirs[0].name.substr(0, 80), ", but ", spell(*made.ours),
                                    " in the program, with the field ", ours[0].name,
                                    "; they have none in common")));
  }
  for (const std::size_t place : places) add_step(made, place);
  made.is_in_order = made.is_in_order && theirs.size() == ours.size();
}

/// By name where that tells them apart, then likewise by type, and otherwise by position.
void planner::match_alternatives(plan& made) {
  const auto& theirs = made.file->parts;
  const auto& ours = made.ours->parts;
  std::vector<std::size_t> places(theirs.size(), no_part);
  std::vector<bool> is_taken(ours.size());
  for (std::size_t i = 0; i < ours.size(); ++i) {
    std::size_t found = only_part_named(theirs, ours[i].name);
    for (const std::string& former : ours[i].former_names) {
      if (found == no_part) found = only_part_named(theirs, former);
    }
    is_taken[i] = found != no_part && only_part_named(ours, ours[i].name) == i;
    if (is_taken[i]) places[found] = i;
  }
  for (std::size_t i = 0; i < ours.size(); ++i) {
    const auto fits_ours = [&](const auto& each) {
      return is_same_type(types_, each.type, ours[i].type());
    };
    if (is_taken[i] || std::ranges::count_if(theirs, fits_ours) != 1) continue;
    const auto found =
        static_cast<std::size_t>(std::ranges::find_if(theirs, fits_ours) - theirs.begin());
    const auto fits_theirs = [&](const auto& each) {
      return is_same_type(types_, theirs[found].type, each.type());
    };
    is_taken[i] = places[found] == no_part && theirs[found].name == ours[i].name &&
                  std::ranges::count_if(ours, fits_theirs) == 1;
    if (is_taken[i]) places[found] = i;
  }
  for (std::size_t i = 0; i < theirs.size(); ++i) {
    const bool by_position =
        places[i] == no_part && i < ours.size() && !is_taken[i] && theirs[i].name == ours[i].name;
    add_step(made, by_position ? i : places[i]);
  }
}

}  // namespace firn::detail::saving
