// The part of a record's codec that is compiled once.

#include <absl/strings/str_cat.h>
#include <firn/src/save/codecs/record_codec.h>

namespace firn::detail::saving {

absl::Status unlisted_members(type_token type) {
  return absl::FailedPreconditionError(absl::StrCat(
      "has a ", readable_name(type.name()),
      ", which has members that its FIRN_FIELDS or FIRN_DESCRIBE does not list, and that would be "
      "lost. List them all, or specialise firn::describe or firn::save_converter for it"));
}

void tell_apart(std::vector<descriptor::part>& fields) {
  std::vector<std::string> names;
  names.reserve(fields.size());
  for (const descriptor::part& each : fields) names.push_back(each.name);
  detail::tell_apart(names);
  for (std::size_t i = 0; i < fields.size(); ++i) fields[i].name = names[i];
}

}  // namespace firn::detail::saving
