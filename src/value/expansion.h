// A document may hold one part in many places, so its text can be far larger than it is: aliases
// make that exponential, and a chain of merge keys quadratic. This measures the text without
// writing it, in time that is linear in the document's memory.

#ifndef FIRN_SRC_VALUE_EXPANSION_H_
#define FIRN_SRC_VALUE_EXPANSION_H_

#include <firn/value.h>

#include <cstddef>

namespace firn::detail {

/// A node of the tree that holds an object's members. Objects that derive from each other share
/// most of their pieces.
struct object_piece {
  header* node = nullptr;  // Null for an empty object.
  std::size_t height = 0;

  /// The root. `object` is not a link.
  static object_piece of(const value& object) noexcept;

  /// A piece has either smaller pieces or members, in order of key.
  [[nodiscard]] std::size_t size() const noexcept;
  [[nodiscard]] object_piece child(std::size_t index) const noexcept;
  [[nodiscard]] const value::object::value_type& member(std::size_t index) const noexcept;
};

/// Rough sizes of compact text, in bytes. They are reals so that they cannot overflow.
struct expansion {
  double stored = 0;       // With all that is shared written once.
  double listed = 0;       // The same, but with all the members of each distinct object.
  double written = 0;      // With everything written out.
  double indentation = 0;  // The sum of the depths of all values in that.

  static constexpr std::size_t always_allowed = std::size_t{256} << 20U;
  static constexpr const char* refusal =
      "firn: shared parts would make this text larger than 256 MiB, and more than 100 times as "
      "large as the document. Write it as YAML, which has aliases";

  /// Whether a text of this size is past the limit for formats that have no aliases.
  [[nodiscard]] bool refuses(double bytes) const noexcept {
    return bytes > static_cast<double>(always_allowed) && written > 100 * stored;
  }
};

/// A link counts as its `$ref`.
expansion measure_expansion(const value& document);

}  // namespace firn::detail

#endif  // FIRN_SRC_VALUE_EXPANSION_H_
