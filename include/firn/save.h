/// \file
/// Saving a frozen value to bytes or a file, and loading it with its sharing and its cycles.
///
/// This works, with no code of yours, for numbers, enums, strings, standard containers, Firn's
/// handles and collections, `value`, `history`, structs of those, and classes whose `FIRN_FIELDS`
/// lists all their members. For others, see <firn/describe.h> and <firn/save_traits.h>. A type that
/// cannot be saved does not compile.
///
/// Threads: any number may save and load at once.

#ifndef FIRN_SAVE_H_
#define FIRN_SAVE_H_

#include <absl/status/status.h>
#include <absl/status/statusor.h>
#include <firn/describe.h>
#include <firn/save_traits.h>
#include <firn/src/save/codecs/root.h>

#include <filesystem>
#include <string>
#include <string_view>

/// As `FIRN_CLASS`, but its name is only for files, where it goes before any other.
#define FIRN_SAVED_CLASS(name, ...) FIRN_DETAIL_CLASS(true, name, __VA_ARGS__)

namespace firn {

/// The bytes of `value`, which are the same on every platform. What it shares is written once.
/// Linear in the memory that it takes.
///
/// Fails for a derived class with no name, or a class that does not list all its members. Throws
/// `frozen_error` if `value` reaches a mutable object.
template <class T>
[[nodiscard]] absl::StatusOr<std::string> encode(const T& value) {
  return detail::saving::encode_root(detail::saving::root_record<T>::item_for(value));
}

/// The value that `encode` was given, deeply frozen. `T` may differ from the type that was saved:
/// fields match by name, a new one keeps its default, one that is gone is skipped, and numbers may
/// widen.
///
/// `bytes` need not be trusted. The status is `DataLoss` if they are damaged, `InvalidArgument` if
/// they are not Firn's or do not match `T`, `ResourceExhausted` past a limit, and `Unimplemented`
/// for a newer format.
template <std::move_constructible T>
[[nodiscard]] absl::StatusOr<T> decode(std::string_view bytes, load_limits limits = {}) {
  return detail::saving::root_record<T>::loaded_by([&](detail::saving::destination to) {
    return detail::saving::decode_root(bytes, limits, to);
  });
}

/// Encodes `value` to a file. Whatever happens, the file is then all old or all new; and once this
/// has succeeded, the disk has it.
template <class T>
absl::Status save(const std::filesystem::path& path, const T& value) {
  return detail::saving::save_root(path, detail::saving::root_record<T>::item_for(value));
}

/// Decodes a file. The status is `NotFound` if there is none.
template <std::move_constructible T>
[[nodiscard]] absl::StatusOr<T> load(const std::filesystem::path& path, load_limits limits = {}) {
  return detail::saving::root_record<T>::loaded_by(
      [&](detail::saving::destination to) { return detail::saving::load_root(path, limits, to); });
}

}  // namespace firn

#endif  // FIRN_SAVE_H_
