// Lazy graph reduction. A cycle is never changed: a definition is unfolded into a copy, whose back
// edges have become `ref`s to the entry, and the work goes on there.

#include <limits>

#include "graph.h"

namespace lambda {
namespace {

constexpr int max_depth = 2'000;  // Runaway recursion should end in an error, not off the stack.

/// Copies the nodes that depend on a variable or a recursion, and shares the rest.
class substitution {
 public:
  substitution(const term& bound, const term& value) : values_{{bound.get(), value}} {}

  term operator()(const term& old) {
    if (is_replaced(*old)) return values_.at(key(*old));
    term& result = results_[old.get()];
    if (!result) result = copy(old);
    return result;
  }

 private:
  static const node* key(const node& n) { return n.kind == form::recursion ? n.target.get() : &n; }
  bool is_replaced(const node& n) const { return n.parts.empty() && values_.contains(key(n)); }

  term copy(const term& old) {
    if (!reaches(old, [&](const node& n) { return is_replaced(n); })) return old;
    term fresh = firn::make<node>(old->kind, old->name);
    if (old->kind == form::definition) values_[old.get()] = recursion_to(fresh);
    if (old->kind == form::function) values_[old->parts[1].get()] = variable(old->name);
    for (const term& part : old->parts) fresh.edit().parts.push_back((*this)(part));
    return fresh;
  }

  std::map<const node*, term> values_;
  std::map<const node*, term> results_;
};

std::int64_t calculate(const std::string& op, std::int64_t a, std::int64_t b) {
  if (op == "=") return a == b;
  if (op == "is_even") return a % 2 == 0;
  if (op == "/" && b == 0) throw error("division by zero");
  if (op == "/" && (a != std::numeric_limits<std::int64_t>::min() || b != -1)) return a / b;
  std::int64_t result = 0;
  if (op == "+" && !__builtin_add_overflow(a, b, &result)) return result;
  if (op == "-" && !__builtin_sub_overflow(a, b, &result)) return result;
  if ((op == "*" || op == "square") && !__builtin_mul_overflow(a, b, &result)) return result;
  throw error("overflow in " + op);
}

term number(std::int64_t value) { return firn::make<node>(form::number, "", value); }
bool is_number(const term& t) { return t->kind == form::number; }
bool is_value(const term& t) { return is_number(t) || t->kind == form::function; }

/// What `n` reduces to, or null. The parts that it needs are already reduced.
term contract(const node& n) {
  const term& a = n.parts.front();
  const term& b = n.parts.back();
  if (n.kind == form::call && is_number(a)) throw error("cannot apply the number " + to_string(a));
  if (n.kind == form::call && a->kind == form::function) {
    return substitution(a->parts[1], b)(a->parts[0]);
  }
  if (n.kind == form::function && a->kind == form::call && a->parts[1] == b) {  // Eta.
    if (!reaches(a->parts[0], [&](const node& m) { return &m == b.get(); })) return a->parts[0];
  }
  if (n.kind == form::choice && is_number(a)) return n.parts[a->value != 0 ? 1 : 2];
  if (n.kind != form::primitive) return nullptr;
  if (is_number(a) && is_number(b)) return number(calculate(n.name, a->value, b->value));
  if (n.name == "*" && is_number(a) && a->value == 1) return b;
  if (n.name == "*" && is_number(b) && b->value == 1) return a;
  return nullptr;
}

void skip_aliases(term& t) {
  while (t->kind == form::alias) t = t->parts[0];
}

bool step_at(term& t, int depth) {
  if (depth > max_depth) throw error("the term is nested too deeply");
  skip_aliases(t);
  if (t->is_normal || t->parts.empty()) return false;
  if (t->kind == form::definition) {
    t = substitution(t, t)(t->parts[0]);
    return true;
  }
  node& n = t.edit();
  for (term& part : n.parts) {
    skip_aliases(part);
    if (part->kind == form::function && n.kind != form::function && n.kind != form::call) {
      throw error(n.name + " needs a number, not a function");
    }
    if (n.kind == form::call && is_value(n.parts[0])) break;  // An argument waits until needed.
    if (step_at(part, depth + 1)) return true;
    if (n.kind == form::choice) break;  // A branch that is never taken may fail, or never end.
  }
  const term result = contract(n);
  // In place, so that all who share this node share the work.
  if (result) n = {.kind = form::alias, .parts = {result}};
  n.is_normal = !result;
  return !n.is_normal;
}

}  // namespace

bool step(term& root) { return step_at(root, 0); }

term reduce(term root, int max_steps) {
  for (int steps = 0; step(root); ++steps) {
    if (steps >= max_steps) throw error("no result after " + std::to_string(max_steps) + " steps");
  }
  return root;
}

}  // namespace lambda
