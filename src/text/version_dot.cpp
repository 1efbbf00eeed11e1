// Draws each master as a box, and each delta with an arrow to its parent. A version that is not
// live is dashed, and the chosen one is bold.

#include <firn/src/text/version_dot.h>

#include <ostream>
#include <string>

namespace firn::detail {

void write_family_as_dot(std::ostream& out, version chosen) {
  const std::vector<delta_sketch> sketch = sketch_family(chosen);
  using std::to_string;  // Unlike `<<`, it ignores the stream's locale and flags.
  out << "digraph {\n  rankdir=BT;\n";
  for (std::size_t i = 0; i < sketch.size(); ++i) {
    const delta_sketch& node = sketch[i];
    const bool is_root = node.parent == i;
    const std::string label = node.has_value ? '[' + to_string(node.index) + ']' : "same";
    out << "  " << to_string(i) << " [label=\"" << (is_root ? "master\", shape=box" : label + '"')
        << (node.live ? "" : ", style=dashed") << (node.chosen ? ", penwidth=3" : "") << "];\n";
    if (!is_root) out << "  " << to_string(i) << " -> " << to_string(node.parent) << ";\n";
  }
  out << "}\n";
}

}  // namespace firn::detail
