// Registered classes among the settings of a config.

#include <firn/config.h>
#include <firn/map.h>
#include <gmock/gmock.h>

namespace firn::test::config_classes_test {
namespace {

struct sink {
  virtual ~sink() = default;
};
struct files : sink {
  map<std::string, int> limits = {{"a", 1}, {"b", 2}};
  FIRN_FIELDS(limits);
};
struct socket : sink {
  std::int64_t port = 0;
  FIRN_FIELDS(port);
};
FIRN_CLASS("files", files);
FIRN_CLASS("socket", socket);

struct settings {
  frozen<sink> output = make_frozen<files>();
};

absl::StatusOr<config<settings>> open(std::vector<std::string> overrides) {
  return config<settings>::open({.overrides = std::move(overrides)});
}

TEST(ConfigClasses, AnObjectIsLaidOverItsDefaultAsAStructIs) {
  const settings merged = open({"output.limits.c=3"}).value().load();
  EXPECT_EQ(dynamic_cast<const files&>(*merged.output).limits,
            (map<std::string, int>{{"a", 1}, {"b", 2}, {"c", 3}}));
  EXPECT_THAT(std::string(open({"output.limit=3"}).status().message()),
              ::testing::HasSubstr("unknown key"));
}

TEST(ConfigClasses, ALaterLayerMayChooseAnotherClass) {
  const auto opened =
      open({"output.$class=files", "output.limits.c=3", "output.$class=socket", "output.port=80"});
  ASSERT_TRUE(opened.ok()) << opened.status();
  EXPECT_EQ(dynamic_cast<const socket&>(*opened->read()->output).port, 80);
}

}  // namespace
}  // namespace firn::test::config_classes_test
