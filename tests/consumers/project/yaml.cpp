#include <firn/yaml.h>

int main() { return firn::yaml::parse("country: NO").value()["country"].text() == "NO" ? 0 : 1; }
