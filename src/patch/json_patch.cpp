// Applies a Merge Patch, from the leaves up, or a JSON Patch, one operation at a time.

#include <absl/strings/str_cat.h>
#include <firn/patch.h>
#include <firn/src/value/rewrite.h>

namespace firn {

using detail::value_access;

namespace {

using detail::pointer_edit;

struct layer {
  const value* base;  // Null where there is none.
  const value* patch;

  /// A link is not entered, since it may be a cycle.
  [[nodiscard]] bool merges() const {
    return value_access::tag_of(*patch) == value_access::tag::object;
  }
  [[nodiscard]] detail::node_pair identity() const noexcept {
    return {merges() ? detail::identity_of(*patch) : 0,
            base != nullptr ? detail::identity_of(*base) : 0};
  }
};

absl::StatusOr<value> apply_operation(const value& document, const value& operation) {
  const auto name = operation.get<std::string>("/op");
  if (!name.ok()) return name.status();
  const auto path = operation.get<std::string>("/path");
  if (!path.ok()) return path.status();

  if (*name == "remove") return document.erase(*path);
  if (*name == "add" || *name == "replace" || *name == "test") {
    absl::StatusOr<value> operand = operation.get("/value");
    if (!operand.ok()) return operand;
    if (*name != "test") {
      const pointer_edit edit = *name == "add" ? pointer_edit::insert : pointer_edit::replace;
      return detail::edit_at(document, *path, edit, *std::move(operand));
    }
    absl::StatusOr<value> found = document.get(*path);
    if (!found.ok()) return found;
    if (*found != *operand) return absl::FailedPreconditionError(*path + ": has another value");
    return document;
  }
  if (*name != "copy" && *name != "move") {
    return absl::InvalidArgumentError("\"" + *name + "\" is not an operation");
  }

  const auto from = operation.get<std::string>("/from");
  if (!from.ok()) return from.status();
  absl::StatusOr<value> taken = document.get(*from);
  if (!taken.ok()) return taken;
  if (*name == "copy")
    return detail::edit_at(document, *path, pointer_edit::insert, *std::move(taken));
  if (*from == *path) return document;
  if (path->starts_with(*from + '/'))
    return absl::InvalidArgumentError(*from + ": cannot move into itself");
  absl::StatusOr<value> without = document.erase(*from);
  if (!without.ok()) return without;
  return detail::edit_at(*without, *path, pointer_edit::insert, *std::move(taken));
}

}  // namespace

value merge_patch(const value& base, const value& patch) {
  using subtask = detail::subtask<layer>;
  const auto expand = [](const layer& at, std::vector<subtask>& children) {
    if (!at.merges()) return;
    for (const auto& [key, member] : value_access::members(*at.patch)) {
      if (member.is_null()) continue;
      children.push_back({key, 0, {at.base != nullptr ? at.base->find(key) : nullptr, &member}});
    }
  };
  const auto finish = [](const layer& at, std::span<const subtask> children) {
    if (!at.merges()) return *at.patch;
    value kept = at.base != nullptr && at.base->is_object() ? *at.base : value::object();
    // A new `$ref` takes the place of the old one; an object, that of any other target.
    if (at.base != nullptr && at.base->is_link() && at.patch->find("$ref") != nullptr) {
      kept = at.base->link_source();
    } else if (at.base != nullptr && detail::has_siblings(*at.base) && !at.base->is_object()) {
      kept = at.base->link_source().members().erase("$ref");
    }
    value::object members = kept.members();
    for (const auto& [key, member] : value_access::members(*at.patch)) {
      if (member.is_null()) members = std::move(members).erase(key);
    }
    if (members.size() != kept.size()) kept = std::move(members);
    return detail::with_results(kept, children);
  };
  return detail::sealed(detail::rewrite(layer{&base, &patch}, expand, finish));
}

absl::StatusOr<value> apply_patch(const value& base, const value& patch) {
  if (!patch.is_array()) return detail::type_error({}, patch, "a JSON Patch, which is an array");
  value document = base;
  for (std::size_t i = 0; i < patch.size(); ++i) {
    absl::StatusOr<value> next = apply_operation(document, *patch.find(i));
    if (!next.ok()) return detail::prefixed(absl::StrCat("operation ", i, ": "), next.status());
    document = *std::move(next);
  }
  return document;
}

}  // namespace firn
