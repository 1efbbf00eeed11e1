// The Debian 12 package index, against the figures that come with the data.

#include <firn/graph_convert.h>
#include <firn/memory.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cstddef>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <set>
#include <string>
#include <vector>

#include "demo/control.h"
#include "demo/dependency_graph.h"

namespace demo_debian_test {
namespace {

using package_graph = firn::graph<std::string>;

constexpr const char* index_path = FIRN_DATA_DIR "/debian/packages.txt.xz";

std::string unpack(const std::string& path) {
  std::FILE* pipe = popen(("xz -dc '" + path + "'").c_str(), "r");
  std::string text;
  if (pipe == nullptr) return text;
  for (int c = std::fgetc(pipe); c != EOF; c = std::fgetc(pipe)) text += static_cast<char>(c);
  EXPECT_EQ(pclose(pipe), 0) << "xz could not unpack " << path;
  return text;
}

struct figures {
  const char* name;
  demo::relations relations;
  std::size_t edges;
  std::size_t components;
  std::size_t cycles;
  std::size_t largest;
  std::size_t from_libc6;
  std::size_t from_cmake;
  std::size_t from_gimp;

  friend std::ostream& operator<<(std::ostream& out, const figures& row) { return out << row.name; }
};

package_graph::value_type find(const package_graph& graph, const std::string& name) {
  const auto found = std::ranges::find(graph, name, &package_graph::node::value);
  return graph.at(found == graph.end() ? firn::node_id() : (*found)->id());
}

std::set<std::string> closure(const package_graph::node& node) {
  std::set<std::string> names;
  for (const package_graph::node* each : node.reachable()) names.insert(each->value());
  return names;
}

void expect_shape(const auto& graph, const figures& expected) {
  std::vector<std::size_t> sizes;
  for (const auto& component : graph.components()) sizes.push_back(component.size());
  ASSERT_EQ(graph.size(), 63'741U);
  EXPECT_EQ(graph.edge_count(), expected.edges);
  EXPECT_EQ(sizes.size(), expected.components);
  EXPECT_EQ(sizes.size() - static_cast<std::size_t>(std::ranges::count(sizes, 1U)),
            expected.cycles);
  EXPECT_EQ(std::ranges::max(sizes), expected.largest);
}

class Debian : public testing::TestWithParam<figures> {
 protected:
  void SetUp() override {
    if (std::filesystem::exists(index_path)) return;
    ASSERT_EQ(std::getenv("FIRN_REQUIRE_DATA"), nullptr) << index_path << " is absent";
    GTEST_SKIP() << index_path << " is absent";
  }
};

TEST_P(Debian, GivesThePublishedFiguresAndKeepsOnlyGimpsClosure) {
  const figures& expected = GetParam();
  const auto packages = demo::parse_control(unpack(index_path), index_path, expected.relations);
  ASSERT_TRUE(packages.ok()) << packages.status();
  demo::dependencies keyed = demo::build_dependencies(*packages);
  expect_shape(keyed, expected);
  EXPECT_EQ(keyed.descendants("libc6").size() + 1, expected.from_libc6);
  EXPECT_EQ(keyed.descendants("cmake").size() + 1, expected.from_cmake);
  EXPECT_EQ(keyed.descendants("gimp").size() + 1, expected.from_gimp);

  package_graph graph = firn::to_graph(std::exchange(keyed, {}));
  expect_shape(graph, expected);
  EXPECT_EQ(closure(*find(graph, "libc6")).size(), expected.from_libc6);
  EXPECT_EQ(closure(*find(graph, "cmake")).size(), expected.from_cmake);

  auto gimp = find(graph, "gimp");
  const std::set<std::string> before = closure(*gimp);
  EXPECT_EQ(before.size(), expected.from_gimp);
  graph = {};
  EXPECT_EQ(firn::stats().live_objects, expected.from_gimp);
  EXPECT_EQ(closure(*gimp), before);

  gimp = {};
  EXPECT_EQ(firn::stats().live_objects, 0U);
  EXPECT_EQ(firn::stats().live_bytes, 0U);
}

INSTANTIATE_TEST_SUITE_P(Fields, Debian,
                         testing::Values(figures{"Depends", demo::relations::required, 248'150,
                                                 63'651, 57, 7, 3, 71, 257},
                                         figures{"Recommends", demo::relations::recommended,
                                                 277'034, 61'678, 962, 243, 5, 194, 423}),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace demo_debian_test
