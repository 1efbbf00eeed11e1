#include <firn/box.h>
#include <firn/json.h>
#include <firn/map.h>
#include <gmock/gmock.h>

#include <chrono>
#include <map>

#include "support/objects.h"

namespace firn::test::conversion_test {

enum class level : std::uint8_t { debug, info, warn = 7 };
FIRN_ENUM(level, debug, info, warn);

struct endpoint {
  int port = 0;
};

struct wrapped {
  std::vector<wrapped> inner;
};

}  // namespace firn::test::conversion_test

template <>
struct firn::value_converter<firn::test::conversion_test::endpoint> {
  static absl::StatusOr<test::conversion_test::endpoint> from(const value& any) {
    const auto port = any.is_object() ? any.get<int>("/port") : any.as<int>();
    if (!port.ok()) return port.status();
    if (*port == 0) return absl::OutOfRangeError("/dev/null is no port");
    return test::conversion_test::endpoint{*port};
  }
};

template <>
struct firn::value_converter<firn::test::conversion_test::wrapped> {
  static absl::StatusOr<test::conversion_test::wrapped> from(const value& any) {
    auto inner = any.as<std::vector<test::conversion_test::wrapped>>();
    if (!inner.ok()) return inner.status();
    return test::conversion_test::wrapped{*std::move(inner)};
  }
};

namespace firn::test::conversion_test {
namespace {

using namespace std::chrono_literals;
using ::testing::HasSubstr;
using Conversion = leak_checked;

template <class T>
T from(std::string_view text) {
  const T made = json::parse(text)->as<T>().value();
  EXPECT_TRUE(to_value(made).template as<T>().value() == made) << text;
  return made;
}

template <class T>
std::string error_of(std::string_view text) {
  return std::string(json::parse(text, {.link_refs = true})->as<T>().status().message());
}

TEST_F(Conversion, AnEnumWithNamesRefusesOtherValues) {
  EXPECT_TRUE(from<level>(R"("warn")") == level::warn && from<level>("7") == level::warn);
  EXPECT_EQ(to_value(level::debug), "debug");
  EXPECT_EQ(error_of<level>("99"), "the root: expected one of debug, info, warn, found integer 99");
  EXPECT_THAT(error_of<level>(R"("loud")"), HasSubstr(R"(found "loud")"));
  EXPECT_THROW(static_cast<void>(to_value(level{3})), std::invalid_argument);
}

TEST_F(Conversion, ADurationNeedsAUnitAndMustFit) {
  using seconds = std::chrono::duration<int>;  // Another test has a converter for the usual type.
  EXPECT_EQ(from<std::chrono::milliseconds>(R"("250ms")"), 250ms);
  EXPECT_EQ(from<seconds>(R"("1m 30s")"), 90s);
  EXPECT_EQ(from<std::chrono::hours>("0"), 0h);
  EXPECT_EQ(from<std::chrono::duration<double>>(R"("-1.5s")"), -1.5s);
  EXPECT_EQ(to_value(seconds(90)), "1m30s");
  EXPECT_THAT(error_of<seconds>(R"("1500ms")"), HasSubstr("a multiple of 1s"));
  EXPECT_THAT(error_of<std::chrono::nanoseconds>(R"("9000000h")"), HasSubstr("in range"));
  for (const char* text : {"30", R"("30")", R"("inf")", R"("")", R"("1 5s")", "null"})
    EXPECT_THAT(error_of<seconds>(text), HasSubstr("expected a duration")) << text;
}

TEST_F(Conversion, AByteSizeIsExact) {
  EXPECT_EQ(from<byte_size>(R"("1.5 KiB")").bytes, 1536U);
  EXPECT_EQ(from<byte_size>(R"("0.1GB")").bytes, 100'000'000U);
  EXPECT_EQ(from<byte_size>("4096").bytes, 4096U);
  EXPECT_EQ(to_value(byte_size{64U << 20U}), "64 MiB");
  for (const char* text :
       {R"("16EiB")", R"("0.5B")", R"("1Mb")", R"("1..5MB")", R"("MB")", "-1", R"("1,000")"})
    EXPECT_THAT(error_of<byte_size>(text), HasSubstr("number of bytes")) << text;
}

struct file_sink {
  std::string path;
  bool operator==(const file_sink&) const = default;
};
struct rotating_sink {
  std::string path;
  int keep = 0;
  bool operator==(const rotating_sink&) const = default;
};

TEST_F(Conversion, AVariantTakesTheAlternativeThatFitsBest) {
  using sink = std::variant<std::monostate, int, file_sink, rotating_sink>;
  EXPECT_EQ(from<sink>("null").index(), 0U);
  EXPECT_EQ(from<sink>("3").index(), 1U);
  EXPECT_EQ(from<sink>(R"({"path": "a"})").index(), 2U);
  EXPECT_EQ(from<sink>(R"({"path": "a", "keep": 2})").index(), 3U);
  EXPECT_THAT(error_of<std::vector<sink>>(R"([{"path": 1}])"),
              ::testing::MatchesRegex(
                  "/0: fits no alternative: expected null.*; /path: expected a string.*"));
}

class account {
 public:
  [[nodiscard]] int id() const { return id_; }
  bool operator==(const account&) const = default;

 private:
  int id_ = 0;
  box<std::string> name_;
  FIRN_FIELDS(id_, name_);
};

struct chain {
  int n = 0;
  frozen<chain> next;
};

TEST_F(Conversion, HoldersClassesAndOtherKeys) {
  using accounts = map<int, account>;
  EXPECT_EQ(from<accounts>(R"({"-3": {"id": 4, "name": "x"}})").at(-3).id(), 4);
  EXPECT_EQ((from<std::map<level, int>>(R"({"warn": 1})").at(level::warn)), 1);
  EXPECT_THAT(error_of<accounts>(R"({"x": {}})"), HasSubstr("/x: expected an integer"));
  EXPECT_THAT((error_of<std::map<int, int>>(R"({"1": 1, "01": 2})")), HasSubstr("two keys"));

  const chain two = json::parse(R"({"n": 1, "next": {"n": 2}})")->as<chain>().value();
  EXPECT_EQ(json::dump(to_value(two)), R"({"n":1,"next":{"n":2,"next":null}})");
  EXPECT_EQ(from<float>("3.4028235e38"), std::numeric_limits<float>::max());
  EXPECT_THAT(error_of<float>("3.4028236e38"), HasSubstr("a float"));
}

TEST_F(Conversion, AConverterContinuesThePathAndTheLimits) {
  using all = std::vector<endpoint>;
  EXPECT_TRUE(error_of<all>(R"([true])").starts_with("/0: expected an integer"));
  EXPECT_TRUE(error_of<all>(R"([1, {"port": true}])").starts_with("/1/port: expected an integer"));
  EXPECT_EQ(error_of<all>("[{}]"), "/0/port: is missing");
  EXPECT_EQ(error_of<all>("[0]"), "/0: /dev/null is no port");
  EXPECT_EQ(error_of<wrapped>(R"([{"$ref": "#"}])"), "a conversion is nested more than 1,000 deep");
}

}  // namespace
}  // namespace firn::test::conversion_test
