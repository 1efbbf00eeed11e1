#include <firn/graph_dot.h>
#include <gtest/gtest.h>

#include <ios>
#include <sstream>
#include <string>
#include <tuple>
#include <vector>

namespace graph_dot_test {
namespace {

using firn::detail::dot_quote;

template <class Graph, class... Labels>
std::string dot(const Graph& graph, Labels... labels) {
  std::ostringstream out;
  out << std::showbase << std::hex;  // Must not reach the names of nodes and clusters.
  firn::write_dot(out, graph, labels...);
  return out.str();
}

TEST(GraphDot, ComponentsAreClustersInTopologicalOrder) {
  const firn::graph<std::string> graph({"a", "b", R"(say "c")"}, {{0, 1}, {1, 0}, {2, 1}});
  EXPECT_EQ(dot(graph), R"(digraph {
  subgraph cluster_0 {
    2 [label="say \"c\""];
  }
  subgraph cluster_1 {
    0 [label="a"];
    1 [label="b"];
  }
  0 -> 1;
  1 -> 0;
  2 -> 1;
}
)");
  EXPECT_EQ(dot(firn::graph<int>()), "digraph {\n}\n");
}

struct city {
  std::string name;
};

TEST(GraphDot, LabelsComeFromPayloadsOrFunctions) {
  const firn::graph<city, int> graph({city{"Oslo"}}, std::vector{std::tuple(0, 0, 21)});
  EXPECT_TRUE(dot(graph, &city::name).find(R"(0 [label="Oslo"];)") != std::string::npos);
  EXPECT_TRUE(dot(graph, &city::name).ends_with("0 -> 0 [label=\"21\"];\n}\n"));
  const auto twice = [](int value) { return 2 * value; };
  EXPECT_TRUE(dot(graph, &city::name, twice).ends_with("0 -> 0 [label=\"42\"];\n}\n"));
}

TEST(DotQuote, EscapesWhatGraphvizWouldInterpret) {
  EXPECT_EQ(dot_quote(""), R"("")");
  EXPECT_EQ(dot_quote(R"(C:\N\)"), R"("C:\\N\\")");
  EXPECT_EQ(dot_quote("one\r\ntwo\tthree"), R"("one\ntwo three")");
  EXPECT_EQ(dot_quote("&lt; <b>"), R"("&amp;lt; <b>")");
  EXPECT_EQ(dot_quote("ø雪🏔"), R"("ø雪🏔")");
}

TEST(DotQuote, ReplacesWhatIsNotPrintableUtf8) {
  EXPECT_EQ(dot_quote(std::string("a\0b\x1B", 4)), "\"a\uFFFDb\uFFFD\"");
  EXPECT_EQ(dot_quote("Troms\xF8!"), "\"Troms\uFFFD!\"");          // Latin-1
  EXPECT_EQ(dot_quote("\xE9\""), "\"\uFFFD\\\"\"");                // cut short
  EXPECT_EQ(dot_quote("\xC0\xA2"), "\"\uFFFD\uFFFD\"");            // overlong
  EXPECT_EQ(dot_quote("\xED\xA0\x80"), "\"\uFFFD\uFFFD\uFFFD\"");  // surrogate
}

TEST(DotQuote, SplitsLongTextBetweenCharacters) {
  std::string text;
  for (int i = 0; i < 20'000; ++i) text += "雪";
  std::istringstream pieces(dot_quote(text));
  std::string joined;
  for (std::string piece; pieces >> piece;) {
    if (piece == "+") continue;
    EXPECT_LT(piece.size(), 16'000U);
    EXPECT_TRUE(piece.starts_with("\"雪") && piece.ends_with("雪\""));
    joined += piece.substr(1, piece.size() - 2);
  }
  EXPECT_EQ(joined, text);
}

}  // namespace
}  // namespace graph_dot_test
