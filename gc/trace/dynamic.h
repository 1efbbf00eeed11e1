// Enters classes in the table of class_table.h, and finds the class of an object there.

#ifndef FIRN_GC_TRACE_DYNAMIC_H_
#define FIRN_GC_TRACE_DYNAMIC_H_

#include <firn/gc/trace/class_table.h>
#include <firn/gc/trace/reindex.h>
#include <firn/gc/trace/trace.h>

#include <cstddef>
#include <string_view>
#include <type_traits>

namespace firn::detail {

template <class T>
const std::byte* bytes_of(const T* object) noexcept {
  return reinterpret_cast<const std::byte*>(object);
}

template <class T>
const T& object_at(const std::byte* address) noexcept {
  return *reinterpret_cast<const T*>(address);
}

/// An entry that serves nothing yet.
template <class T>
class_code code_of() noexcept {
  class_code code = {token_of<T>()};
  if constexpr (has_rtti) code.info = &static_type<T>();
  return code;
}

template <class T>
struct dynamic_class {
  static std::size_t trace(const std::byte* address, edge_visitor visit) {
    erased_visitor visitor{visit};
    detail::each_edge(object_at<T>(address), visitor);
    return visitor.slots;
  }

  static void reindex(const std::byte* address) { detail::reindex(object_at<T>(address)); }

  static class_code code() noexcept {
    class_code made = code_of<T>();
    made.trace = trace;
    made.reindex = reindex;
    return made;
  }

  // Runs before the globals that might freeze such an object. An `init_priority` on a static member
  // would do that too, but can hang g++ 12.
  [[FIRN_DETAIL_BEFORE_GLOBALS, FIRN_DETAIL_PER_MODULE]] static void enter() {
    FIRN_DETAIL_KEEP_PRIORITY(enter);
    static const class_registration registration(code());
  }
};

/// The class may never be frozen, so only a strict build refuses its fields here. A file in which
/// one of them is incomplete leaves it to another.
template <class T>
void announce_class() {
  if constexpr (std::is_polymorphic_v<T>) {
    if constexpr (surveyed<T>.complete) {
      if constexpr (strict_build) static_assert(explain_refusals<T>());
      if constexpr (has_rtti) static_cast<void>(&dynamic_class<T>::enter);
    }
  }
}

/// A feature adds its code through a function `serve(code, service_tag, firn_detail_tag<T>)`.
template <service Wanted>
struct service_tag {};

/// What `FIRN_CLASS` enters. It is compiled at the end of the file, where every `serve` is known;
/// and `Local` keeps the linker from taking that of another file for it.
template <bool ForFiles, class T, class... Bases, class Local>
class_code named_class(std::string_view name, Local /*unique*/) {
  static_assert((std::is_base_of_v<Bases, T> && ...),
                "Firn: in FIRN_CLASS or FIRN_SAVED_CLASS, only its bases may follow the class.");
  if constexpr (described<T>) announce_class<T>();
  class_code code = code_of<T>();
  code.name = name;
  code.is_for_files = ForFiles;
  code.named_base = [](const std::byte* whole, type_token wanted) {
    const std::byte* found = wanted == token_of<T>() ? whole : nullptr;
    ((found = wanted == token_of<Bases>() ? bytes_of<Bases>(std::addressof(object_at<T>(whole)))
                                          : found),
     ...);
    return found;
  };
#ifdef __cpp_exceptions
  // NOLINTNEXTLINE(misc-throw-by-value-catch-by-reference)
  code.throw_pointer = [](const std::byte* whole) { throw std::addressof(object_at<T>(whole)); };
#endif
  const auto ask = [&code]<service Wanted>(service_tag<Wanted> feature) {
    if constexpr (requires { serve(code, feature, firn_detail_tag<T>()); })
      serve(code, feature, firn_detail_tag<T>());
  };
  ask(service_tag<service::changes>());
  ask(service_tag<service::saving>());
  if constexpr (!ForFiles) {
    ask(service_tag<service::values>());
    ask(service_tag<service::settings>());
  }
  return code;
}

/// The object that something is a base of.
struct whole_object {
  const std::byte* address = nullptr;  // Null if it is whole by itself.
  const std::type_info* info = nullptr;
  const header* object = nullptr;  // If there is no `info`.

  explicit operator bool() const noexcept { return address != nullptr; }

  [[nodiscard]] const class_code* find(service wanted) const noexcept {
    return info != nullptr ? find_class(*info, wanted) : find_class(object, wanted);
  }
  [[nodiscard]] bool is(const class_code& code) const noexcept {
    return info != nullptr ? code.info != nullptr && *code.info == *info
                           : has_type(object, code.type.name());
  }
  [[nodiscard]] std::string class_name() const {
    return info != nullptr ? platform::demangle(info->name()) : type_name(object);
  }
};

/// `object` is the one that `base` is, or is a base of; or null.
template <class Base>
whole_object whole_of([[maybe_unused]] const Base& base,
                      [[maybe_unused]] header* object = nullptr) noexcept {
  if constexpr (std::is_polymorphic_v<Base> && has_rtti) {
    if (dynamic_type(base) == static_type<Base>()) return {};
    return {static_cast<const std::byte*>(dynamic_cast<const void*>(std::addressof(base))),
            &dynamic_type(base)};
  } else if constexpr (std::is_class_v<Base> && !std::is_final_v<Base>) {
    if (object != nullptr && !has_type(object, token_of<Base>().name()))
      return {object->payload<std::byte>(), nullptr, object};
  }
  return {};
}

}  // namespace firn::detail

#endif  // FIRN_GC_TRACE_DYNAMIC_H_
