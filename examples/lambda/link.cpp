// From names to edges. If f and g use each other, f gets a private copy of g, and the public g
// points at f from outside. That is Axford's section 3.2: no cycle has a second entry.

#include "graph.h"

namespace lambda {
namespace {

using scope = std::map<std::string, term>;

term define(const std::string& name, const definitions& program, scope& defined);

term build(const expr& source, const definitions& program, scope& defined, scope variables) {
  if (source.kind == form::variable) {
    const auto found = variables.find(source.name);
    return found != variables.end() ? found->second : define(source.name, program, defined);
  }
  node built{source.kind, source.name, source.value};
  const bool binds = source.kind == form::function;
  if (binds) variables[source.name] = variable(source.name);
  for (const expr& part : source.parts) {
    built.parts.push_back(build(part, program, defined, variables));
  }
  if (binds) built.parts.push_back(variables[source.name]);
  return firn::make<node>(std::move(built));
}

term define(const std::string& name, const definitions& program, scope& defined) {
  if (defined.contains(name)) return defined[name];
  if (!program.contains(name)) throw error("unknown name: " + name);
  const term definition = firn::make<node>(form::definition, name);
  scope inside = defined;  // What is defined in there may join this cycle, so it must not escape.
  inside[name] = recursion_to(definition);
  definition.edit().parts = {build(program.at(name), program, inside, {})};
  return defined[name] = definition;
}

}  // namespace

term link(const expr& main, const definitions& program) {
  scope defined;
  return build(main, program, defined, {});
}

}  // namespace lambda
