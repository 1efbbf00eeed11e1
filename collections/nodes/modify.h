// Handing the user's function a `T&` into frozen data.
//
// The element is in a node that only the caller can reach: one that it owned, or a copy that is put
// in the original's place afterwards, if anything changed. The function must not leave it pointing
// at a mutable object, so all that it reaches is then frozen. And in the first case it must not
// have made the node shared, which each holder on the way checks under a `pin`.

#ifndef FIRN_COLLECTIONS_NODES_MODIFY_H_
#define FIRN_COLLECTIONS_NODES_MODIFY_H_

#include <firn/collections/nodes/node.h>
#include <firn/collections/nodes/same.h>

#include <concepts>
#include <cstdint>
#include <functional>
#include <type_traits>

namespace firn::detail {

enum class outcome : std::uint8_t { absent, unchanged, changed };

/// Something that may be written.
template <class T>
struct place {
  T& value;
  /// What it is a copy of. Null if it is being written in place.
  const T* original = nullptr;
  /// Whether it lies in a mutable copy of a component, which will be frozen as a whole.
  bool thawed = false;
};

/// Changes its argument. Whether it returns nothing is checked later, with a message.
template <class F, class T>
concept modifier = std::invocable<F&, T&>;

[[noreturn]] void throw_used_during_update();

/// One more count of a frozen node. While that lasts, nobody writes to the node in place or frees
/// it.
class pin {
 public:
  explicit pin(header* node) noexcept : node_(node) {
    if (owns(node, false)) {
      node->set(twice);
    } else {
      retain(node);
    }
  }
  pin(const pin&) = delete;
  pin& operator=(const pin&) = delete;
  ~pin() {
    if (node_ != nullptr) release(node_);
  }

  /// Gives the count back. Throws unless the holder still has that node.
  void end(const header* held) {
    if (held != node_) throw_used_during_update();
    header* node = std::exchange(node_, nullptr);
    if (node->state.load(std::memory_order_acquire) == twice) {
      node->set(bits::sole_frozen);
    } else {
      release(node);
    }
  }

 private:
  static constexpr word twice = bits::sole_frozen + bits::one;

  header* node_;
};

/// Throws unless what was written in place is still the holder's alone.
inline void require_still_sole(bool is_sole) {
  if (!is_sole) [[unlikely]]
    throw_used_during_update();
}

/// Freezes the target with no need of memory; or, if it reaches an object in `edit(f)`, drops it.
void freeze_or_drop(header*& target, edge_kind kind) noexcept;

/// Calls `change()`, and freezes all that `value` then reaches, whether or not either throws.
template <class T, std::invocable Change>
void change_and_freeze(const T& value, Change change) {
  if constexpr (holds_edges<T>) {
    struct last_resort {
      const T* unfinished;
      ~last_resort() {
        if (unfinished != nullptr) for_each_edge(*unfinished, erased_visitor{freeze_or_drop});
      }
    } guard{std::addressof(value)};
    change();
    for_each_edge(value, [](const auto& edge) {
      if (!drop_if_expired(edge)) freezer::freeze(edge.target());
    });
    guard.unfinished = nullptr;
  } else {
    change();
  }
  detail::audit(value);
}

/// A `T()` that any thread may read.
template <class T>
struct frozen_default {
  frozen_default() {
    change_and_freeze(value, [] {});
  }
  const T value = T();
};

/// Whether `F` takes a `T` by value, or has one signature and takes it as const.
template <class F, class T>
consteval bool cannot_write() {
  if constexpr (std::is_pointer_v<std::decay_t<F>> || requires { &F::operator(); }) {
    return std::is_invocable_v<F&, const T&>;
  } else if constexpr (std::is_abstract_v<T> || std::is_array_v<T> || !std::is_class_v<F>) {
    return false;
  } else {
    return requires { static_cast<void (F::*)(T) const>(&F::operator()); } ||
           requires { static_cast<void (F::*)(T)>(&F::operator()); };
  }
}

template <class T, modifier<T> F>
outcome modify_place(place<T> at, F& f) {
  static_assert(std::is_void_v<std::invoke_result_t<F&, T&>> && !cannot_write<F, T>(),
                "Firn: this function must take its argument as T&, change it, and return nothing. "
                "To return a new value instead, use update().");
  if (at.thawed) {
    std::invoke(f, at.value);
  } else {
    change_and_freeze(at.value, [&] { std::invoke(f, at.value); });
  }
  const bool unchanged = at.original != nullptr && same<evidence::certain>(*at.original, at.value);
  return unchanged ? outcome::unchanged : outcome::changed;
}

/// What a collection's `modify` passes to its engine.
template <class F>
auto modifying(F& f) noexcept {
  return [&f](auto at) { return detail::modify_place(at, f); };
}

template <class T>
concept can_overwrite = std::is_move_assignable_v<T> || std::is_nothrow_move_constructible_v<T>;

template <class T>
void overwrite(T& target, T& value) {
  if constexpr (std::is_move_assignable_v<T>) {
    target = std::move(value);
  } else {
    static_assert(can_overwrite<T>,
                  "Firn: to be replaced where it lies, a value needs an assignment, or a move "
                  "constructor that does not throw.");
    std::destroy_at(std::addressof(target));
    std::construct_at(std::addressof(target), std::move(value));
  }
}

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_NODES_MODIFY_H_
