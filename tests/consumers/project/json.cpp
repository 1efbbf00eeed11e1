#include <firn/json.h>

int main() { return firn::json::dump(firn::json::parse("[1, 2,]").value()) == "[1,2]" ? 0 : 1; }
