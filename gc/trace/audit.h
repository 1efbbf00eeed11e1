// A checked build's search for hidden refs: those in a class that lists no fields, or leaves one
// out.
//
// Copying a value takes a reference for each ref in it, seen or not. So a copy that took more
// references to mutable objects than tracing finds in it has hidden ones.

#ifndef FIRN_GC_TRACE_AUDIT_H_
#define FIRN_GC_TRACE_AUDIT_H_

#include <firn/gc/object/checked.h>
#include <firn/gc/trace/trace.h>

#include <atomic>
#include <cstddef>
#include <memory>
#include <utility>

namespace firn::detail {

void warn_of_hidden_ref(const char* mangled_name, bool has_list);

template <class T>
bool copy_shows_hidden_ref(const T& value) {
  my_tally.muted = 0;  // A copy that threw may have left it raised.
  const reference_tally before = my_tally;
  const auto copy = std::make_unique<T>(value);  // It may be too large for the stack.
  // A constructor that makes objects may have put the references in those.
  if (my_tally.objects_claimed != before.objects_claimed) return false;
  std::ptrdiff_t hidden = my_tally.references - before.references;
  const auto subtract = [&](const auto& edge) { hidden -= edge.target()->is_frozen() ? 0 : 1; };
  detail::each_edge(*copy, subtract);
  return hidden > 0;
}

/// A destructor beside an implicit copy constructor may free something twice, in a program that
/// never copies. But nearly every polymorphic class declares one, and means nothing by it.
template <class T>
concept safe_to_copy = surveyed<T>.copyable && (has_move_constructor<T>() ||
                                                std::is_polymorphic_v<T> || from_known_library<T>);

/// Warns of the innermost class that hides a ref, and returns whether there is one. Copying `value`
/// is sure to compile only if it is `Copied` with the object around it.
template <bool Copied, class T>
bool audit_part(const T& value) {
  bool found = false;
  if constexpr (surveyed<T>.suspect) {
    static constinit std::atomic<bool> warned = false;
    constexpr bool listed = names_fields<T> || described_members<T> || stands_for_another<T>;
    if constexpr (dynamic_owner<T> && has_rtti) {
      if (value && !is_leaf<std::remove_const_t<pointee_of<T>>>) {
        const auto& held = *value;
        if (dynamic_type(held) != static_type<pointee_of<T>>())
          warn_if_unlisted(dynamic_type(held));
      }
    }
    if constexpr (!opaque<T>) {
      constexpr bool copies_parts =
          Copied && !is_instance<T, std::unique_ptr> && (!listed || std::is_aggregate_v<T>);
      owned<T>::each(value, [&](const auto& part) {
        found = detail::audit_part<copies_parts>(part) || found;
      });
    }
    if constexpr (Copied && (opaque<T> || listed)) {
      if constexpr (safe_to_copy<T>) {
        if (found || warned) return true;
        found = copy_shows_hidden_ref(value);
        if (found && !warned.exchange(true)) warn_of_hidden_ref(token_of<T>().name(), listed);
      }
    }
  }
  return found;
}

/// For a value that is about to be frozen. A copy that throws only leaves it unchecked.
template <class T>
void audit([[maybe_unused]] const T& value) noexcept {
  if constexpr (checked && surveyed<T>.suspect) {
    if (my_tally.objects_claimed == 0) return;  // This thread has nothing to hide.
    detail::attempt([&] { detail::audit_part<surveyed<T>.copyable>(value); });
  }
}

/// A `shallow` has one of these on each side of its value, so that a copy of that is not counted.
template <int Step, bool Active>
struct tally_switch {};

template <int Step>
struct tally_switch<Step, true> {
  constexpr tally_switch() noexcept = default;
  constexpr tally_switch(const tally_switch& /*other*/) noexcept {
    if (!std::is_constant_evaluated()) my_tally.muted += Step;
  }
  // NOLINTNEXTLINE(bugprone-unhandled-self-assignment): it has no state
  constexpr tally_switch& operator=(const tally_switch& /*other*/) noexcept {
    if (!std::is_constant_evaluated()) my_tally.muted += Step;
    return *this;
  }
};

}  // namespace firn::detail

#endif  // FIRN_GC_TRACE_AUDIT_H_
