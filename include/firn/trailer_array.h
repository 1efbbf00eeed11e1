/// \file
/// `trailer_array<T>`: a frozen array of fixed size, whose versions cost O(1) each.

#ifndef FIRN_TRAILER_ARRAY_H_
#define FIRN_TRAILER_ARRAY_H_

#include <firn/collections/nodes/common.h>
#include <firn/collections/nodes/modify.h>
#include <firn/collections/trailer/flat_array.h>
#include <firn/collections/trailer/index_iterator.h>
#include <firn/collections/trailer/trailer_store.h>
#include <firn/errors.h>
#include <firn/src/text/version_dot.h>

#include <algorithm>
#include <cstddef>
#include <initializer_list>
#include <iosfwd>
#include <memory>
#include <ranges>
#include <span>
#include <utility>

namespace firn {

/// The state of a family: the versions that were derived from one array.
struct trailer_stats {
  std::size_t deltas = 0;         ///< Single values, each the difference between two versions.
  std::size_t masters = 0;        ///< Whole arrays.
  std::size_t live_versions = 0;  ///< Those with a handle outside the family's own elements.
  std::size_t reroot_steps = 0;   ///< Deltas that reads have swapped with a master, in all.
};

/// What a collection freed.
struct trailer_report {
  std::size_t deltas = 0;
  std::size_t masters = 0;
};

/// How the versions of a `trailer_array` are kept.
struct trailer_options {
  /// Collect whenever the deltas have doubled, which is amortised O(1) a write.
  bool collect_automatically = true;
  /// Copy the master when rerooting has cost more than that would.
  bool split = true;
};

template <detail::element T>
class trailer_array;

template <detail::element T>
class trailer_array_builder;

/// The elements of one version, contiguous and read-only. They stay as they are for as long as this
/// or a copy of it lives, on any thread. It holds no lock.
template <detail::element T>
class trailer_view : public std::ranges::view_interface<trailer_view<T>> {
 public:
  using value_type = T;
  using const_iterator = const T*;

  trailer_view() = default;
  trailer_view(const trailer_view&) = default;
  trailer_view(trailer_view&&) noexcept = default;
  trailer_view& operator=(trailer_view other) noexcept {
    std::swap(version_, other.version_);
    std::swap(array_, other.array_);
    return *this;
  }
  ~trailer_view() = default;

  [[nodiscard]] const T* begin() const noexcept { return array_.elements().data(); }
  [[nodiscard]] const T* end() const noexcept { return begin() + array_.elements().size(); }

 private:
  friend trailer_array<T>;

  trailer_array<T> version_;  // Outlives the array, whose elements may hold versions of its family.
  detail::flat_array<T> array_;
};

/// One version is a plain array, and each other is a chain of single changes to it. A write is
/// O(1). A read first moves the array to its version, so it is O(1) after that, and otherwise costs
/// the writes in between. It copies in O(1). `T` must be copy-constructible, and may be incomplete.
///
/// An update throws `std::out_of_range` for a bad index, and `frozen_error` for a value that
/// reaches a mutable object. Whatever throws, every version stays as it was.
///
/// Threads: any version may be read, updated and dropped on any thread. Elements are copied and
/// moved under the family's lock, so those operations must not read the family. Destructors run
/// outside it.
template <detail::element T>
class trailer_array {
  using engine = detail::trailer_store<T, trailer_array>;

 public:
  using value_type = T;
  using size_type = std::size_t;
  using difference_type = std::ptrdiff_t;
  using const_iterator = detail::index_iterator<trailer_array, T>;
  using iterator = const_iterator;
  using trailer_element = T;

  /// Allocates nothing.
  constexpr trailer_array() noexcept = default;
  trailer_array(std::initializer_list<T> values) : engine_(engine_from(values)) {}
  trailer_array(size_type count, const T& value)
      : engine_(engine_from(detail::repeated(count, value))) {}

  /// From any range, such as a `vector`. For the way back, write `firn::vector(array.view())`.
  template <detail::other_range_of<T, trailer_array> R>
  explicit trailer_array(R&& values) : engine_(engine_from(std::forward<R>(values))) {}

