// The code of docs/configs.md.

#include <firn/json.h>

#include <optional>
#include <string>

#include "expect.h"

struct database {
  std::string host;
  int port = 5432;
  std::optional<double> timeout;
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

  const firn::value next = *firn::json::parse(firn::json::dump(layered), {.previous = base});
  EXPECT(firn::identical(*next.find("log"), *base.find("log")));  // O(1)
  EXPECT(firn::json::dump(firn::diff(base, next)) ==
         R"([{"op":"replace","path":"/db/port","value":1}])");

  const firn::value list = *firn::json::parse(R"({"n": 1, "next": {"$ref": "#"}})",  //
                                              {.link_refs = true});
  EXPECT(*list.get<int>("/next/next/next/n") == 1);
}
