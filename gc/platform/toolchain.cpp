// Names and base classes by the Itanium C++ ABI, and the search for a sanitizer.

#include <cxxabi.h>
#include <firn/gc/platform/toolchain.h>

#include <cstdlib>
#include <cstring>
#include <memory>
#include <string_view>

#ifdef __ELF__
// A sanitizer anywhere in the program defines one of these.
// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming)
extern "C" [[gnu::weak]] void __lsan_do_leak_check();
extern "C" [[gnu::weak]] void __asan_init();
extern "C" [[gnu::weak]] void __tsan_init();
extern "C" [[gnu::weak]] void __msan_init();
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)
#endif

namespace firn::detail::platform {

namespace {

struct base_list {
  unsigned flags;
  unsigned count;
};

struct base_entry {
  const std::type_info* type;
  std::ptrdiff_t offset_and_flags;
};

template <class T>
T read_at(const std::byte* address, std::size_t size = sizeof(T)) noexcept {
  T found{};
  std::memcpy(static_cast<void*>(&found), address, size);
  return found;
}

}  // namespace

std::string demangle(const char* name) {
  const std::unique_ptr<char, void (*)(void*)> demangled(
      abi::__cxa_demangle(name, nullptr, nullptr, nullptr), std::free);
  return demangled ? demangled.get() : name;
}

// The Itanium C++ ABI lists the bases in each `type_info`. Not every library declares how.
std::optional<typed_address> direct_base(typed_address object, unsigned number) noexcept {
  const auto* rest = reinterpret_cast<const std::byte*>(object.type) + sizeof(std::type_info);
  const std::string_view kind = typeid(*object.type).name();
  if (kind == "N10__cxxabiv120__si_class_type_infoE" && number == 0)
    return typed_address{read_at<base_entry>(rest, sizeof(std::uintptr_t)).type, object.address};
  if (kind != "N10__cxxabiv121__vmi_class_type_infoE" || number >= read_at<base_list>(rest).count)
    return std::nullopt;
  const auto base = read_at<base_entry>(rest + sizeof(base_list) + (number * sizeof(base_entry)));
  std::ptrdiff_t offset = base.offset_and_flags >> 8;
  if (base.offset_and_flags % 2 != 0)  // It is virtual, and the virtual table has its offset there.
    offset = read_at<std::ptrdiff_t>(read_at<const std::byte*>(object.address) + offset);
  return typed_address{base.type, object.address + offset};
}

bool has_sanitizer() noexcept {
#ifdef __ELF__
  return __lsan_do_leak_check != nullptr || __asan_init != nullptr || __tsan_init != nullptr ||
         __msan_init != nullptr;
#else
  return false;
#endif
}

}  // namespace firn::detail::platform
