// The code of docs/formats.md.

#include <firn/toml.h>
#include <firn/yaml.h>

#include "expect.h"

int main() {
  const firn::value config = *firn::yaml::parse(R"(
  defaults: &defaults
    country: NO
    ports: [80, 443]
  staging:
    <<: *defaults
    host: staging.example
  )");
  EXPECT(config["staging"]["country"] == "NO");
  EXPECT(firn::identical(config["staging"]["ports"], config["defaults"]["ports"]));

  EXPECT(firn::yaml::dump(config["defaults"]) == "country: \"NO\"\nports:\n  - 80\n  - 443\n");

  const firn::value release = *firn::toml::parse(R"(
  [release]
  name = "thaw"
  date = 2024-05-27
  )");
  EXPECT(*release.get<std::string>("/release/date") == "2024-05-27");

  EXPECT(*firn::toml::dump(config["defaults"]) == "country = \"NO\"\nports = [80, 443]\n");
  const absl::Status refused = firn::toml::dump(*release.set("/release/name", nullptr)).status();
  EXPECT(refused.message() == "/release/name: TOML has no null");
}
