// Writing to an object. See cycles/open_edits.h.

#ifndef FIRN_GC_LIFETIME_EDIT_H_
#define FIRN_GC_LIFETIME_EDIT_H_

#include <firn/gc/cycles/collector.h>
#include <firn/gc/cycles/open_edits.h>
#include <firn/gc/object/handle_tag.h>
#include <firn/gc/trace/weight.h>

#include <concepts>
#include <cstddef>
#include <functional>
#include <memory>
#include <utility>

namespace firn::detail {

/// Throws `frozen_error` if the object was frozen during the edit, and had its edges changed.
void end_edit_slowly(open_edit& edit);

/// Lives until the end of a statement that calls `edit()`, or of a call of `edit(f)`.
template <class T>
class edit_scope {
 public:
  edit_scope() noexcept {}  // NOLINT(modernize-use-equals-default): `{}` would then zero it all
  edit_scope(const edit_scope&) = delete;
  edit_scope& operator=(const edit_scope&) = delete;

  [[FIRN_DETAIL_INLINE]] ~edit_scope() noexcept(false) {
    if (edit_.state == open_edit::phase::closed) return;
    if constexpr (has_weight<T>()) {
      if (const std::size_t now = edit_.object->is_frozen() ? 0 : weight_of(*value_);
          now > weight_) {
        credit -= static_cast<std::ptrdiff_t>((now - weight_) / bytes_per_credit);
      }
    }
    if (edit_.state != open_edit::phase::held && innermost_edit == &edit_) [[likely]] {
      innermost_edit = edit_.outer;
    } else {
      end_edit_slowly(edit_);
    }
  }

  /// Write access to what `tagged` points at. Throws the right error if that is null or frozen.
  [[FIRN_DETAIL_INLINE]] T& begin(header* tagged, bool scoped = false) const {
    header* object = handle_tag::without(tagged);
    if (object != nullptr) check_owner(object);
    const bool due = note_edit(object);
    T& value = *handle_tag::pointee<T>(tagged);
    // A number has no member function that could drop it.
    if (!scoped && !std::is_class_v<T>) return value;

    edit_.object = object;
    edit_.state = scoped ? open_edit::phase::scoped : open_edit::phase::statement;
    edit_.outer = std::exchange(innermost_edit, &edit_);
    if constexpr (has_weight<T>()) {
      value_ = std::addressof(value);
      weight_ = weight_of(value);
    }
    if (due) [[unlikely]]
      collect_at_first_edit();
    return value;
  }

 private:
  mutable open_edit edit_;
  mutable const T* value_;  // These two are set only if `T` has weight.
  mutable std::size_t weight_;
};

template <class T, std::invocable<T&> F>
decltype(auto) edit_with(header* tagged, F&& f) {
  const edit_scope<T> scope;
  return std::invoke(std::forward<F>(f), scope.begin(tagged, /*scoped=*/true));
}

}  // namespace firn::detail

#endif  // FIRN_GC_LIFETIME_EDIT_H_
