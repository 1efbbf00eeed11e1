// Guesses what a mistyped name was meant to be.

#ifndef FIRN_SRC_CONFIG_NEAREST_H_
#define FIRN_SRC_CONFIG_NEAREST_H_

#include <span>
#include <string>
#include <string_view>

namespace firn::detail {

/// The end of a message, which names the nearest of the `known` names. Empty if there are none.
[[nodiscard]] std::string suggestion(std::string_view typed,
                                     std::span<const std::string_view> known);

}  // namespace firn::detail

#endif  // FIRN_SRC_CONFIG_NEAREST_H_
