// Each allocation of a save and of a load fails in turn.

#include <firn/save.h>

#include "support/failure.h"
#include "support/saved_types.h"

namespace firn::test::save_failure_test {
namespace {

TEST(SaveFailure, LeaksNothing) {
  using sample = std::tuple<frozen<saved::shape>, value, map<std::string, vector<int>>>;
  const sample original = {saved::maker(1, 4).scene(),
                           *link_refs(value::object{{"self", value::object{{"$ref", "#"}}}}),
                           {{"a", vector<int>(200, 1)}}};
  const std::string bytes = encode(original).value();
  ASSERT_TRUE(decode<sample>(bytes).ok());
  EXPECT_GT(for_each_failing_allocation([&] { EXPECT_TRUE(encode(original).ok()); }), 20U);
  EXPECT_GT(for_each_failing_allocation([&] { EXPECT_TRUE(decode<sample>(bytes).ok()); }), 50U);
}

}  // namespace
}  // namespace firn::test::save_failure_test
