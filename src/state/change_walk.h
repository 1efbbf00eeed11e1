// The search behind `changes`, apart from the types of the values.
//
// A *stop* is a pair of values that one step leads to, either of which may be missing. Opening it
// reports a change, or adds the stops below it. They wait on a stack, so nothing recurses.

#ifndef FIRN_SRC_STATE_CHANGE_WALK_H_
#define FIRN_SRC_STATE_CHANGE_WALK_H_

#include <absl/functional/function_ref.h>
#include <firn/gc/trace/dynamic.h>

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

/// Whether a pair of objects may be met again. Those on a cycle are reported at their first path.
/// Others are reported whole at any later one, if they differed.
enum class meeting : std::uint8_t { only_here, shared, on_cycle };

struct stop {
  any_view before;
  any_view after;
  void (*open)(change_walk&, const stop&) = nullptr;
  meeting met = meeting::only_here;

  /// Adds the step that led here to a path. Null if it was none.
  void (*spell)(std::string&, const stop&, bool as_before) = nullptr;
  any_view key{};
  any_view source_key{};  // Of an edge, whose target is `key`.
  bool is_indexed = false;
  std::size_t index_before = 0;
  std::size_t index_after = 0;

  std::size_t depth = 0;
};

/// For the whole objects of a derived class.
struct change_code {
  void (*open)(change_walk&, const stop&);
  bool (*is_like)(const std::byte*, const std::byte*);
};

class change_walk {
 public:
  /// Gets the stops from the root to a change, and returns whether to go on.
  using visitor = absl::FunctionRef<bool(std::span<const stop>)>;

  /// Returns whether it got to the end. It knows the classes that are `named`, and those that are
  /// registered.
  static bool run(const stop& root, std::span<const class_code> named, visitor visit);

  // The rest are for a stop that is being opened.

  void add(const stop& below);

  /// The stop that added it.
  [[nodiscard]] const stop& above() const noexcept { return trail_[trail_.size() - 2]; }

  /// The stop is a change. `detail` is one more below it, if that has any type.
  void report(any_view before = {}, any_view after = {});

  /// The class that both objects are of, if it is known. Otherwise null.
  [[nodiscard]] const class_code* class_of(const whole_object& a, const whole_object& b) const;

  /// Adds a stop for the whole objects, or else reports them.
  void open_whole(const whole_object& a, const whole_object& b, meeting met);

  /// Keeps what stops will point into.
  template <class T>
  const T& keep(T value) {
    auto kept = std::make_shared<const T>(std::move(value));
    kept_.push_back(std::shared_ptr<const std::byte>(kept, nullptr));
    return *kept;
  }

 private:
  struct memory;

  change_walk(visitor visit, std::span<const class_code> named, memory& seen) noexcept
      : visit_(visit), named_(named), seen_(seen) {}

  /// Whether to look inside the stop that is to be opened.
  [[nodiscard]] bool enter_once();

  visitor visit_;
  std::span<const class_code> named_;
  memory& seen_;
  std::vector<stop> waiting_;
  std::vector<stop> trail_;
  std::vector<std::shared_ptr<const std::byte>> kept_;
  std::size_t reports_ = 0;
  bool stopped_ = false;
};

}  // namespace firn::detail

#endif  // FIRN_SRC_STATE_CHANGE_WALK_H_
