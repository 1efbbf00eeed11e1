// The part of system.h that every back end but windows.cpp does in the same way.

#include <firn/gc/platform/system.h>

// Standard C++ cannot list the environment, but every C library has this.
extern "C" char** environ;  // NOLINT(readability-redundant-declaration)

namespace firn::detail::platform {

void wait_while_equal(std::atomic<std::uint32_t>& word, std::uint32_t old) noexcept {
  word.wait(old);
}

void wake_one(std::atomic<std::uint32_t>& word) noexcept { word.notify_one(); }

std::vector<std::string> environment() {
  std::vector<std::string> all;
  for (char** each = environ; each != nullptr && *each != nullptr; ++each) all.emplace_back(*each);
  return all;
}

}  // namespace firn::detail::platform
