/// \file
/// `firn::frozen_error`. Other misuse throws the standard exceptions.

#ifndef FIRN_ERRORS_H_
#define FIRN_ERRORS_H_

#include <firn/gc/platform/compiler.h>

#include <stdexcept>

namespace firn {

/// Thrown when an operation would cross the line between mutable and frozen: a write to a frozen
/// object, or a mutable object where a frozen one is needed.
class frozen_error : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

}  // namespace firn

#endif  // FIRN_ERRORS_H_