  template <std::input_iterator It, std::sentinel_for<It> End>
  trailer_array(It first, End last)
      : trailer_array(std::ranges::subrange(std::move(first), std::move(last))) {}

  [[nodiscard]] size_type size() const noexcept { return engine_.size(); }
  [[nodiscard]] bool empty() const noexcept { return size() == 0; }
  [[nodiscard]] static constexpr size_type max_size() noexcept {
    return detail::flat_array<T>::max_size;
  }

  /// A copy of the element. Throws `std::out_of_range` if there is none.
  [[nodiscard, FIRN_DETAIL_INLINE]] T get(size_type index) const {
    detail::require_below("get()", index, size());
    return engine_.get(index);
  }
  [[nodiscard]] T at(size_type index) const { return get(index); }

  /// Only checked builds check the index.
  [[nodiscard, FIRN_DETAIL_INLINE]] T operator[](size_type index) const {
    detail::check(index < size(), "a trailer_array was indexed past its end");
    return engine_.get(index);
  }

  /// Each step is a `get`. To read many elements, `view()` is faster.
  [[nodiscard]] const_iterator begin() const noexcept { return {this, 0}; }
  [[nodiscard]] const_iterator end() const noexcept { return {this, size()}; }

  /// Costs what a read does, or a copy of the array if another version is being viewed.
  [[nodiscard]] trailer_view<T> view() const {
    trailer_view<T> result;
    result.version_ = *this;
    result.array_.node() = engine_.pin();
    return result;
  }

  /// A builder with copies of the elements. O(n).
  [[nodiscard]] trailer_array_builder<T> thaw() const { return trailer_array_builder<T>(view()); }

  /// With `value` at `index`. Any version can be written, any number of times. O(1), unless the
  /// type of `value` can lead back to this array by a handle: then it is searched, and if it does
  /// lead here or to a younger family, the result is a copy that begins a new family.
  [[nodiscard, FIRN_DETAIL_INLINE]] trailer_array set(size_type index, T value) const& {
    detail::require_below("set()", index, size());
    return trailer_array(engine_.with(index, detail::require_frozen(value)));
  }
  [[nodiscard, FIRN_DETAIL_INLINE]] trailer_array set(size_type index, T value) && {
    detail::require_below("set()", index, size());
    engine_.overwrite(index, detail::require_frozen(value));
    return std::move(*this);
  }

  /// With each `{index, value}` of `writes`, in order. O(1) a write.
  template <detail::range_of<std::pair<size_type, T>> Writes =
                std::initializer_list<std::pair<size_type, T>>>
  [[nodiscard]] trailer_array set(Writes&& writes) const {
    trailer_array result = *this;
    for (auto&& each : writes) {
      auto [index, value] = std::pair<size_type, T>(std::forward<decltype(each)>(each));
      result = result.set(index, std::move(value));
    }
    return result;
  }

  /// With `f(element)` at `index`.
  template <detail::updater<T> F>
  [[nodiscard]] trailer_array update(size_type index, F f) const& {
    const T old = get(index);
    return set(index, std::invoke(f, old));
  }
  template <detail::updater<T> F>
  [[nodiscard]] trailer_array update(size_type index, F f) && {
    const T old = get(index);
    return std::move(*this).set(index, std::invoke(f, old));
  }

  /// With the element at `index` as `f(T&)` leaves a copy of it. See `update_in`.
  template <detail::modifier<T> F>
  [[nodiscard]] trailer_array modify(size_type index, F f) const& {
    return trailer_array(*this).modify(index, std::move(f));
  }
  template <detail::modifier<T> F>
  [[nodiscard]] trailer_array modify(size_type index, F f) && {
    detail::require_below("modify()", index, size());
    engine_.modify(index, detail::modifying(f));
    return std::move(*this);
  }

  // These four concern the whole family.

  /// Frees every value that no live version can read. Linear in the deltas.
  trailer_report collect() const {  // NOLINT(modernize-use-nodiscard)
    return locked([](typename engine::session& session, detail::family& /*home*/) {
      const detail::collected freed = session.collect();
      return trailer_report{freed.values, freed.masters};
    });
  }

  [[nodiscard]] trailer_stats stats() const noexcept {
    return locked([](auto& /*session*/, const detail::family& home) {
      return trailer_stats{home.deltas, home.masters_in_use, home.live.load(), home.reroot_steps};
    });
  }

