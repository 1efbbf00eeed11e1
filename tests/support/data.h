#ifndef FIRN_TESTS_SUPPORT_DATA_H_
#define FIRN_TESTS_SUPPORT_DATA_H_

#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>

namespace firn::test {

inline std::string contents(const std::string& file) {
  return (std::ostringstream() << std::ifstream(file, std::ios::binary).rdbuf()).str();
}

/// Skips its tests where the real inputs are absent, unless FIRN_REQUIRE_DATA is set.
class needs_data : public ::testing::Test {
 protected:
  void SetUp() override {
    if (std::filesystem::exists(FIRN_DATA_DIR)) return;
    ASSERT_EQ(std::getenv("FIRN_REQUIRE_DATA"), nullptr) << FIRN_DATA_DIR " is absent";
    GTEST_SKIP() << FIRN_DATA_DIR " is absent";
  }

  static std::string path(const std::string& name) { return FIRN_DATA_DIR "/" + name; }
};

}  // namespace firn::test

#endif  // FIRN_TESTS_SUPPORT_DATA_H_
