// A generated document of 10 MB, beside nlohmann::json.

#include <firn/json.h>

#include <nlohmann/json.hpp>
#include <optional>
#include <random>
#include <string>

#include "harness.h"

namespace firn::bench {
namespace {

/// Services by name, each with strings, numbers, a list and a nested object.
std::string make_document() {
  std::mt19937 random(1);
  std::string text = R"({"services":{)";
  for (int i = 0; text.size() < 10'000'000; ++i) {
    const nlohmann::ordered_json service = {
        {"image",
         "images/team-" + std::to_string(random() % 50) + "/service:v" + std::to_string(i)},
        {"replicas", random() % 20},
        {"enabled", random() % 2 == 0},
        {"ports", {80, 443, 1024 + (random() % 60000)}},
        {"limits", {{"memory", "512Mi"}, {"cpu", static_cast<double>(random() % 4000) / 1000}}},
        {"owner", nullptr}};
    text += "\"service-" + std::to_string(i) + "\":" + service.dump() + ',';
  }
  text.back() = '}';
  return text + '}';
}

/// A byte in each column. Dropping the result is not timed.
void parse(benchmark::State& state) {
  const std::string text = make_document();
  samples ours;
  samples theirs;
  for ([[maybe_unused]] auto iteration : state) {
    value frozen;
    nlohmann::json parsed;
    ours.time([&] { frozen = json::parse(text).value(); });
    theirs.time([&] { parsed = nlohmann::json::parse(text); });
    parsed = nullptr;
    settle_malloc(text.size());
  }
  report(state, ours.per(text.size()), theirs.per(text.size()));
}

void new_version(benchmark::State& state) {
  const std::string text = make_document();
  const value frozen = json::parse(text).value();
  const nlohmann::json parsed = nlohmann::json::parse(text);
  samples ours;
  samples theirs;
  for (int i = 0; [[maybe_unused]] auto iteration : state) {
    const std::string pointer = "/services/service-" + std::to_string(i += 1000) + "/limits/cpu";
    value next;
    nlohmann::json copy;
    ours.time([&] { next = frozen.set(pointer, 1).value(); });
    theirs.time([&] { (copy = parsed)[nlohmann::json::json_pointer(pointer)] = 1; });
    copy = nullptr;
    settle_malloc(text.size());
  }
  report(state, ours.per(1), theirs.per(1));
}

}  // namespace
}  // namespace firn::bench

int main(int argc, char** argv) {
  using namespace firn::bench;
  add("json/parse_a_byte/10MB", "nlohmann::json", 11, parse);
  add("json/new_version/10MB", "nlohmann::json", 11, new_version);
  return run(argc, argv);
}
