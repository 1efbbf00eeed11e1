// The one table of classes that may be held through a base, and what each feature needs for them.
//
// A polymorphic class with `FIRN_FIELDS` enters itself, for tracing. `FIRN_CLASS` enters a class
// under a name, with code for the features whose headers its file includes. So a class may have
// several entries. Each is made before `main`, or as its library is loaded.

#ifndef FIRN_GC_TRACE_CLASS_TABLE_H_
#define FIRN_GC_TRACE_CLASS_TABLE_H_

#include <firn/gc/object/object_type.h>
#include <firn/gc/platform/toolchain.h>

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <typeinfo>

namespace firn::detail {

// Each is defined by its feature.
struct change_code;
struct value_code;
namespace saving {
struct saved_code;
}  // namespace saving

/// The addresses are those of a whole object of the class. What an entry lacks is null.
struct class_code {
  type_token type;
  const std::type_info* info = nullptr;
  std::string_view name = {};
  bool is_for_files = false;  // From `FIRN_SAVED_CLASS`, whose name goes first there.

  /// Null unless that is the class, or a base that was registered with it.
  const std::byte* (*named_base)(const std::byte*, type_token) = nullptr;
  /// Only a `catch` can convert a pointer to any other base.
  void (*throw_pointer)(const std::byte*) = nullptr;

  // As in `object_type`.
  std::size_t (*trace)(const std::byte*, edge_visitor) = nullptr;
  void (*reindex)(const std::byte*) = nullptr;

  const change_code* changes = nullptr;
  const value_code* values = nullptr;
  const value_code* settings = nullptr;
  const saving::saved_code* saved = nullptr;
};

/// Keeps a class in the table. Once it is destroyed, the same class from another library goes
/// first, and its name is free.
class class_registration {
 public:
  explicit class_registration(const class_code& code);
  class_registration(const class_registration&) = delete;
  class_registration& operator=(const class_registration&) = delete;
  ~class_registration();

  struct entry;

 private:
  entry* entry_;
};

/// What an entry must have. `naming` asks for one from `FIRN_CLASS`.
enum class service : std::uint8_t { tracing, naming, changes, values, settings, saving };

// The first entry that serves, or null. These take no lock and no memory.
[[nodiscard]] const class_code* find_class(const std::type_info& type, service wanted) noexcept;
[[nodiscard]] const class_code* find_class(type_token type, service wanted) noexcept;
[[nodiscard]] const class_code* find_class(const header* object, service wanted) noexcept;
[[nodiscard]] const class_code* find_class_named(std::string_view name, service wanted,
                                                 type_token other_than = {}) noexcept;

/// Where the `Base` is in an object of a named class. Null if that cannot be told.
template <class Base>
const std::byte* find_base(const class_code& code, const std::byte* whole) {
  const std::byte* found = code.named_base(whole, token_of<Base>());
#ifdef __cpp_exceptions
  try {
    if (found == nullptr && code.throw_pointer != nullptr) code.throw_pointer(whole);
  } catch (const Base* base) {  // NOLINT(misc-throw-by-value-catch-by-reference)
    return reinterpret_cast<const std::byte*>(base);
  } catch (...) {  // NOLINT(bugprone-empty-catch): it is no `Base`
  }
#endif
  return found;
}

struct listed_part {
  const class_code* code = nullptr;
  const std::byte* address = nullptr;
};

/// The most derived class that can be traced on the way from `whole` down to its `base`, if any.
[[nodiscard]] listed_part find_listed(platform::typed_address whole,
                                      platform::typed_address base) noexcept;

/// Warns, once for each class, if `whole` cannot be traced.
void warn_if_unlisted(const std::type_info& whole);

}  // namespace firn::detail

#endif  // FIRN_GC_TRACE_CLASS_TABLE_H_
