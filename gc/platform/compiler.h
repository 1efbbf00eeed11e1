// Every extension of the compiler that Firn uses, and what depends on a program's flags. Firn's own
// sources always have exceptions and RTTI; its headers need neither.

#ifndef FIRN_GC_PLATFORM_COMPILER_H_
#define FIRN_GC_PLATFORM_COMPILER_H_

#if __cplusplus < 202002L
// Unlike `#error`, a missing file stops the compiler at once.
#include "Firn needs C++20 or later, so compile with -std=c++20"
#endif

#include <cstddef>
#include <cstdint>

// Attributes, to be written between double brackets.
#define FIRN_DETAIL_INLINE gnu::always_inline
#define FIRN_DETAIL_NOINLINE gnu::noinline
#define FIRN_DETAIL_FLATTEN gnu::flatten
#define FIRN_DETAIL_COLD gnu::cold
#define FIRN_DETAIL_EXPORTED gnu::visibility("default")
#define FIRN_DETAIL_BEFORE_GLOBALS gnu::constructor(101)
#define FIRN_DETAIL_ABI_TAG(name) gnu::abi_tag(name)
#define FIRN_DETAIL_LANES(bytes) gnu::vector_size(bytes)

// An attribute too. g++ gives a whole process one copy of a template's static variable, even where
// two modules each contain a Firn. One that points at Firn's code, or records a call of it, must
// stay in its module. On a function, this applies to its static variables.
#ifdef _WIN32
#define FIRN_DETAIL_PER_MODULE
#else
#define FIRN_DETAIL_PER_MODULE gnu::visibility("hidden")
#endif

// In a template, g++ drops a constructor's priority. On Windows it would then run after the globals
// of its file. Written inside it, this lists it again, at priority 101.
#if defined(_WIN64) && !defined(__clang__)
#define FIRN_DETAIL_KEEP_PRIORITY(function) \
  asm volatile(".section .ctors.65434,\"w\"\n.balign 8\n.quad %p0\n.seh_code" : : "X"(function))
#else
#define FIRN_DETAIL_KEEP_PRIORITY(function) static_cast<void>(0)
#endif

// After the parameters of a lambda, or before a function, that may refer to a packed member.
#define FIRN_DETAIL_ANY_ALIGNMENT __attribute__((no_sanitize("alignment")))

#define FIRN_DETAIL_ADDRESS(object) __builtin_addressof(object)
#define FIRN_DETAIL_RESTRICT __restrict
#define FIRN_DETAIL_SIGNATURE __PRETTY_FUNCTION__
#define FIRN_DETAIL_IS_KNOWN(expression) __builtin_constant_p(expression)
#define FIRN_DETAIL_HAS_SIGN(number) (__builtin_signbit(number) != 0)
#define FIRN_DETAIL_UNREACHABLE() __builtin_unreachable()
#define FIRN_DETAIL_UNROLL _Pragma("GCC unroll 16")

// Between these two, an aggregate may be given fewer initialisers, or braces, than it has room for.
#define FIRN_DETAIL_BEGIN_LOOSE_INITIALISERS                             \
  _Pragma("GCC diagnostic push")                                         \
      _Pragma("GCC diagnostic ignored \"-Wmissing-field-initializers\"") \
          _Pragma("GCC diagnostic ignored \"-Wmissing-braces\"")
#define FIRN_DETAIL_END_LOOSE_INITIALISERS _Pragma("GCC diagnostic pop")

// Between these two, a bit-field may be given a wider value, and a packed member's address be
// taken.
#define FIRN_DETAIL_BEGIN_LOOSE_ACCESS                                              \
  _Pragma("GCC diagnostic push") _Pragma("GCC diagnostic ignored \"-Wconversion\"") \
      _Pragma("GCC diagnostic ignored \"-Waddress-of-packed-member\"")
#define FIRN_DETAIL_END_LOOSE_ACCESS _Pragma("GCC diagnostic pop")

