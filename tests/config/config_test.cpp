#include <absl/strings/str_cat.h>
#include <absl/strings/str_split.h>
#include <absl/time/time.h>
#include <firn/config.h>
#include <gmock/gmock.h>

#include <set>

#include "support/format_cases.h"
#include "support/settings.h"

namespace config_test {

using namespace firn::test::service;
using namespace std::chrono_literals;
using config = firn::config<settings>;
using testing::ElementsAre;
using testing::HasSubstr;

TEST(Config, LaterLayersWinAndEachCanBeNamed) {
  NEEDS(with_json && with_yaml && with_toml);
  site here;
  here.set("APP_DB_PORT", "3");
  here.set("APP_TIMEOUT", "1m30s");
  auto opened = config::open({
      .files = {here.write("base.yaml", "port: 1\nlog: warn\ndb:\n  host: base\n  port: 1\n"),
                here.write("site.toml", "port = 2\n\n[db]\nport = 2\npassword = 'x'\n")},
      .optional_files = {here / "none.json", here.write("local.json", "{\n\"tls\": true}")},
      .env_prefix = "APP",
      .overrides = {"timeout=2s"},
  });
  ASSERT_TRUE(opened.ok()) << opened.status();
  const settings now = opened->load();
  EXPECT_TRUE(now.port == 2 && now.log == level::warn && now.tls && now.timeout == 2s);
  EXPECT_EQ(now.db, (database{"base", 3, "x", 4}));
  const auto source = [&](const char* pointer) { return to_string(*opened->explain(pointer)); };
  EXPECT_EQ(source("/db/host"), here / "base.yaml:4");
  EXPECT_EQ(source("/db/password"), here / "site.toml:5");
  EXPECT_EQ(source("/tls"), here / "local.json:2");
  EXPECT_EQ(source("/db/port"), "APP_DB_PORT");
  EXPECT_EQ(source("/db"), "APP_DB_PORT");
  EXPECT_EQ(source("/timeout"), "override timeout");
  EXPECT_EQ(source("/db/max_idle_conns"), "defaults");
  EXPECT_TRUE(absl::IsNotFound(opened->explain("/db/nothing").status()));
  EXPECT_TRUE(absl::IsInvalidArgument(opened->explain("db").status()));
}

TEST(Config, AllMistakesComeAtOnceWithTheirPlaces) {
  NEEDS(with_json && with_yaml && with_toml);
  site here;
  here.set("APP_TLS", "perhaps");
  here.set("APP_DB_PASWORD", "secret");
  const auto opened = config::open({
      .files = {here.write("a.yaml", "log: 99\ntimeuot: 1s\ndb:\n  port: many\nhosts:\n- a\n- 5\n"),
                here / "gone.yaml",
                here.write("b.toml", "replica = 3\n[cache]\nurl = 'u'\nretires = 1\n"),
                here.write("c.json", "{\n  \"port\" 1}"), here.write("d.ini", "")},
      .env_prefix = "APP",
      .overrides = {"db.hots=x", "port", "/mirrors/1/url=u"},
  });
  const std::vector<std::string> lines = absl::StrSplit(here.text_of(opened.status()), '\n');
  EXPECT_THAT(lines,
              ElementsAre("a.yaml:1: /log: expected one of debug, info, warn, found integer 99",
                          "a.yaml:2: /timeuot: unknown key; did you mean timeout?",
                          HasSubstr("a.yaml:4: /db/port: expected an integer"),
                          "a.yaml:7: /hosts/1: expected a string, found a number. Put it in quotes",
                          "gone.yaml: No such file or directory",
                          "b.toml:1: /replica: expected an object, found integer",
                          "b.toml:4: /cache/retires: unknown key; did you mean retries?",
                          HasSubstr("c.json:2:10: "), HasSubstr("d.ini: the name must end in"),
                          "APP_DB_PASWORD: unknown variable; did you mean APP_DB_PASSWORD?",
                          "APP_TLS: /tls: expected a boolean, found string \"perhaps\"",
                          "override db.hots: unknown key hots; did you mean host?",
                          HasSubstr("override port: expected key=text"),
                          "override /mirrors/1/url: /mirrors/1: is past the end of the list"));
}

TEST(Config, UnknownNamesCanBeAllowed) {
  NEEDS(with_yaml);
  site here;
  here.set("APP_SERVICE_HOST", "10.0.0.1");
  config::options chosen = {.files = {here.write("a.yaml", "port: 1\nlater: 2")},
                            .env_prefix = "APP"};
  chosen.allow_unknown_keys = true;
  EXPECT_THAT(here.text_of(config::open(chosen).status()), testing::StartsWith("APP_SERVICE_HOST"));
  chosen.allow_unknown_variables = true;
  EXPECT_EQ(config::open(chosen)->read()->port, 1);
}

TEST(Config, VariablesAreReadByTheTypeOfTheirField) {
  NEEDS(with_yaml);
  site here;
  for (const auto& [name, text] :
       std::map<std::string, std::string>{{"APP_DB_PASSWORD", "007"},
                                          {"APP_DB_HOST", "[::1]"},
                                          {"APP_DB_MAX_IDLE_CONNS", "9"},
                                          {"APP_TLS", "Yes"},
                                          {"APP_RATIO", ""},
                                          {"APP_LOG", "debug"},
                                          {"APP_HOSTS", "[::1]:80, 12,true"},
                                          {"APP_BACKENDS_EU_WEST_WEIGHT", "2"},
                                          {"APP_BACKENDS_NEW_ONE_URL", "n"},
                                          {"APP_BACKENDS_HOME_URL", "h"},
                                          {"APP_REPLICA", R"({"port": 1})"},
                                          {"APP_REPLICA__HOST", "r"},
                                          {"APP_CACHE_LIMIT", "2 KiB"},
                                          {"APP_EXTRA_A_B__C", "1.50"},
                                          {"APP_EXTRA_N", "15"},
                                          {"APPLE", "1"}})
    here.set(name, text);
  for (int i = 0; i < 12; ++i)
    here.set("APP_MIRRORS_" + std::to_string(i) + "_WEIGHT", std::to_string(i));
  const auto opened = config::open(
      {.files = {here.write("a.yaml", "backends: {Eu-West: {url: e}}")}, .env_prefix = "APP"});
  ASSERT_TRUE(opened.ok()) << opened.status();
  const settings now = opened->load();
  EXPECT_EQ(now.db, (database{"[::1]", 5432, "007", 9}));
  EXPECT_TRUE(now.tls && !now.ratio && now.log == level::debug);
  EXPECT_THAT(now.hosts, ElementsAre("[::1]:80", "12", "true"));
  EXPECT_EQ(now.backends, (firn::map<std::string, backend>{
                              {"Eu-West", {"e", 2}}, {"new_one", {"n", 1}}, {"home", {"h", 7}}}));
  EXPECT_EQ(*now.replica, (database{"r", 1, "", 4}));
  EXPECT_EQ(std::get<on_disk>(now.cache).limit.bytes, 2048);
  EXPECT_EQ(firn::test::json_of(now.extra), R"({"a_b":{"c":"1.50"},"n":15})");
  ASSERT_EQ(now.mirrors.size(), 12);
  EXPECT_EQ(now.mirrors[11]->weight, 11);
}

struct version {
  int major = 0;
  bool operator==(const version&) const = default;
};

class limits {
 public:
  [[nodiscard]] int burst() const { return maxBurst_; }

