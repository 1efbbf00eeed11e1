// The polymorphic classes that list their fields, so that an object behind a `unique_ptr` to its
// base can be traced as what it is. Each is entered before `main`, or as its library is loaded.

#ifndef FIRN_GC_TRACE_CLASS_TABLE_H_
#define FIRN_GC_TRACE_CLASS_TABLE_H_

#include <firn/gc/object/object_type.h>
#include <firn/gc/platform/toolchain.h>

#include <cstddef>
#include <typeinfo>

namespace firn::detail {

struct class_code {
  const std::type_info* type;
  /// As in `object_type`, but they take the address of an object of this class.
  std::size_t (*trace)(const std::byte*, edge_visitor);
  void (*reindex)(const std::byte*);
};

/// Keeps a class in the table. Once it is destroyed, the same class from another library goes
/// first.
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

struct listed_part {
  const class_code* code = nullptr;
  const std::byte* address = nullptr;
};

/// The most derived class in the table on the way from `whole` down to its `base`, if there is one.
/// Takes no lock and no memory.
[[nodiscard]] listed_part find_listed(platform::typed_address whole,
                                      platform::typed_address base) noexcept;

/// Warns, once for each class, if `whole` is not in the table.
void warn_if_unlisted(const std::type_info& whole);

}  // namespace firn::detail

#endif  // FIRN_GC_TRACE_CLASS_TABLE_H_
