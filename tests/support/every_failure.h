#ifndef FIRN_TESTS_SUPPORT_EVERY_FAILURE_H_
#define FIRN_TESTS_SUPPORT_EVERY_FAILURE_H_

#include "support/elements.h"
#include "support/failure.h"

namespace firn::test {

/// Tries `update` with its first allocation failing, then its second and so on, or else each copy
/// of a `Counted`, until it succeeds. Calls `after_failure` in between. Returns the failures.
template <class Counted>
std::size_t retry_until_done(bool fail_copies, auto update, auto after_failure) {
  for (std::size_t failures = 0;; ++failures) {
    try {
      const failing_allocation failure(fail_copies ? std::size_t(-1) : failures + 1);
      Counted::copies_until_failure = fail_copies ? long(failures) : -1;
      update();
      Counted::copies_until_failure = -1;
      return failures;
    } catch (const std::bad_alloc&) {
      Counted::copies_until_failure = -1;
    }
    after_failure();
    if (::testing::Test::HasFailure()) return failures;
  }
}

}  // namespace firn::test

#endif  // FIRN_TESTS_SUPPORT_EVERY_FAILURE_H_