// `__COUNTER__` may be used between these two.
#if defined(__clang__) && __clang_major__ >= 22
#define FIRN_DETAIL_BEGIN_COUNTING \
  _Pragma("clang diagnostic push") _Pragma("clang diagnostic ignored \"-Wc2y-extensions\"")
#define FIRN_DETAIL_END_COUNTING _Pragma("clang diagnostic pop")
#else
#define FIRN_DETAIL_BEGIN_COUNTING
#define FIRN_DETAIL_END_COUNTING
#endif

// The builtins spare every user the header of intrinsics, which takes long to compile.
#ifdef __SSE2__
#define FIRN_DETAIL_TOP_BITS(sixteen_bytes) __builtin_ia32_pmovmskb128(sixteen_bytes)
#endif
#if defined(__AVX2__)
#define FIRN_DETAIL_LANE_BYTES 32
#define FIRN_DETAIL_X86(name) __builtin_ia32_##name##256
#elif defined(__SSE2__)
#define FIRN_DETAIL_LANE_BYTES 16
#define FIRN_DETAIL_X86(name) __builtin_ia32_##name##128
#else
#define FIRN_DETAIL_LANE_BYTES 16
#endif

namespace firn::detail {

__extension__ using wide_signed = __int128;
__extension__ using wide_unsigned = unsigned __int128;

#ifdef __cpp_rtti
constexpr bool has_rtti = true;
#else
constexpr bool has_rtti = false;
#endif

/// These two start to fetch memory. The address may be any number.
[[FIRN_DETAIL_INLINE]] inline void fetch_to_read(const void* address) noexcept {
  __builtin_prefetch(address);
}
[[FIRN_DETAIL_INLINE]] inline void fetch_to_write(const void* address) noexcept {
  __builtin_prefetch(address, 1);
}

/// Does nothing, but counts as an effect, so that its caller is not optimised away.
[[FIRN_DETAIL_INLINE]] inline void keep_caller() noexcept { asm volatile(""); }

/// The same number, of which the optimiser knows nothing.
[[nodiscard, FIRN_DETAIL_INLINE]] inline std::size_t opaque_number(std::size_t number) noexcept {
  asm("" : "+r"(number));
  return number;
}

/// Tells the processor that this is a loop that waits.
inline void pause_processor() noexcept {
#if defined(__x86_64__)
  __builtin_ia32_pause();
#elif defined(__aarch64__)
  asm volatile("yield");
#endif
}

[[nodiscard]] inline std::uint64_t reverse_bytes(std::uint64_t bytes) noexcept {
  return __builtin_bswap64(bytes);
}

/// The two halves of the whole product, combined by exclusive or.
[[nodiscard]] inline std::uint64_t folded_product(std::uint64_t a, std::uint64_t b) noexcept {
  const auto product = static_cast<wide_unsigned>(a) * b;
  return static_cast<std::uint64_t>(product) ^ static_cast<std::uint64_t>(product >> 64U);
}

/// The address of the table of virtual functions of a polymorphic object.
template <class Polymorphic>
[[nodiscard]] std::uintptr_t virtual_table_of(const Polymorphic& object) noexcept {
  std::uintptr_t table = 0;
  __builtin_memcpy(&table, static_cast<const void*>(__builtin_addressof(object)), sizeof table);
  return table;
}

/// Reports a fault where nothing can be thrown, and aborts.
[[noreturn]] void fatal(const char* message) noexcept;

/// Throws `error`; or, without exceptions, aborts with its message.
template <class Error>
[[noreturn]] void raise(Error error) {
#ifdef __cpp_exceptions
  throw error;
#else
  fatal(error.what());
#endif
}

/// Calls `f`, and returns false if it throws an `Error`; by default, anything.
template <class Error = void, class F>
bool attempt(F&& f) {
#ifdef __cpp_exceptions
  if constexpr (requires(Error* error) { error->what(); }) {
    try {
      f();
    } catch (const Error&) {
      return false;
    }
  } else {
    try {
      f();
    } catch (...) {
      return false;
    }
  }
#else
  f();
#endif
  return true;
}

}  // namespace firn::detail

#endif  // FIRN_GC_PLATFORM_COMPILER_H_
