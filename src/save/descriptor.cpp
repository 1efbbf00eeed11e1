#include <absl/strings/str_cat.h>
#include <firn/gc/platform/spin_lock.h>
#include <firn/gc/platform/toolchain.h>
#include <firn/save/descriptor.h>

#include <cstring>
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
      if (each->name == found->name && *each->code.type != *found->code.type) rival = each;
    }
  }
  if (rival != nullptr) {
    fail(absl::FailedPreconditionError(absl::StrCat(
        "both ", platform::demangle(found->code.type->name()), " and ",
        platform::demangle(rival->code.type->name()), " are registered as \"", found->name, "\"")));
  }
  return found;
}

const saved_class* saved_class::named(std::string_view name) {
  return find([&](const saved_class& each) { return each.name == name; });
}

const saved_class* saved_class::of(const std::type_info& type) {
  return find([&](const saved_class& each) { return *each.code.type == type; });
}

const saved_class* saved_class::of_pointer_name(const char* pointer_name) {
  return find([&](const saved_class& each) {
    return std::strcmp(each.code.pointer_name, pointer_name) == 0;
  });
}

std::string plain_name(const std::type_info& type) {
  std::string name;
  int depth = 0;
  for (const char c : platform::demangle(type.name())) {
    depth += int{c == '<' || c == '(' || c == '['};
    if (depth == 0) c == ':' || c == ' ' ? name.clear() : name.push_back(c);
    depth -= int{c == '>' || c == ')' || c == ']'};
  }
  return name;
}

}  // namespace firn::detail::saving
