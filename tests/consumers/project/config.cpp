#include <firn/config.h>

struct settings {
  int port = 80;
};

int main() {
  const auto config = firn::config<settings>::open({.overrides = {"port=81"}});
  return config.ok() && config->read()->port == 81 ? 0 : 1;
}