  [[nodiscard]] trailer_options options() const noexcept {
    return locked([](auto& /*session*/, const detail::family& home) {
      return trailer_options{home.automatic, home.splitting};
    });
  }

  void set_options(trailer_options chosen) const noexcept {
    locked([chosen](auto& /*session*/, detail::family& home) {
      home.automatic = chosen.collect_automatically;
      home.splitting = chosen.split;
    });
  }

  /// Whether both are the same version. O(1).
  [[nodiscard]] bool identical_to(const trailer_array& other) const noexcept {
    return engine_.handle().node == other.engine_.handle().node;
  }

  /// Calls `report(index, before, after)`, in order, where `other` differs, with pointers to the
  /// two values; null past the end of the shorter. Stops if `report` returns `false`. Within a
  /// family it costs a read and the path between the two, unless they have been split apart;
  /// otherwise O(n).
  template <std::invocable<size_type, const T*, const T*> F>
  void diff_to(const trailer_array& other, F&& report) const {
    const auto compare = [&](size_type index, const T* a, const T* b) {
      return (a != nullptr && b != nullptr && detail::equals(*a, *b)) ||
             detail::visit_and_continue(report, index, a, b);
    };
    if (const auto suspects = engine_.suspects(other.engine_)) {
      std::ranges::all_of(*suspects, [&](const auto& each) {
        return compare(each.index, std::addressof(each.before), std::addressof(each.after));
      });
      return;
    }
    const trailer_view<T> a = view();
    const trailer_view<T> b = other.view();
    for (size_type i = 0; i < std::max(size(), other.size()); ++i) {
      if (!compare(i, i < size() ? a.begin() + i : nullptr,
                   i < other.size() ? b.begin() + i : nullptr)) {
        return;
      }
    }
  }

  friend bool operator==(const trailer_array& a, const trailer_array& b) {
    bool equal = a.size() == b.size();
    if (equal) a.diff_to(b, [&](size_type, const T*, const T*) { return equal = false; });
    return equal;
  }

  template <class State>
  friend State AbslHashValue(State state, const trailer_array& array) {
    for (const T& each : array.view()) state = State::combine(std::move(state), each);
    return State::combine(std::move(state), array.size());
  }

  /// Prints as `[1, 2, 3]`.
  template <class Char, class Traits>
  friend std::basic_ostream<Char, Traits>& operator<<(std::basic_ostream<Char, Traits>& out,
                                                      const trailer_array& array)
    requires requires(const T& each) { out << each; }
  {
    return detail::print_range(out, "[]", array.view(), [&](const T& each) { out << each; });
  }

 private:
  friend struct detail::access;

  explicit trailer_array(engine contents) noexcept : engine_(std::move(contents)) {}

  template <class R>
  static engine engine_from(R&& values) {
    auto array = detail::flat_array<T>::from(detail::editing<false>(), std::forward<R>(values));
    return engine(std::move(array.node()));
  }

  /// An empty array has no family, and gives a default result.
  template <class F>
  auto locked(F f) const {
    using session = typename engine::session;
    detail::family* home = engine_.handle().home;
    if (home == nullptr) return std::invoke_result_t<F, session&, detail::family&>();
    session held(*home);
    return f(held, *home);
  }

  engine engine_;
};

template <std::ranges::input_range R>
explicit trailer_array(R&&) -> trailer_array<std::ranges::range_value_t<R>>;

/// Writes the family's tree of versions as Graphviz DOT. A delta shows its index. Versions without
/// an outside handle are dashed, and `array` itself is bold.
template <class T>
void write_dot(std::ostream& out, const trailer_array<T>& array) {
  detail::write_family_as_dot(out, detail::access::engine_of(array).handle());
}

template <class T>
inline constexpr detail::shape detail::own_shape<trailer_array<T>> = detail::shape::trailer;

}  // namespace firn

template <class T>
struct std::hash<firn::trailer_array<T>> : firn::detail::hash_by_abseil {};

#include <firn/trailer_array_builder.h>  // Each type makes the other.

#endif  // FIRN_TRAILER_ARRAY_H_
