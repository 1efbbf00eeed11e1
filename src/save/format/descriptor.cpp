// The names of classes in files. Two classes with one name fail when either is looked up, and not
// when they are registered.

#include <absl/strings/str_cat.h>
#include <firn/src/save/format/descriptor.h>

namespace firn::detail::saving {

const class_code* require_one_name(const class_code* found) {
  if (found == nullptr) return nullptr;
  if (const class_code* rival = find_class_named(found->name, service::saving, found->type)) {
    fail(absl::FailedPreconditionError(absl::StrCat(
        "both ", readable_name(found->type.name()), " and ", readable_name(rival->type.name()),
        " are registered as \"", std::string(found->name), "\"")));
  }
  return found;
}

std::string plain_name(type_token type) {
  std::string name;
  int depth = 0;
  for (const char c : readable_name(type.name())) {
    depth += int{c == '<' || c == '(' || c == '['};
    if (depth == 0) c == ':' || c == ' ' ? name.clear() : name.push_back(c);
    depth -= int{c == '>' || c == ')' || c == ']'};
  }
  return name;
}

}  // namespace firn::detail::saving
