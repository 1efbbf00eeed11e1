// The examples run as tests: each claim that the manual makes is checked with `EXPECT`.

#ifndef FIRN_EXAMPLES_EXPECT_H_
#define FIRN_EXAMPLES_EXPECT_H_

#include <cstdlib>
#include <iostream>

inline void expect(bool holds, const char* claim, int line) {
  if (holds) return;
  std::cerr << "Not true, at line " << line << ": " << claim << '\n';
  std::_Exit(EXIT_FAILURE);
}

#define EXPECT(...) expect(static_cast<bool>(__VA_ARGS__), #__VA_ARGS__, __LINE__)

#endif  // FIRN_EXAMPLES_EXPECT_H_
