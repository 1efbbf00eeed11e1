// Random settings go into random layers, and straight into a plain struct.

#include <absl/strings/ascii.h>
#include <firn/json.h>
#include <firn/toml.h>
#include <firn/yaml.h>
#include <gtest/gtest.h>

#include <random>

#include "support/settings.h"

namespace config_model_test {

using namespace firn::test::service;

struct plain {
  int port = 80;
  database db;
  database replica;
  std::vector<std::string> hosts = {"a"};
  std::map<std::string, backend> backends = {{"home", {"http://home", 7}}};
  bool operator==(const plain&) const = default;
};

plain plain_of(const settings& all) {
  return {all.port, all.db, *all.replica, all.hosts, {all.backends.begin(), all.backends.end()}};
}

struct assignment {
  std::vector<std::string> keys;
  firn::value given;
  std::string text;
};

/// Makes one in `model` too.
assignment assign_at_random(std::mt19937& random, plain& model) {
  const int number = static_cast<int>(random() % 3);
  const std::string digits = "0" + std::to_string(number);
  const bool is_replica = random() % 2 == 0;
  database& db = is_replica ? model.replica : model.db;
  const std::string section = is_replica ? "replica" : "db";
  const std::string name = std::array{"home", "eu_west", "x"}[random() % 3];
  switch (random() % 6) {
    case 0:
      return {{"port"}, model.port = number, digits};
    case 1:
      return {{section, "max_idle_conns"}, db.max_idle_conns = number, digits};
    case 2:
      return {{section, "password"}, db.password = digits, digits};
    case 3:
      return {{"backends", name, "url"}, model.backends[name].url = digits, digits};
    case 4:
      return {{"backends", name, "weight"}, model.backends[name].weight = number, digits};
    default:
      model.hosts = {digits, name};
      return {{"hosts"}, firn::to_value(model.hosts), digits + "," + name};
  }
}

TEST(ConfigModel, LayersAgreeWithAssignmentsInOrder) {
  site here;
  const std::array<std::string, 3> names = {"a.yaml", "b.toml", "c.json"};
  auto opened = firn::config<settings>::open({
      .files = {here.write(names[0], "{}"), here.write(names[1], "#"), here.write(names[2], "{}")},
      .env_prefix = "APP",
  });
  std::mt19937 random(19);
  std::vector<std::pair<settings, plain>> kept;
  for (int round = 0; round < 300; ++round) {
    plain model;
    std::map<std::string, std::string> givers;
    here.clear_variables();
    for (std::size_t layer = 0; layer < 4; ++layer) {
      firn::value document = firn::value::object();
      for (auto count = random() % 5; count-- > 0;) {
        const auto [keys, given, text] = assign_at_random(random, model);
        std::string pointer;
        std::string variable = "APP";
        for (const std::string& key : keys) {
          pointer += "/" + key;
          variable += "_" + absl::AsciiStrToUpper(key);
          if (document.lookup(pointer) == nullptr)
            document = *document.set(pointer, firn::value::object());
        }
        document = *document.set(pointer, given);
        givers[pointer] = layer < 3 ? here / names[layer] : variable;
        if (layer == 3) here.set(variable, text);
      }
      if (layer == 0) here.write(names[0], firn::yaml::dump(document));
      if (layer == 1) here.write(names[1], "#\n" + *firn::toml::dump(document));
      if (layer == 2) here.write(names[2], firn::json::dump(document, 1));
    }
    ASSERT_EQ(opened->reload(), absl::OkStatus()) << round;
    ASSERT_TRUE(plain_of(opened->load()) == model) << round;
    for (const char* pointer : {"/port", "/hosts", "/db/password", "/backends/eu_west/weight"})
      ASSERT_EQ(opened->explain(pointer)->name, givers[pointer]) << round << pointer;
    kept.emplace_back(opened->load(), model);
  }
  for (const auto& [old, model] : kept) EXPECT_TRUE(plain_of(old) == model);
}

}  // namespace config_model_test
