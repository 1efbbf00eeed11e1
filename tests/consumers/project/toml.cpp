#include <firn/toml.h>

int main() { return firn::toml::parse("port = 80").value()["port"] == 80 ? 0 : 1; }
