// The pointer inside every owning handle. While it is not null, it holds one count of its target.

#ifndef FIRN_GC_OBJECT_EDGE_H_
#define FIRN_GC_OBJECT_EDGE_H_

#include <firn/gc/object/count.h>
#include <firn/gc/object/handle_tag.h>
#include <firn/gc/object/header.h>

#include <atomic>
#include <type_traits>
#include <utility>

namespace firn::detail {

/// One counted reference to an object that is a `T`, which may be incomplete. Tracing looks for
/// these; everything else is only a way to reach them. Only if `T` is `void` does it have no tag.
template <class T>
class edge {
 public:
  using target_type = T;

  constexpr edge() noexcept = default;
  edge(const edge& other) noexcept : edge(share(other.tagged())) {}
  edge(edge&& other) noexcept : target_(other.take()) {}

  /// So small that it is inlined even in a large file, and vanishes after a move.
  ~edge() {
    if (target_ != nullptr) destroy(std::exchange(target_, nullptr));
  }

  // The old target goes last, because its death may destroy `other`, or this edge.
  edge& operator=(const edge& other) noexcept {  // NOLINT(bugprone-unhandled-self-assignment)
    if (other.target_ != nullptr) retain(other.target());
    reset(other.tagged());
    return *this;
  }
  edge& operator=(edge&& other) noexcept {
    reset(other.take());
    return *this;
  }

  /// Takes over a reference that is already counted.
  [[nodiscard]] static edge adopt(header* tagged) noexcept { return edge(tagged); }

  [[nodiscard]] static edge share(header* tagged) noexcept {
    if (tagged != nullptr) retain(strip(tagged));
    return edge(tagged);
  }

  /// Gives the reference up without releasing it, with its offset.
  [[nodiscard]] header* take() noexcept {
    return strip(std::exchange(target_, nullptr), handle_tag::born);
  }

  void reset(header* adopted = nullptr) noexcept {
    if (header* old = std::exchange(target_, adopted)) {
      release(strip(old), has_tag ? moment::editing : moment::dropping);
    }
  }

  [[nodiscard]] header* target() const noexcept { return strip(target_); }
  [[nodiscard]] header* tagged() const noexcept { return strip(target_, handle_tag::born); }

  /// Points at null, or at another object of the same type, and changes no count. For algorithms,
  /// which meet edges in const objects and as keys.
  void redirect(header* target) const noexcept {
    target_ =
        has_tag && target != nullptr ? handle_tag::with(target, handle_tag::of(target_)) : target;
  }

  /// The pointer itself, tag included.
  [[nodiscard]] header*& slot() const noexcept { return target_; }

 private:
  static constexpr bool has_tag = !std::is_void_v<T>;

  explicit edge(header* tagged) noexcept : target_(tagged) {}

  static header* strip(header* tagged, word tags = ~handle_tag::address) noexcept {
    return has_tag ? handle_tag::without(tagged, tags) : tagged;
  }

  /// Static, because an edge whose address is passed on cannot stay in a register.
  static void destroy(header* old) noexcept {
    // Keeps the store of null: a collection may trace a vector that is halfway through `clear()`.
    std::atomic_signal_fence(std::memory_order_seq_cst);
    const bool is_element = !has_tag || (handle_tag::of(old) & handle_tag::born) == 0;
    release(strip(old), is_element ? moment::dropping : moment::editing);
  }

  mutable header* target_ = nullptr;
};

template <class T>
inline constexpr bool is_edge = false;
template <class T>
inline constexpr bool is_edge<edge<T>> = true;

}  // namespace firn::detail

#endif  // FIRN_GC_OBJECT_EDGE_H_
