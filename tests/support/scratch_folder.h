#ifndef FIRN_TESTS_SUPPORT_SCRATCH_FOLDER_H_
#define FIRN_TESTS_SUPPORT_SCRATCH_FOLDER_H_

#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <string>

namespace firn::test {

/// An empty folder, which goes with this object.
class scratch_folder {
 public:
  scratch_folder() { EXPECT_NE(mkdtemp(path_.data()), nullptr); }
  scratch_folder(const scratch_folder&) = delete;
  scratch_folder& operator=(const scratch_folder&) = delete;
  ~scratch_folder() { std::filesystem::remove_all(path_); }

  std::string operator/(const std::string& name) const { return path_ + "/" + name; }

 private:
  std::string path_ = std::filesystem::temp_directory_path() / "firn-test-XXXXXX";
};

}  // namespace firn::test

#endif  // FIRN_TESTS_SUPPORT_SCRATCH_FOLDER_H_
