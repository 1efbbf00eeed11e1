// Walks over the edges that a value holds.

#ifndef FIRN_GC_TRACE_TRACE_H_
#define FIRN_GC_TRACE_TRACE_H_

#include <firn/gc/object/edge.h>
#include <firn/gc/trace/class_table.h>
#include <firn/gc/trace/owned.h>
#include <firn/gc/trace/survey.h>

#include <array>
#include <cstdint>
#include <utility>

namespace firn::detail {

/// Tells a visitor that counts them about the elements that it is taken past.
template <class F>
void count_slots([[maybe_unused]] F& f, [[maybe_unused]] std::size_t slots) noexcept {
  if constexpr (requires { f.slots; }) f.slots += slots;
}

/// Turns a visitor of pointers into one of edges.
struct erased_visitor {
  edge_visitor visit;
  std::size_t slots = 0;

  template <any_edge Edge>
  void operator()(const Edge& edge) const {
    header* const before = edge.target();
    header* target = before;
    visit(target, is_back_edge<Edge> ? edge_kind::back : edge_kind::strong);
    if (target != before) edge.redirect(target);
  }
};

/// Shows `f` a counted pointer as an edge, and returns what it left there.
template <any_edge Edge = edge<void>>
header* trace_pointer(header* target, auto&& f) {
  struct borrowed {
    Edge edge;
    ~borrowed() { edge.redirect(nullptr); }
  } const view;
  view.edge.slot() = target;
  if (target != nullptr) f(view.edge);
  return view.edge.target();
}

/// The code for what a `unique_ptr` holds, unless that of its static type will do.
template <open_class Base>
listed_part dynamic_part(const Base& base) noexcept {
  static_assert(has_rtti || !open_class<Base>,
                "Firn: without RTTI, nothing tells what a unique_ptr to a base class holds. Hold a "
                "firn::ref or a firn::frozen instead, or compile with RTTI.");
  if constexpr (has_rtti) {
    if (dynamic_type(base) == static_type<Base>()) return {};
    return find_listed(
        {&dynamic_type(base),
         static_cast<const std::byte*>(dynamic_cast<const void*>(std::addressof(base)))},
        {&static_type<Base>(), reinterpret_cast<const std::byte*>(std::addressof(base))});
  }
  return {};
}

template <class T, class F>
void each_edge(const T& value, F& f);

/// Leaves out a field that it has been to, since an edge that was subtracted twice would be freed.
template <class T, class F>
void each_edge_once(const T& record, F& f) {
  std::array<std::uintptr_t, owned<T>::most()> seen;
  std::size_t count = 0;
  owned<T>::each(record, [&]<class Field>(const Field& field) {
    if constexpr (surveyed<Field>.edges) {
      for (std::size_t i = 0; i < count; ++i) {
        if (seen[i] == address_of(field)) return;
      }
      seen[count++] = address_of(field);
      detail::each_edge(field, f);
    }
  });
}

template <class T, class F>
void each_edge(const T& value, F& f) {
  if constexpr (any_edge<T>) {
    if (value.slot() != nullptr) f(value);
  } else if constexpr (!surveyed<T>.edges) {
    return;
  } else if constexpr (node_owner<T>) {
    value.trace(f);
  } else if constexpr (dynamic_owner<T>) {
    if (!value) return;
    const listed_part part = dynamic_part(*value);
    if (part.code == nullptr) return detail::each_edge(*value, f);
    count_slots(f, part.code->trace(part.address, [&f](header*& target, edge_kind kind) {
      target = kind == edge_kind::back ? trace_pointer<back_edge<void>>(target, f)
                                       : trace_pointer(target, f);
    }));
  } else if constexpr (requires { requires owned<T>::may_repeat && owned<T>::most() > 1; }) {
    detail::each_edge_once(value, f);
  } else {
    // An open-addressing table is walked through its empty slots too.
    if constexpr (traced_container<T> && requires { value.capacity(), value.hash_function(); }) {
      count_slots(f, value.capacity() / 8);
    }
    owned<T>::each(value, [&f](const auto& part) {
      if constexpr (traced_container<T>) count_slots(f, 1);
      detail::each_edge(part, f);
    });
  }
}

/// Calls `f` on each non-null edge in `value`, back edges too. Parts that can hold none cost
/// nothing.
template <class T, class F>
void for_each_edge(const T& value, F&& f) {
  if constexpr (holds_edges<T>) detail::each_edge(value, f);
}

}  // namespace firn::detail

#endif  // FIRN_GC_TRACE_TRACE_H_
