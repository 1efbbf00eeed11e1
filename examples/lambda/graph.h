// Programs as they run. A `recursion` node lies only beneath the definition it points back to, so
// every cycle has one entry and a back edge, and counting alone frees it.

#ifndef FIRN_EXAMPLES_LAMBDA_GRAPH_H_
#define FIRN_EXAMPLES_LAMBDA_GRAPH_H_

#include <firn/back_ref.h>
#include <firn/cycles.h>
#include <firn/ref.h>

#include <set>

#include "syntax.h"

namespace lambda {

/// A variable is known by its address. Its name is only for printing, so none can be captured.
struct node {
  form kind = form::number;
  std::string name{};
  std::int64_t value = 0;
  std::vector<firn::ref<node>> parts{};
  firn::back_ref<node> target{};  ///< Of a `recursion`.
  bool is_normal = false;         ///< Spares shared nodes a second search for work.
};

using term = firn::ref<node>;

}  // namespace lambda

// The collector is told to keep out, so a cycle of `ref`s would show as a leak.
template <>
inline constexpr bool firn::assume_acyclic<lambda::node> = true;

namespace lambda {

/// Builds the graph of `main`. Throws `error` if it reaches a name that nothing binds.
[[nodiscard]] term link(const expr& main, const definitions& program = {});

/// Makes one reduction, leftmost and outermost; false if none is left. Throws `error` if it fails.
bool step(term& root);

/// Steps until nothing is left to do. Throws `error` if that takes more than `max_steps`.
[[nodiscard]] term reduce(term root, int max_steps = 10'000);

[[nodiscard]] std::string to_string(const term& root);

inline term variable(const std::string& name) { return firn::make<node>(form::variable, name); }
inline term recursion_to(const term& definition) {
  return firn::make<node>(node{.kind = form::recursion, .target = definition});
}

/// Whether `root` reaches, by `ref`s, a node that passes `test`.
bool reaches(const term& root, const auto& test) {
  std::set<const node*> seen;
  for (std::vector<const node*> work = {root.get()}; !work.empty();) {
    const node* next = work.back();
    work.pop_back();
    if (!seen.insert(next).second) continue;
    if (test(*next)) return true;
    for (const term& part : next->parts) work.push_back(part.get());
  }
  return false;
}

}  // namespace lambda

#endif  // FIRN_EXAMPLES_LAMBDA_GRAPH_H_
