/// \file
/// What a `dag` throws. <firn/dag.h> includes it.

#ifndef FIRN_CYCLE_ERROR_H_
#define FIRN_CYCLE_ERROR_H_

#include <firn/gc/platform/compiler.h>

#include <any>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace firn {

/// Thrown by a `dag` that is given a cycle. The message names the keys, if they print.
class cycle_error : public std::invalid_argument {
 public:
  template <class Key>
  cycle_error(const std::string& message, std::vector<Key> keys)
      : std::invalid_argument(message), keys_(std::make_shared<const std::any>(std::move(keys))) {}

  /// Each key has an edge to the next, and the edge that was refused leads from the last to the
  /// first. Throws `std::bad_any_cast` unless `Key` is that of the `dag`.
  template <class Key>
  [[nodiscard]] const std::vector<Key>& cycle() const {
    return std::any_cast<const std::vector<Key>&>(*keys_);
  }

 private:
  std::shared_ptr<const std::any> keys_;  // Shared, since copying an exception must not throw.
};

}  // namespace firn

#endif  // FIRN_CYCLE_ERROR_H_
