// The code of docs/values.md.

#include <firn/json.h>

#include <chrono>
#include <optional>
#include <string>

#include "expect.h"

enum class level { debug, info, warn };
FIRN_ENUM(level, debug, info, warn);

struct logging {
  level least = level::info;
  std::chrono::milliseconds flush{500};
  firn::byte_size rotate;
};

struct database {
  std::string host;
  int port = 5432;
  std::optional<double> timeout;
};

struct percent {
  int number = 0;
};

template <>
struct firn::value_converter<percent> {
  static absl::StatusOr<percent> from(const value& given) {
    const absl::StatusOr<int> number = given.as<int>();
    if (!number.ok()) return number.status();
    if (*number < 0 || *number > 100) return absl::OutOfRangeError("is not from 0 to 100");
    return percent{*number};
  }
  static value to(const percent& share) { return share.number; }
};

int main() {
  const firn::value base = *firn::json::parse(R"({
    "db": {"host": "localhost", "port": 5432},  // comments are fine
    "log": {"level": "info"},
  })");
  const firn::value layered = firn::merge_patch(base, *firn::json::parse(R"({"db": {"port": 1}})"));
  EXPECT(*layered.get<int>("/db/port") == 1);
  EXPECT(layered.get<int>("/db/host").status().message().find("found string") != std::string::npos);

  const absl::StatusOr<database> db = layered.get<database>("/db");
  EXPECT(db->host == "localhost" && !db->timeout && firn::to_value(*db).size() == 3);

  const auto text = firn::json::parse(R"({"least": "warn", "flush": "1m30s", "rotate": "64 MiB"})");
  const logging chosen = *text->as<logging>();
  EXPECT(chosen.flush.count() == 90'000 && chosen.rotate.bytes == 64 << 20);

  EXPECT(layered.get<percent>("/db/port")->number == 1);
  EXPECT(base.get<percent>("/db/port").status().message() == "/db/port: is not from 0 to 100");

  const firn::value next = *firn::json::parse(firn::json::dump(layered), {.previous = base});
  EXPECT(firn::identical(*next.find("log"), *base.find("log")));  // O(1)
  EXPECT(firn::json::dump(firn::diff(base, next)) ==
         R"([{"op":"replace","path":"/db/port","value":1}])");

  const firn::value list = *firn::json::parse(R"({"n": 1, "next": {"$ref": "#"}})",  //
                                              {.link_refs = true});
  EXPECT(*list.get<int>("/next/next/next/n") == 1);
}
