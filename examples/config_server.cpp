// A service whose settings follow a file and the environment. Give it the file, and edit that while
// it runs; Enter stops it.

#include <firn/config.h>

#include <iostream>

struct settings {
  std::string greeting = "hello";
  int requests_per_second = 100;
};

int main(int argc, char** argv) {
  const auto config = firn::config<settings>::open(
      {.files = {argv + 1, argv + argc}, .env_prefix = "GREETER", .watch = true});
  if (!config.ok()) return std::cerr << config.status().message() << '\n', 1;

  const auto greet = [](const settings& now) {
    std::cout << now.greeting << ", at " << now.requests_per_second << " a second" << std::endl;
  };
  const firn::subscription on_change = config->subscribe(greet);
  greet(*config->read());
  if (argc > 1) std::cin.get();
}
