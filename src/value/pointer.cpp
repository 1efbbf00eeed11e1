// JSON Pointer, RFC 6901.

#include <absl/strings/str_cat.h>
#include <firn/src/value/rewrite.h>

#include <charconv>

namespace firn {
namespace detail {
namespace {

std::optional<std::size_t> parse_index(std::string_view token) noexcept {
  std::size_t index = 0;
  const auto [end, error] = std::from_chars(token.begin(), token.end(), index);
  const bool valid =
      error == std::errc() && end == token.end() && (token[0] != '0' || token == "0");
  return valid ? std::optional(index) : std::nullopt;
}

bool is_position(std::string_view token) noexcept { return token == "-" || parse_index(token); }

/// For the token at `position`, which `parent` lacks.
absl::Status not_found(const std::vector<std::string>& tokens, std::size_t position,
                       const value& parent) {
  std::string path;
  for (std::size_t i = 0; i <= position; ++i) append_token(path, tokens[i]);
  if (parent.is_object()) return absl::NotFoundError(path + ": is missing");
  if (parent.is_array()) {
    return absl::NotFoundError(absl::StrCat(path, ": is not in an array of ", parent.size()));
  }
  return absl::NotFoundError(absl::StrCat(path,
                                          ": expected an object or an array before it, found ",
                                          std::string(to_string(parent.type()))));
}

std::optional<value> edit_child(const value& parent, const std::string& token, pointer_edit edit,
                                value operand) {
  const bool exists = child_of(parent, token) != nullptr;
  const bool may_add = edit == pointer_edit::set || edit == pointer_edit::insert;
  if (parent.is_link() && token == "$ref" && may_add)
    return parent.link_source().members().set(token, std::move(operand));
  if (has_siblings(parent) && (exists || may_add) && !(parent.is_array() && is_position(token))) {
    if (edit != pointer_edit::erase)
      return sealed(with_siblings(parent, [&](auto& members) { members[token] = operand; }));
    // A member of the target would come back with the next linking, so such a link is written out.
    if (!parent.is_object())
      return sealed(with_siblings(parent, [&](auto& members) { members.erase(token); }));
  }
  if (parent.is_object() && (exists || may_add)) {
    if (edit == pointer_edit::erase) return parent.members().erase(token);
    return parent.members().set(token, std::move(operand));
  }
  const std::optional<std::size_t> index = token == "-" ? parent.size() : parse_index(token);
  if (!parent.is_array() || !(exists || (may_add && index == parent.size()))) return std::nullopt;
  if (edit == pointer_edit::erase) return parent.elements().erase(*index);
  if (edit == pointer_edit::insert || !exists)
    return parent.elements().insert(*index, std::move(operand));
  return parent.elements().set(*index, std::move(operand));
}

}  // namespace

absl::StatusOr<std::vector<std::string>> parse_pointer(std::string_view pointer) {
  const auto malformed = [&](const char* why) {
    return absl::InvalidArgumentError(
        absl::StrCat("\"", std::string(pointer), "\" is not a JSON Pointer: ", why));
  };
  if (!pointer.empty() && pointer[0] != '/') return malformed("it must begin with \"/\"");
  std::vector<std::string> tokens;
  for (std::size_t i = 0; i < pointer.size(); ++i) {
    if (pointer[i] == '/') {
      tokens.emplace_back();
    } else if (pointer[i] != '~') {
      tokens.back() += pointer[i];
    } else if (++i < pointer.size() && (pointer[i] == '0' || pointer[i] == '1')) {
      tokens.back() += pointer[i] == '0' ? '~' : '/';
    } else {
      return malformed("\"~\" must be followed by 0 or 1");
    }
  }
  return tokens;
}

const value* child_of(const value& parent, std::string_view token) noexcept {
  if (!parent.is_array()) return parent.find(token);
  const std::optional<std::size_t> index = parse_index(token);
  return index ? parent.find(*index) : parent.find(token);
}

absl::StatusOr<const value*> follow_pointer(const value& root, std::string_view pointer) {
  const auto tokens = parse_pointer(pointer);
  if (!tokens.ok()) return tokens.status();
  const value* at = &root;
  for (std::size_t i = 0; i < tokens->size(); ++i) {
    const value* child = child_of(*at, (*tokens)[i]);
    if (child == nullptr) return not_found(*tokens, i, *at);
    at = child;
  }
  return at;
}

absl::StatusOr<value> edit_at(const value& root, std::string_view pointer, pointer_edit edit,
                              value operand) {
  const auto tokens = parse_pointer(pointer);
  if (!tokens.ok()) return tokens.status();
  if (tokens->empty() && edit == pointer_edit::erase) {
    return absl::InvalidArgumentError("the root cannot be erased");
  }
  std::vector<const value*> parents = {&root};
  for (std::size_t i = 0; i + 1 < tokens->size(); ++i) {
    parents.push_back(child_of(*parents[i], (*tokens)[i]));
    if (parents.back() == nullptr) return not_found(*tokens, i, *parents[i]);
  }
  for (std::size_t i = tokens->size(); i-- > 0; edit = pointer_edit::replace) {
    if (has_siblings(*parents[i]) && parents[i]->is_array() && is_position((*tokens)[i])) {
      return absl::FailedPreconditionError(absl::StrCat(
          std::string(pointer),
          ": is in an array that a $ref with other members leads to, and those would be lost. "
          "Edit the array where it is written, and link again"));
    }
    std::optional<value> edited = edit_child(*parents[i], (*tokens)[i], edit, std::move(operand));
    if (!edited) return not_found(*tokens, i, *parents[i]);
    operand = std::move(*edited);
  }
  return operand;
}

}  // namespace detail

absl::StatusOr<value> value::set(std::string_view pointer, value replacement) const {
  return detail::edit_at(*this, pointer, detail::pointer_edit::set, std::move(replacement));
}

absl::StatusOr<value> value::erase(std::string_view pointer) const {
  return detail::edit_at(*this, pointer, detail::pointer_edit::erase, nullptr);
}

}  // namespace firn
