/// \file
/// `changes`: what differs between two versions of a nested value.

#ifndef FIRN_CHANGES_H_
#define FIRN_CHANGES_H_

#include <firn/collections/nodes/common.h>
#include <firn/describe.h>
#include <firn/path.h>
#include <firn/src/state/change_rules.h>

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <iosfwd>
#include <optional>
#include <ranges>
#include <span>
#include <string>

namespace firn {

enum class change_kind : std::uint8_t { added, removed, changed };

/// One difference. It is valid during the call that it is passed to. The pointers that it gives
/// are valid as long as the two versions are, unless they lead into a trailer array, a struct with
/// bit-fields or packed members, or what a described type stands for.
class change {
 public:
  change(const change&) = delete;
  change& operator=(const change&) = delete;

  [[nodiscard]] change_kind kind() const noexcept {
    if (trail_.back().before.address == nullptr) return change_kind::added;
    return trail_.back().after.address == nullptr ? change_kind::removed : change_kind::changed;
  }

  /// A JSON Pointer, such as "/layers/3/name". Its indices are those of the later version, unless
  /// the value was removed. Places are spelled as `to_value` has them.
  [[nodiscard]] std::string path() const;

  /// The innermost `T` on the path, as it was and as it is: the value that changed, or one that it
  /// is part of. Null if the path has no `T`, or that version lacks it.
  template <class T>
  [[nodiscard]] const T* before() const noexcept {
    return innermost<T>(&detail::stop::before);
  }
  template <class T>
  [[nodiscard]] const T* after() const noexcept {
    return innermost<T>(&detail::stop::after);
  }

  /// The innermost key of type `K` on the path, or null.
  template <class K>
  [[nodiscard]] const K* key() const noexcept {
    for (const detail::stop& each : trail_ | std::views::reverse) {
      if (each.key.is<K>()) return each.key.get<K>();
    }
    return nullptr;
  }

  /// The innermost index on the path.
  [[nodiscard]] std::optional<std::size_t> index() const noexcept;

  /// Prints as `changed /layers/3/name`.
  friend std::ostream& operator<<(std::ostream& out, const change& self);

 private:
  friend struct detail::access;

  explicit change(std::span<const detail::stop> trail) noexcept : trail_(trail) {}

  template <class T>
  const T* innermost(detail::any_view detail::stop::* side) const noexcept {
    for (const detail::stop& each : trail_ | std::views::reverse) {
      if (!each.before.is<T>() && !each.after.is<T>()) continue;
      return (each.*side).is<T>() ? (each.*side).template get<T>() : nullptr;
    }
    return nullptr;
  }

  std::span<const detail::stop> trail_;
};

/// Calls `report(change)` for each value that was added, removed or changed, until it returns
/// `false`. Members, elements and sorted keys come in order.
///
/// It looks inside structs, variants, optionals, boxes, handles, containers and `value`s, and skips
/// all that the two versions share, so it costs in proportion to their difference. An element that
/// is inserted into a sequence is one change, whatever it shifts. An object on a cycle is visited
/// once. Nothing recurses.
///
/// A class is opened if `FIRN_FIELDS` or `FIRN_DESCRIBE` lists all its data. Otherwise it is one
/// value, compared by its `==`. One without that counts as changed unless it is shared or has the
/// same bytes.
///
/// It looks inside an object that is held through a base class if its class has a `FIRN_CLASS`, or
/// is named after `report`, as in `firn::as<circle>`. Any other counts as changed unless it is
/// shared.
template <class T, std::invocable<const change&> F, class... Classes>
void changes(const T& before, const std::type_identity_t<T>& after, F&& report,
             as_t<Classes>... /*classes*/) {
  const std::array<detail::class_code, sizeof...(Classes)> named = {
      detail::change_rules::code_for<Classes>()...};
  detail::change_walk::run(
      detail::change_rules::stop_at(std::addressof(before), std::addressof(after)), named,
      [&](std::span<const detail::stop> trail) {
        const auto found = detail::access::construct<change>(trail);
        return detail::visit_and_continue(report, found);
      });
}

}  // namespace firn

#endif  // FIRN_CHANGES_H_
