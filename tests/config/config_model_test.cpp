// Random settings go into random layers, and straight into a plain struct.

#include <absl/strings/ascii.h>
#include <firn/config.h>
#if FIRN_HAS_TOML
#include <firn/toml.h>
#endif
#if FIRN_HAS_YAML
#include <firn/yaml.h>
#endif
#include <gtest/gtest.h>

#include <random>

#include "support/format_cases.h"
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

struct file {
  std::string name;
  std::string (*dump)(const firn::value&);
};

/// One in each format that was built.
const std::vector<file> files = {
#if FIRN_HAS_YAML
    {"a.yaml", [](const firn::value& all) { return firn::yaml::dump(all); }},
#endif
#if FIRN_HAS_TOML
    {"b.toml", [](const firn::value& all) { return "#\n" + *firn::toml::dump(all); }},
#endif
#if FIRN_HAS_JSON
    {"c.json", [](const firn::value& all) { return firn::test::json_of(all, 1); }},
#endif
};

TEST(ConfigModel, LayersAgreeWithAssignmentsInOrder) {
  site here;
  firn::config<settings>::options chosen = {.env_prefix = "APP"};
  for (const file& each : files)
    chosen.files.emplace_back(here.write(each.name, each.dump(firn::value::object())));
  auto opened = firn::config<settings>::open(chosen);
  std::mt19937 random(19);
  std::vector<std::pair<settings, plain>> kept;
  for (int round = 0; round < 300; ++round) {
    plain model;
    std::map<std::string, std::string> givers;
    here.clear_variables();
    for (std::size_t layer = 0; layer <= files.size(); ++layer) {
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
        givers[pointer] = layer < files.size() ? here / files[layer].name : variable;
        if (layer == files.size()) here.set(variable, text);
      }
      if (layer < files.size()) here.write(files[layer].name, files[layer].dump(document));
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
