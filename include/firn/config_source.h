/// \file
/// `config_source`: where a setting of a `config` came from.

#ifndef FIRN_CONFIG_SOURCE_H_
#define FIRN_CONFIG_SOURCE_H_

#include <firn/gc/platform/compiler.h>

#include <cstddef>
#include <cstdint>
#include <iosfwd>
#include <string>

namespace firn {

/// The layers of a config. A later one wins over an earlier one.
enum class config_layer : std::uint8_t { defaults, file, environment, overrides };

/// What `config::explain` returns.
struct config_source {
  config_layer layer = config_layer::defaults;
  std::string name = {};  ///< Of the file or the variable; or the key of an override.
  std::size_t line = 0;   ///< In a file, from 1.

  friend bool operator==(const config_source&, const config_source&) = default;
};

/// Such as "site.toml:12", "APP_PORT", "override db.port" or "defaults".
[[nodiscard]] std::string to_string(const config_source& source);
std::ostream& operator<<(std::ostream& out, const config_source& source);

}  // namespace firn

#endif  // FIRN_CONFIG_SOURCE_H_
