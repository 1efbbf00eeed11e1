/// \file
/// `back_ref<T>`: the edge that closes a cycle without keeping it alive.

#ifndef FIRN_BACK_REF_H_
#define FIRN_BACK_REF_H_

#include <firn/fields.h>
#include <firn/gc/object/back_edge.h>
#include <firn/handle.h>
#include <firn/ref.h>

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace firn {

/// A pointer of one word, for parent links and recursion. It does not own a mutable target, and
/// reads as null once that is destroyed. Freeze follows it; from then on it owns, as a `ref` does.
///
/// Threads: as for `ref`.
template <class T>
class back_ref {
 public:
  using element_type = T;

  constexpr back_ref() noexcept = default;
  constexpr back_ref(std::nullptr_t) noexcept {}  // NOLINT(google-explicit-constructor)
  back_ref(const ref<T>& target) noexcept         // NOLINT(google-explicit-constructor)
      : edge_(detail::access::edge_of(target).tagged()) {}

  /// These two point at a base class.
  template <class Derived, detail::if_derived<Derived, T> = 0>
  back_ref(const ref<Derived>& target) noexcept  // NOLINT(google-explicit-constructor)
      : back_ref(ref<T>(target)) {}
  template <class Derived, detail::if_derived<Derived, T> = 0>
  back_ref(const back_ref<Derived>& other) noexcept  // NOLINT(google-explicit-constructor)
      : back_ref(other.lock()) {}

  /// An owning handle to the target, or null.
  [[nodiscard]] ref<T> lock() const noexcept {
    return detail::adopt<ref<T>>(detail::edge<T>::share(edge_.live_tagged()).take());
  }

  [[nodiscard]] const T* get() const noexcept {
    detail::header* target = edge_.live_tagged();
    if (target == nullptr) return nullptr;
    detail::check_owner(edge_.target());
    return detail::handle_tag::pointee<T>(target);
  }

  const T& operator*() const noexcept { return *operator->(); }
  const T* operator->() const noexcept {
    detail::check(get() != nullptr, "a null back_ref was dereferenced");
    return get();
  }
  explicit operator bool() const noexcept { return edge_.live_tagged() != nullptr; }

  /// As `ref::edit`.
  T& edit(const detail::edit_scope<T>& scope = {}) const {
    return scope.begin(edge_.live_tagged());
  }
  template <std::invocable<T&> F>
  decltype(auto) edit(F&& f) const {
    return detail::edit_with<T>(edge_.live_tagged(), std::forward<F>(f));
  }

  void reset() noexcept { *this = nullptr; }

  /// There is no hash and no order, because a `back_ref` can turn null at any time.
  friend bool operator==(const back_ref& a, const back_ref& b) noexcept {
    return a.get() == b.get();
  }

 private:
  detail::back_edge<T> edge_;
  FIRN_DETAIL_FIELDS(edge_);
};

/// What a graph needs if counting alone is to free it, numbered as in T. H. Axford, "Reference
/// Counting of Cyclic Graphs for Functional Programs".
enum class back_edge_property : std::uint8_t {
  single_entry = 1,  ///< Each cycle is entered at one object only; the root's cycle, at the root.
  distinct_kinds,    ///< No back edge owns, as one from a mutable to a frozen object does.
  acyclic_when_strong,  ///< Every cycle has a back edge.
  strongly_reachable,   ///< The root reaches each back edge's target by `ref`s; none has expired.
};

/// One way in which the back edges of a graph break a `back_edge_property`.
struct back_edge_fault {
  back_edge_property property;
  /// `component_id` of the object at fault: the second entry, the holder of an owning or expired
  /// back edge, a member of the cycle, or the target that is out of reach.
  component_key object;
  /// Names the property, the object's type, and the positions of the edges that lead to it.
  std::string message;
};

namespace detail {
[[nodiscard]] std::vector<back_edge_fault> find_back_edge_faults(header* root);
}  // namespace detail

/// Where the graph under `root` breaks the four properties, in their order; empty if nowhere.
/// Linear in the graph, frozen parts included.
template <detail::handle H>
[[nodiscard]] std::vector<back_edge_fault> check_back_edges(const H& root) {
  if (!root) return {};
  return detail::find_back_edge_faults(detail::access::edge_of(root).target());
}

template <class T>
inline constexpr detail::shape detail::own_shape<back_ref<T>> = detail::shape::handle;

}  // namespace firn

#endif  // FIRN_BACK_REF_H_
