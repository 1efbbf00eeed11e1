// Names a type, and tells it from others, with RTTI or without.

#ifndef FIRN_GC_PLATFORM_TYPE_TOKEN_H_
#define FIRN_GC_PLATFORM_TYPE_TOKEN_H_

#include <firn/gc/platform/compiler.h>

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <typeinfo>

/// In no namespace, because a compiler may leave that one out of the names that it writes here.
template <class T>
consteval const char* firn_detail_signature() {
  return FIRN_DETAIL_SIGNATURE;
}

namespace firn::detail {

/// Has one of the two.
struct type_label {
  const std::type_info* of_pointer;  // An incomplete type has this too.
  const char* signature;
};

/// Not `const`, so that every file of a module reads the one that the linker chose, even if their
/// flags differ.
template <class T>
#ifdef __cpp_rtti
inline constinit type_label label_of = {&typeid(T*), nullptr};
#else
inline constinit type_label label_of = {nullptr, firn_detail_signature<T>()};
#endif

/// What a `std::type_index` is to `typeid`. Without RTTI, shared libraries that hide their symbols
/// each have a token of their own for a type, though with the same name.
class type_token {
 public:
  /// Of no type.
  constexpr type_token() noexcept = default;
  constexpr explicit type_token(const type_label& label) noexcept : label_(&label) {}

  constexpr explicit operator bool() const noexcept { return label_ != nullptr; }

  /// Never that of another type, but a library that hides its symbols has its own.
  [[nodiscard]] constexpr const type_label* label() const noexcept { return label_; }

  /// The same in all libraries; local types may share one. See `readable_name`.
  [[nodiscard]] const char* name() const noexcept {
    return label_->of_pointer != nullptr ? label_->of_pointer->name() : label_->signature;
  }

  friend bool operator==(type_token a, type_token b) noexcept {
    return a.label_ == b.label_ ||
           (a.has_info() && b.has_info() && *a.label_->of_pointer == *b.label_->of_pointer);
  }

  friend std::size_t hash_value(type_token token) noexcept {
    return token.has_info() ? token.label_->of_pointer->hash_code()
                            : reinterpret_cast<std::uintptr_t>(token.label_);
  }

 private:
  [[nodiscard]] bool has_info() const noexcept {
    return label_ != nullptr && label_->of_pointer != nullptr;
  }

  const type_label* label_ = nullptr;
};

template <class T>
[[nodiscard]] constexpr type_token token_of() noexcept {
  return type_token(label_of<std::remove_cv_t<T>>);
}

// These two are only to be used `if constexpr (has_rtti)`.
#ifdef __cpp_rtti
template <class T>
[[nodiscard]] const std::type_info& dynamic_type(const T& object) noexcept {
  return typeid(object);
}
template <class T>
[[nodiscard]] const std::type_info& static_type() noexcept {
  return typeid(T);
}
#else
template <class T>
const std::type_info& dynamic_type(const T& object) = delete;
template <class T>
const std::type_info& static_type() = delete;
#endif

/// A `dynamic_cast`.
template <class To, class From>
[[nodiscard]] const To* dynamic_pointer([[maybe_unused]] const From* from) noexcept {
#ifdef __cpp_rtti
  return dynamic_cast<const To*>(from);
#else
  static_assert(std::is_base_of_v<To, From>,
                "Firn: a cast to a derived class is checked through RTTI, as dynamic_cast is. "
                "Compile with RTTI, or use static_ref_cast.");
  if constexpr (std::is_base_of_v<To, From>) return from;
  return nullptr;
#endif
}

}  // namespace firn::detail

#endif  // FIRN_GC_PLATFORM_TYPE_TOKEN_H_
