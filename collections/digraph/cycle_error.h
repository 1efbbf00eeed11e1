// Words and throws the `cycle_error` of a `dag`.

#ifndef FIRN_COLLECTIONS_DIGRAPH_CYCLE_ERROR_H_
#define FIRN_COLLECTIONS_DIGRAPH_CYCLE_ERROR_H_

#include <absl/functional/function_ref.h>
#include <firn/cycle_error.h>

#include <cstddef>
#include <ostream>
#include <string>
#include <utility>
#include <vector>

namespace firn::detail {

[[nodiscard]] std::string describe_cycle(std::size_t length,
                                         absl::FunctionRef<void(std::ostream&, std::size_t)> print);

template <class Key>
[[noreturn]] void throw_cycle(std::vector<Key> keys) {
  const std::string message =
      describe_cycle(keys.size(), [&](std::ostream& out, [[maybe_unused]] std::size_t i) {
        if constexpr (requires { out << keys[i]; }) {
          out << keys[i];
        } else {
          out << '?';
        }
      });
  detail::raise(cycle_error(message, std::move(keys)));
}

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_DIGRAPH_CYCLE_ERROR_H_
