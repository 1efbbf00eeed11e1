// The table of registered classes: a list in order of registration, under one lock. Two classes
// with one name fail when either is looked up, and not when they are registered.

#include <absl/strings/str_cat.h>
#include <firn/gc/platform/spin_lock.h>
#include <firn/src/save/format/descriptor.h>

#include <mutex>

namespace firn::detail::saving {

namespace {

constinit spin_lock classes_lock;
constinit saved_class* first_class = nullptr;

}  // namespace

saved_class::saved_class(std::string_view saved_as, const class_code& its_code)
    : name(saved_as), code(its_code) {
  const std::lock_guard held(classes_lock);
  saved_class** end = &first_class;
  while (*end != nullptr) end = &(*end)->next_;
  *end = this;
}

saved_class::~saved_class() {
  const std::lock_guard held(classes_lock);
  saved_class** place = &first_class;
  while (*place != this) place = &(*place)->next_;
  *place = next_;
}

const saved_class* saved_class::find(absl::FunctionRef<bool(const saved_class&)> wanted) {
  const saved_class* found = nullptr;
  const saved_class* rival = nullptr;
  {
    const std::lock_guard held(classes_lock);
    for (found = first_class; found != nullptr && !wanted(*found);) found = found->next_;
    for (const saved_class* each = first_class; found != nullptr && each != nullptr;
         each = each->next_) {
      if (each->name == found->name && each->code.type != found->code.type) rival = each;
    }
  }
  if (rival != nullptr) {
    fail(absl::FailedPreconditionError(absl::StrCat("both ", readable_name(found->code.type.name()),
                                                    " and ", readable_name(rival->code.type.name()),
                                                    " are registered as \"", found->name, "\"")));
  }
  return found;
}

const saved_class* saved_class::named(std::string_view name) {
  return find([&](const saved_class& each) { return each.name == name; });
}

const saved_class* saved_class::of(type_token type) {
  return find([&](const saved_class& each) { return each.code.type == type; });
}

const saved_class* saved_class::of(const std::type_info& type) {
  return find([&](const saved_class& each) {
    return each.code.info != nullptr && *each.code.info == type;
  });
}

const saved_class* saved_class::of(const header* object) {
  // Local classes of two files may have one name, but not at one address.
  const char* name = type_of(object).mangled_name;
  const saved_class* found =
      find([&](const saved_class& each) { return each.code.type.name() == name; });
  if (found != nullptr) return found;
  return find([&](const saved_class& each) { return has_type(object, each.code.type.name()); });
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
