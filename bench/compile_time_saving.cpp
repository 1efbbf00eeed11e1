// What scripts/compile-time.sh compiles too: a file that saves and loads a document.

#include <firn/map.h>
#include <firn/save.h>
#include <firn/vector.h>

#include <optional>
#include <string>

struct person {
  std::string name;
  std::optional<int> age;
  firn::vector<std::string> tags;
};

struct document {
  std::string title;
  firn::vector<person> people;
  firn::map<std::string, person> by_name;
};

int main() {
  const person ada = {"Ada", 36, {"notes"}};
  const auto bytes = firn::encode(document{"Staff", {ada}, {{"Ada", ada}}});
  return bytes.ok() && firn::decode<document>(*bytes).ok() ? 0 : 1;
}
