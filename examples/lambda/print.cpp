// Graphs as text. A definition appears by its name, so printing never meets a cycle.

#include "graph.h"

namespace lambda {
namespace {

using spellings = std::map<const node*, std::string>;

/// Adds primes to the variable until it hides nothing that the body uses.
std::string spell_variable(const node& function, const spellings& names) {
  std::string name = function.name;
  const auto is_hidden = [&](const node& used) {
    if (names.contains(&used)) return names.at(&used) == name;
    return (used.kind == form::unknown || used.kind == form::definition) && used.name == name;
  };
  while (reaches(function.parts[0], is_hidden)) name += '\'';
  return name;
}

std::string print(const node& n, const spellings& names, bool is_operand) {
  const auto part = [&](std::size_t i) { return print(*n.parts[i], names, false); };
  const auto operand = [&](std::size_t i) { return print(*n.parts[i], names, true); };
  const auto group = [&](const std::string& text) { return is_operand ? '(' + text + ')' : text; };
  if (n.kind == form::number) return std::to_string(n.value);
  if (n.kind == form::alias) return is_operand ? operand(0) : part(0);
  if (n.kind == form::call) return operand(0) + '(' + part(1) + ')';
  if (n.kind == form::choice) {
    return group("if " + part(0) + " then " + part(1) + " else " + part(2));
  }
  if (n.kind == form::primitive && n.parts.size() == 1) return n.name + '(' + part(0) + ')';
  if (n.kind == form::primitive) return group(operand(0) + ' ' + n.name + ' ' + operand(1));
  if (n.kind != form::function) return names.contains(&n) ? names.at(&n) : n.name;
  spellings inside = names;
  const std::string name = inside[n.parts[1].get()] = spell_variable(n, names);
  return group('\\' + name + ". " + print(*n.parts[0], inside, false));
}

}  // namespace

std::string to_string(const term& root) { return print(*root, {}, false); }

}  // namespace lambda
