// Shows on standard error how far a long command has come.

#ifndef FIRN_TOOLS_COMMAND_PROGRESS_LINE_H_
#define FIRN_TOOLS_COMMAND_PROGRESS_LINE_H_

#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <iostream>

namespace firn::command {

/// One line on a terminal, which appears only if the work takes a while, and goes when it ends.
class progress_line {
 public:
  explicit progress_line(const char* doing) noexcept : doing_(doing) {}
  progress_line(const progress_line&) = delete;
  progress_line& operator=(const progress_line&) = delete;
  ~progress_line() {
    if (is_shown_) std::cerr << "\r\033[K";
  }

  /// A `total` of 0 is not known.
  void operator()(std::size_t done, std::size_t total) const {
    if (!is_terminal_ || (total != 0 && done % 256 != 0) || clock::now() < next_) return;
    next_ = clock::now() + std::chrono::milliseconds(100);
    is_shown_ = true;
    std::cerr << '\r' << doing_ << ": ";
    if (total != 0) {
      std::cerr << std::min<std::size_t>(100 * done / total, 100) << '%';
    } else {
      std::cerr << std::chrono::floor<std::chrono::seconds>(clock::now() - start_).count() << " s";
    }
  }

 private:
  using clock = std::chrono::steady_clock;

  const char* doing_;
  bool is_terminal_ = isatty(STDERR_FILENO) != 0;
  clock::time_point start_ = clock::now();
  mutable clock::time_point next_ = start_ + std::chrono::milliseconds(300);
  mutable bool is_shown_ = false;
};

}  // namespace firn::command

#endif  // FIRN_TOOLS_COMMAND_PROGRESS_LINE_H_
