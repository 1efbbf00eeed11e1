// A model test takes its decisions from `choices`, so that a seed or a fuzzer can drive it.

#ifndef FIRN_TESTS_SUPPORT_FUZZ_H_
#define FIRN_TESTS_SUPPORT_FUZZ_H_

#include <firn/cycles.h>
#include <firn/memory.h>
#include <gtest/gtest.h>

#include <cstdint>
#include <filesystem>
#include <optional>
#include <random>
#include <string_view>

#include "support/data.h"

namespace firn::test {

class choices {
 public:
  choices(unsigned seed, int steps) : random_(std::in_place, seed), steps_(steps) {}
  explicit choices(std::string_view bytes) : bytes_(bytes) {}

  /// Whether to take another step.
  bool more() { return random_ ? steps_-- > 0 : !bytes_.empty(); }

  /// A number below 65,536.
  std::size_t operator()() {
    if (random_) return (*random_)() % 65536;
    std::size_t number = 0;
    for (int i = 0; i < 2 && !bytes_.empty(); ++i, bytes_.remove_prefix(1)) {
      number = (number * 256) + static_cast<unsigned char>(bytes_[0]);
    }
    return number;
  }

 private:
  std::optional<std::mt19937> random_;
  int steps_ = 0;
  std::string_view bytes_;
};

inline void run_fuzz_input(void (*target)(std::string_view), std::string_view input) {
  const std::size_t before = stats().live_objects;
  target(input);
  collect_cycles();
  EXPECT_EQ(stats().live_objects, before);
}

inline void replay_corpus(const char* name, void (*target)(std::string_view)) {
  int files = 0;
  for (const auto& file :
       std::filesystem::directory_iterator(FIRN_SOURCE_DIR "/tests/corpus/" + std::string(name))) {
    SCOPED_TRACE(file.path());
    run_fuzz_input(target, contents(file.path().string()));
    ++files;
  }
  EXPECT_GT(files, 0);
}

}  // namespace firn::test

#ifdef FIRN_FUZZING
#define FIRN_FUZZ_ENTRY                                                               \
  extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) { \
    GTEST_FLAG_SET(throw_on_failure, true);                                           \
    run_fuzz_input(fuzz_target, {reinterpret_cast<const char*>(data), size});         \
    return 0;                                                                         \
  }
#else
#define FIRN_FUZZ_ENTRY
#endif

/// Defines libFuzzer's entry point, and a test that replays tests/corpus/NAME through it. A body
/// that takes `std::string_view input` follows.
#define FIRN_FUZZ_TARGET(name)                              \
  static void fuzz_target(std::string_view input);          \
  TEST(Corpus, name) { replay_corpus(#name, fuzz_target); } \
  FIRN_FUZZ_ENTRY                                           \
  static void fuzz_target(std::string_view input)

#endif  // FIRN_TESTS_SUPPORT_FUZZ_H_