 private:
  int maxBurst_ = 1;  // NOLINT(readability-identifier-naming)
  FIRN_FIELDS(maxBurst_);
};

struct route {
  std::string name;
  std::vector<route> children;
};

struct unusual {
  database db;
  std::string db_host;
  limits rate;
  version needs;
  std::map<int, level> codes = {{404, level::info}};
  std::set<int> ports;
  std::array<bool, 2> flags = {};
  std::variant<int, std::string> id;
  route root;
};

}  // namespace config_test

template <>
struct firn::value_converter<config_test::version> {
  static absl::StatusOr<config_test::version> from(const value& text) {
    if (text.text().size() != 2) return absl::InvalidArgumentError("is no version");
    return config_test::version{text.text()[1] - '0'};
  }
};

namespace config_test {

TEST(Config, ClassesConvertersAndOtherContainersAreSettingsToo) {
  site here;
  for (const auto& [name, text] :
       std::map<std::string, std::string>{{"APP_DB_HOST", "flat"},
                                          {"APP_DB__HOST", "nested"},
                                          {"APP_RATE_MAX_BURST", "5"},
                                          {"APP_NEEDS", "v3"},
                                          {"APP_CODES_500", "warn"},
                                          {"APP_PORTS", "[3, 1]"},
                                          {"APP_FLAGS", "off,on"},
                                          {"APP_ID", "12"},
                                          {"APP_ROOT_CHILDREN_0_CHILDREN_0_NAME", "x"}})
    here.set(name, text);
  auto opened = firn::config<unusual>::open({.env_prefix = "APP_"});
  ASSERT_TRUE(opened.ok()) << opened.status();
  const unusual now = opened->load();
  EXPECT_TRUE(now.db_host == "flat" && now.db.host == "nested");
  EXPECT_TRUE(now.rate.burst() == 5 && now.needs.major == 3 && std::get<int>(now.id) == 12);
  EXPECT_EQ(now.codes, (std::map<int, level>{{404, level::info}, {500, level::warn}}));
  EXPECT_THAT(now.ports, ElementsAre(1, 3));
  EXPECT_THAT(now.flags, ElementsAre(false, true));
  EXPECT_EQ(now.root.children.at(0).children.at(0).name, "x");

  here.set("APP_NEEDS", "three");
  here.set("APP_FLAGS", "on");
  EXPECT_EQ(opened->reload().message(),
            "APP_FLAGS: /flags: must have 2 elements\n"
            "APP_NEEDS: /needs: is no version");
}

TEST(Config, NullEmptiesAnOptionalAndRemovesAnEntryButLeavesASection) {
  NEEDS(with_yaml);
  const site here;
  const std::string base =
      here.write("a.yaml", "db: {port: 1}\ncache: {folder: /x}\nbackends: {b: {}}");
  const auto opened = config::open(
      {.files = {base, here.write("b.yaml", "db:\nratio:\nbackends: {home: ~}\ncache: {url: u}"),
                 here.write("c.yaml", "# nothing yet\n")}});
  ASSERT_TRUE(opened.ok()) << opened.status();
  const settings now = opened->load();
  EXPECT_TRUE(now.db.port == 1 && !now.ratio);
  EXPECT_EQ(now.backends, (firn::map<std::string, backend>{{"b", {}}}));
  EXPECT_EQ(std::get<remote>(now.cache), (remote{"u", 3}));
  EXPECT_EQ(opened->explain("/db")->name, base);
  EXPECT_THAT(here.text_of(config::open({.files = {here.write("d.yaml", "port:")}}).status()),
              HasSubstr("d.yaml:1: /port: expected an integer"));
  EXPECT_EQ(here.text_of(config::open({.files = {here.write("e.yaml", "words"), base}}).status()),
            "e.yaml:1: expected an object, found string");
}

struct tcp {
  int port = 1;
};

struct udp {
  int port = 2;
  std::string host;
};

struct user {
  int id = 0;
};

struct rich {
  std::vector<backend> servers = {{"a", 1}, {"b", 2}};
  std::map<std::string, backend> zones = {{"EU-West", {"e", 1}}, {"old", {}}};
  int ports[2] = {1, 2};  // NOLINT(modernize-avoid-c-arrays)
  std::variant<tcp, udp> socket = udp{7, "prod"};
  firn::frozen<database> db = firn::make_frozen<database>();
  std::map<level, int> quotas;
  firn::table<user> users;
  std::map<std::filesystem::path, std::pair<int, absl::Duration>> mounts;
};

TEST(Config, DefaultsAreALayerLikeAnyOther) {
  NEEDS(with_yaml);
  site here;
  here.set("APP_SERVERS_1_WEIGHT", "9");
  here.set("APP_SERVERS_2_URL", "c");
  here.set("APP_ZONES_EU_WEST_WEIGHT", "9");
  auto opened = firn::config<rich>::open({
      .files = {here.write("a.yaml", "db:\nservers:\nsocket: {port: 9}\nmounts: {80: [1, 2s]}")},
      .env_prefix = "APP",
      .overrides = {"ports.0=9", "zones.old=null"},
  });
  ASSERT_TRUE(opened.ok()) << opened.status();
  const rich now = opened->load();
  EXPECT_THAT(now.servers, ElementsAre(backend{"a", 1}, backend{"b", 9}, backend{"c", 1}));
  EXPECT_EQ(now.zones, (std::map<std::string, backend>{{"EU-West", {"e", 9}}}));
  EXPECT_THAT(now.ports, ElementsAre(9, 2));
  EXPECT_TRUE(std::get<udp>(now.socket).port == 9 && std::get<udp>(now.socket).host == "prod");
  EXPECT_EQ(now.db->port, 5432);
  EXPECT_EQ(firn::test::json_of(firn::to_value(now.mounts)), R"({"80":[1,"2s"]})");
  EXPECT_EQ(opened->explain("/servers/1/weight")->name, "APP_SERVERS_1_WEIGHT");
  EXPECT_EQ(opened->explain("/servers/1/url")->layer, firn::config_layer::defaults);

  here.write("a.yaml", "quotas: {info: 1, 1: 2}\nusers: [{id: 1}, {id: 1}]");
  here.set("APP_PORTS", "[1, 2");
  EXPECT_THAT(here.text_of(opened->reload()),
              testing::StartsWith("a.yaml:1: /quotas/info: means the same as another key\n"
                                  "a.yaml:2: /users: has two records with the same key\n"
                                  "APP_PORTS: is no JSON"));
}

TEST(Config, AVariableForAnUntypedSettingIsReadAsWhatItReplaces) {
  NEEDS(with_yaml);
  site here;
  for (const char* name : {"APP_TLS", "APP_NAME", "APP_HOSTS", "APP_NEW"}) here.set(name, "0");
  const auto opened = firn::config<firn::value>::open(
      {.files = {here.write("a.yaml", "{tls: true, name: x, hosts: [a]}")}, .env_prefix = "APP"});
  EXPECT_EQ(firn::test::json_of(opened->load()), R"({"hosts":[0],"name":"0","new":0,"tls":false})");
}

TEST(Config, AFailureKeepsTheLastGoodConfig) {
  NEEDS(with_yaml);
  const site here;
  auto opened = config::open({
      .files = {here.write("a.yaml", "port: 443")},
      .validate =
          [](const settings& now) {
            if (now.port == 13) throw std::runtime_error("unlucky");
            return now.port > 100
                       ? absl::OkStatus()
                       : absl::InvalidArgumentError("/port: is reserved\n/tls: is needed\nno");
          },
  });
  const auto reload_with = [&](const char* text) {
    here.write("a.yaml", text);
    return here.text_of(opened->reload());
  };
  EXPECT_EQ(reload_with("\nport: 22"),
            "a.yaml:2: /port: is reserved\nno\ndefaults: /tls: is needed");
  EXPECT_THAT(reload_with("port: x"), testing::Not(HasSubstr("reserved")));
  EXPECT_THAT(reload_with("port: [1"), testing::StartsWith("a.yaml:"));
  EXPECT_THAT(reload_with("\n"), testing::StartsWith("a.yaml: has become empty"));
  EXPECT_THROW(reload_with("port: 13"), std::runtime_error);
  EXPECT_FALSE(opened->status().ok());
  EXPECT_TRUE(opened->read()->port == 443 && opened->version() == 1);
  EXPECT_EQ(opened->explain("/port")->line, 1);

  EXPECT_EQ(reload_with("# moved\nport: 443"), "");
  EXPECT_TRUE(opened->status().ok() && opened->version() == 1);
  EXPECT_EQ(opened->explain("/port")->line, 2);
}

TEST(Config, UnchangedPartsKeepTheirIdentityAndWakeNobody) {
  NEEDS(with_yaml);
  const site here;
  const std::string rest = "replica: {host: r}\nbackends: {b: {url: u}}\n";
  auto opened = config::open(
      {.files = {here.write(
           "a.yaml", rest + "port: 1\nmirrors: [{url: x}, {url: y}]\nextra: {a: [1], b: 1}")}});
  const settings before = opened->load();
  std::vector<std::string> woken;
  const auto ports = opened->subscribe(&settings::port, [&](int) { woken.emplace_back("port"); });
  const auto last = opened->subscribe([](const settings& now) { return now.mirrors.back(); },
                                      [&](const auto&) { woken.emplace_back("mirror"); });
  here.write("a.yaml",
             rest + "port: 2\nmirrors: [{url: w}, {url: x}, {url: y}]\nextra: {a: [1], b: 2}");
  ASSERT_TRUE(opened->reload().ok());
  const settings after = opened->load();
  EXPECT_THAT(woken, ElementsAre("port"));
  EXPECT_TRUE(firn::identical(before.backends, after.backends));
  EXPECT_EQ(&*before.replica, &*after.replica);
  EXPECT_EQ(before.mirrors[0].get(), after.mirrors[1].get());
  EXPECT_TRUE(firn::identical(before.extra["a"], after.extra["a"]));
}

TEST(Config, AliasesCannotMakeItExponential) {
  NEEDS(with_yaml);
  const site here;
  std::string laughs = "extra:\n  k0: &k0 {name: x}\n";
  for (int i = 1; i < 60; ++i) {
    const std::string earlier = "*k" + std::to_string(i - 1);
    laughs += absl::StrCat("  k", i, ": &k", i, " {children: [", earlier, ", ", earlier, "]}\n");
    laughs += absl::StrCat("  m", i, ": &m", i, " {a: ", i == 1 ? "1" : absl::StrCat("*m", i - 1),
                           ", b: ", i == 1 ? "1" : absl::StrCat("*m", i - 1), "}\n");
  }
  const std::string file = here.write("a.yaml", laughs);
  auto opened = config::open({.files = {file, file}});
  ASSERT_TRUE(opened.ok()) << opened.status();
  EXPECT_TRUE(opened->reload().ok());
  const auto typed = firn::config<unusual>::open(
      {.files = {here.write("b.yaml", laughs + "root: *k59")}, .allow_unknown_keys = true});
  EXPECT_THAT(here.text_of(typed.status()), HasSubstr("more than a million values"));
}

}  // namespace config_test
