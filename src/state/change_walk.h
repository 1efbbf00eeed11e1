// The search behind `changes`, apart from the types of the values.
//
// A *stop* is a pair of values that one step leads to, either of which may be missing. Opening it
// reports a change, or adds the stops below it. They wait on a stack, so nothing recurses.

#ifndef FIRN_SRC_STATE_CHANGE_WALK_H_
#define FIRN_SRC_STATE_CHANGE_WALK_H_

#include <absl/functional/function_ref.h>
#include <firn/gc/platform/compiler.h>

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace firn::detail {

/// A value of any type, or none.
struct any_view {
  template <class T>
  static any_view of(const T* value) noexcept {
    return {token_of<T>(), reinterpret_cast<const std::byte*>(value)};
  }

  template <class T>
  [[nodiscard]] bool is() const noexcept {
    return type == token_of<T>();
  }
  template <class T>
  [[nodiscard]] const T* get() const noexcept {
    return reinterpret_cast<const T*>(address);
  }

  type_token type = {};
  const std::byte* address = nullptr;
};

class change_walk;

struct stop {
  any_view before;
  any_view after;
  void (*open)(change_walk&, const stop&) = nullptr;

  /// Adds the step that led here to a path. Null if it was none.
  void (*spell)(std::string&, const stop&, bool as_before) = nullptr;
  any_view key{};
  any_view source_key{};  // Of an edge, whose target is `key`.
  bool is_indexed = false;
  std::size_t index_before = 0;
  std::size_t index_after = 0;

  std::size_t depth = 0;
};

class change_walk {
 public:
  /// Gets the stops from the root to a change, and returns whether to go on.
  using visitor = absl::FunctionRef<bool(std::span<const stop>)>;

  /// Returns whether it got to the end.
  static bool run(const stop& root, visitor visit);

  // The rest are for a stop that is being opened.

  void add(const stop& below);

  /// The stop that added it.
  [[nodiscard]] const stop& above() const noexcept { return trail_[trail_.size() - 2]; }

  /// The stop is a change. `detail` is one more below it, if that has any type.
  void report(any_view before = {}, any_view after = {});

  /// For two objects that may be met again: whether to look inside them. Those on a cycle are
  /// reported at their first path. Others are reported whole at any later one, if they differed.
  [[nodiscard]] bool enter_once(bool on_cycle);

  /// Keeps what stops will point into.
  template <class T>
  const T& keep(T value) {
    auto kept = std::make_shared<const T>(std::move(value));
    kept_.push_back(std::shared_ptr<const std::byte>(kept, nullptr));
    return *kept;
  }

 private:
  struct memory;

  change_walk(visitor visit, memory& seen) noexcept : visit_(visit), seen_(seen) {}

  visitor visit_;
  memory& seen_;
  std::vector<stop> waiting_;
  std::vector<stop> trail_;
  std::vector<std::shared_ptr<const std::byte>> kept_;
  std::size_t reports_ = 0;
  bool stopped_ = false;
};

}  // namespace firn::detail

#endif  // FIRN_SRC_STATE_CHANGE_WALK_H_
