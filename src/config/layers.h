// The layers of one version of a config: their merged document, and who gave each part of it.

#ifndef FIRN_SRC_CONFIG_LAYERS_H_
#define FIRN_SRC_CONFIG_LAYERS_H_

#include <firn/config_source.h>
#include <firn/src/config/formats.h>
#include <firn/src/config/settings_conversion.h>

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace firn::detail {

using key_path = std::vector<std::string>;

/// The type of the member or element `key`. Null if there can be none.
[[nodiscard]] setting_describer type_within(const setting_type& parent, std::string_view key);

/// What is at `path`. Null if nothing is, or if `from` is null.
[[nodiscard]] const value* follow(const value* from, std::span<const std::string> path);

/// The position that `key` spells, if any.
[[nodiscard]] std::optional<std::size_t> as_position(std::string_view key);

class layer_stack {
 public:
  /// See `outline_of` for the second.
  layer_stack(setting_describer type, value defaults) noexcept
      : root_(type), defaults_(std::move(defaults)) {}

  /// One for the same type and defaults, with no layers.
  [[nodiscard]] layer_stack fresh() const noexcept { return {root_, defaults_}; }

  void add_file(const std::string& name, text_format format,
                std::shared_ptr<const std::string> bytes);
  void add_setting(config_source source, const key_path& path, value given);

  /// A mistake whose place is known already.
  void add_mistake(std::string message, absl::StatusCode code = absl::StatusCode::kInvalidArgument);

  /// Mistakes in the merged document. Those of a validator may be about a default.
  void add_mistakes(std::span<const mistake> found, bool may_be_default);

  /// Takes what is unchanged from an earlier merged document.
  void share_with(const value& earlier);

  [[nodiscard]] setting_describer root() const noexcept { return root_; }

  /// Nothing until a layer has given something.
  [[nodiscard]] const std::optional<value>& merged() const noexcept { return merged_; }

  /// The same, with the keys that only the defaults have.
  [[nodiscard]] value outline() const;

  [[nodiscard]] bool has_mistakes() const noexcept { return !reports_.empty(); }

  /// All the mistakes, a line each, in order of layer and line.
  [[nodiscard]] absl::Status status() const;

  [[nodiscard]] absl::StatusOr<config_source> explain(std::string_view pointer) const;

 private:
  struct layer {
    config_source source;
    key_path path;  // Where `given` goes.
    value given;
    text_format format = {};
    std::shared_ptr<const std::string> bytes = {};  // Of a file.
  };

  struct report {
    std::size_t layer;  // Or, if there is no pointer, the number of layers before it.
    std::optional<std::string> pointer;
    std::string message;
  };

  class merger;

  void add(layer next);

  /// The last layer that has something at `path`, or `by_default`.
  [[nodiscard]] std::size_t giver_of(const key_path& path) const;

  static constexpr std::size_t by_default = ~std::size_t{0};

  setting_describer root_;
  value defaults_;
  std::vector<layer> layers_;
  std::optional<value> merged_;
  std::vector<report> reports_;
  absl::StatusCode code_ = absl::StatusCode::kInvalidArgument;
};

}  // namespace firn::detail

#endif  // FIRN_SRC_CONFIG_LAYERS_H_
