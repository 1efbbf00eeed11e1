/// \file
/// `atom<H>`: the place where threads find the current version of something frozen.

#ifndef FIRN_ATOM_H_
#define FIRN_ATOM_H_

#include <firn/collections/nodes/common.h>
#include <firn/collections/nodes/modify.h>
#include <firn/frozen.h>
#include <firn/gc/lifetime/create.h>
#include <firn/gc/sharing/guards.h>
#include <firn/subscription.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <concepts>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <utility>

namespace firn {
namespace detail {

template <class H>
concept frozen_value = element<H> && std::copy_constructible<H>;

/// A handle or a collection: it is deeply frozen by its type, and has an identity.
template <class H>
concept frozen_handle = is_instance<H, frozen> || frozen_collection<H>;

/// Its default value can be made at any later time, without fail.
template <class H>
concept has_idle_default =
    std::default_initializable<H> &&
    (std::is_nothrow_default_constructible_v<H> || (frozen_handle<H> && !firn_box<H>));

template <class H>
class atom_cell : public cell_head {
 public:
  atom_cell() = default;
  explicit atom_cell(H&& held) : value(std::move(held)) {}

  static edge<void> make(H&& held) {
    if constexpr (!frozen_handle<H>) require_frozen(held);
    return edge<void>::adopt(create_frozen<atom_cell>(std::move(held)));
  }

  /// Null stands for a default value, so that an atom can be a constant-initialised global.
  static const atom_cell& of(header* cell) noexcept {
    if constexpr (has_idle_default<H>) {
      if (cell == nullptr) [[unlikely]]
        return lasting_default<atom_cell>();
    }
    return *cell->payload<atom_cell>();
  }

  H value = H();
};

template <class Select, class H>
using selected = std::invoke_result_t<Select&, const H&>;

template <class F, class Part>
concept change_callback =
    std::invocable<F&, const Part&, const Part&> || std::invocable<F&, const Part&>;

template <class H, class Select, class Callback>
class selecting_subscriber final : public subscriber {
 public:
  selecting_subscriber(Select select, Callback callback)
      : select_(std::move(select)), callback_(std::move(callback)) {}

  void notify(header* old_cell, header* new_cell) override {
    const auto& before = std::invoke(select_, atom_cell<H>::of(old_cell).value);
    const auto& after = std::invoke(select_, atom_cell<H>::of(new_cell).value);
    if (same<evidence::equality>(before, after)) return;
    if constexpr (std::invocable<Callback&, decltype(before), decltype(after)>) {
      std::invoke(callback_, before, after);
    } else {
      std::invoke(callback_, after);
    }
  }

 private:
  [[no_unique_address]] Select select_;
  [[no_unique_address]] Callback callback_;
};

}  // namespace detail

/// Holds a deeply frozen value, and a version number that each store raises by one. The value may
/// be a handle, a collection, or a struct of whatever those can hold. One that reaches a mutable
/// object is refused with `frozen_error`. A replaced value is released as soon as its last guard
/// goes.
///
/// Threads: all members may be called at once. Readers take no lock, and never delay a writer.
template <detail::frozen_value H>
class atom {
  using cell = detail::atom_cell<H>;

 public:
  using value_type = H;

  /// Keeps one value alive, without counting it. Guards nest, move, and may outlive the atom.
  class [[nodiscard]] guard {
   public:
    /// The value. For a handle or a box, `->` goes on to the `T`.
    const H& operator*() const noexcept { return cell::of(hold_.cell()).value; }
    const auto* operator->() const noexcept { return arrow(**this); }
    [[nodiscard]] std::uint64_t version() const noexcept { return cell::of(hold_.cell()).version; }

   private:
    friend atom;
    explicit guard(const atom& source) : hold_(source.current_) {}

    detail::header* refresh(const atom& source) noexcept { return hold_.refresh(source.current_); }

    detail::cell_guard hold_;
  };

  /// A cache for one thread, which costs a load and a compare until the atom changes. It keeps the
  /// value that it last gave alive, and references to that end at its next use. The atom must
  /// outlive its last use.
  class reader {
   public:
    explicit reader(const atom& source) : source_(&source) { refresh(); }

    const H& operator*() { return latest().value; }
    const auto* operator->() { return arrow(latest().value); }
    [[nodiscard]] std::uint64_t version() { return latest().version; }

   private:
    const cell& latest() {
      // Relaxed: only a cell that has been synchronised with, and is held, is read.
      if (source_->current_.load(std::memory_order_relaxed) != held_.target()) [[unlikely]]
        refresh();
      return *cached_;
    }

    [[FIRN_DETAIL_NOINLINE]] void refresh() {
      const detail::cell_guard now(source_->current_);
      cached_ = &cell::of(now.cell());
      held_ = detail::edge<void>::share(now.cell());
    }

    const atom* source_;
    detail::edge<void> held_;
    const cell* cached_ = nullptr;
  };

  /// Holds `H()`, as version 0. Allocates nothing, unless making that could throw.
  constexpr atom() noexcept
    requires detail::has_idle_default<H>
  = default;
  atom()
    requires(std::default_initializable<H> && !detail::has_idle_default<H>)
      : atom(H()) {}
  explicit atom(H first) : current_(cell::make(std::move(first)).take()) {}
  atom(const atom&) = delete;
  atom& operator=(const atom&) = delete;
  ~atom() {
    if (detail::header* last = current_.exchange(nullptr)) detail::retire_cell(last);
    if (detail::audience* listeners = audience_.load()) listeners->close();
  }

  /// Writes to no memory that other readers use.
  guard read() const { return guard(*this); }

  /// A handle of your own, which costs a shared count.
  [[nodiscard]] H load() const { return *read(); }
  [[nodiscard]] std::uint64_t version() const { return read().version(); }

  /// Publishes `value`, whatever is there. A reader that holds a guard keeps the old one.
  void store(H value) {
    offer next(std::move(value));
    while (!try_replace(read(), next)) {
    }
  }

  /// Returns the previous value.
  H exchange(H value) {
    for (offer next(std::move(value));;) {
      guard seen = read();
      H previous = *seen;
      if (try_replace(std::move(seen), next)) return previous;
    }
  }

  /// Stores `desired` if the value is identical to `expected`, and otherwise loads it into that. A
  /// value that is no handle or collection has no identity, and is compared member by member.
  bool compare_exchange(H& expected, H desired) {
    for (offer next(std::move(desired));;) {
      guard seen = read();
      if (!is_same(*seen, expected)) {
        expected = *seen;
        return false;
      }
      if (try_replace(std::move(seen), next)) return true;
    }
  }

  /// Stores `f(value)`, and calls `f` again if another thread got in first. `f` may give up by
  /// returning `std::nullopt`. Returns what was stored, if anything.
  template <std::invocable<const H&> F>
    requires std::convertible_to<std::invoke_result_t<F&, const H&>, std::optional<H>>
  std::optional<H> update(F f) {
    while (true) {
      guard seen = read();
      std::optional<H> wanted = std::invoke(f, *seen);
      if (!wanted) return wanted;
      if (offer next{H(*wanted)}; try_replace(std::move(seen), next)) return wanted;
    }
  }

  /// Waits until the version is no longer `known`. Returns false if the time runs out first.
  template <class Rep, class Period>
  [[nodiscard]] bool wait_for_change(std::uint64_t known,
                                     std::chrono::duration<Rep, Period> timeout) const {
    using clock = std::chrono::steady_clock;
    const std::chrono::duration<double> seconds = timeout;
    const std::chrono::duration<double> forever = std::chrono::years(100);
    const clock::time_point deadline =
        clock::now() + std::chrono::ceil<clock::duration>(std::clamp(seconds, -forever, forever));
    // While this guard holds the cell, its address cannot come back as another's.
    const guard seen = read();
    if (seen.version() != known) return true;
    const waiter present(waiters_);
    return detail::wait_until_changed([&] { return current_.load() != seen.hold_.cell(); },
                                      deadline);
  }

  /// From now on, calls `callback(before, after)`, or `callback(after)`, whenever a store changes
  /// what `select(value)` gives. `select` may be a pointer to a member. Parts are compared member
  /// by member, skipping what they share, and handles by identity.
  ///
  /// The callbacks of one atom run one at a time, in order of version, under no lock, on a thread
  /// that stores. A store returns after its callbacks, unless another is running already: that
  /// one's thread then calls them next. A callback may store, subscribe and unsubscribe. If one
  /// throws, the others still run, the store stands, and the exception leaves the store that
  /// called.
  ///
  /// Once 1,024 versions wait, stores wait too. If no callback ends for a quarter of a second
  /// then, the oldest versions are passed over; `before` is still the last part that was seen.
  template <std::invocable<const H&> Select, std::move_constructible Callback>
    requires detail::change_callback<Callback, std::remove_cvref_t<detail::selected<Select, H>>>
  subscription subscribe(Select select, Callback callback) const {
    auto added = std::make_unique<detail::selecting_subscriber<H, Select, Callback>>(
        std::move(select), std::move(callback));
    detail::audience& listeners = detail::audience::of(audience_);
    guard now = read();  // The last step that can fail.
    listeners.expect(1);
    while (!listeners.try_add(*added, now.refresh(*this))) {
    }
    return detail::access::construct<subscription>(added.release());
  }

  /// The same for the whole value.
  template <detail::change_callback<H> Callback>
  subscription subscribe(Callback callback) const {
    return subscribe(std::identity(), std::move(callback));
  }

 private:
  /// A cell that is not yet current.
  struct offer {
    explicit offer(H&& value) : made(cell::make(std::move(value))) {}
    detail::edge<void> made;
  };

  /// Sequentially consistent, as is the exchange of `current_`: a writer sees this, or is seen.
  struct waiter {
    explicit waiter(std::atomic<std::size_t>& all) noexcept : count(all) { ++count; }
    waiter(const waiter&) = delete;
    waiter& operator=(const waiter&) = delete;
    ~waiter() { --count; }
    std::atomic<std::size_t>& count;
  };

  static const auto* arrow(const H& value) {
    if constexpr (detail::handle<H> || detail::firn_box<H>) {
      return value.operator->();
    } else {
      return std::addressof(value);
    }
  }

  static bool is_same(const H& a, const H& b) {
    if constexpr (detail::frozen_collection<H>) {
      return a.identical_to(b);
    } else {
      return detail::same<detail::evidence::declared>(a, b);
    }
  }

  [[nodiscard]] bool has_subscribers() const noexcept {
    const detail::audience* listeners = audience_.load();
    return listeners != nullptr && listeners->is_listening();
  }

  bool try_replace(guard&& seen, offer& next) {
    detail::header* old = seen.hold_.cell();
    detail::header* const made = next.made.target();
    detail::edge<void> announced;
    {
      guard own = std::move(seen);  // Gone before the old cell is retired.
      const std::uint64_t version = own.version() + 1;
      made->payload<cell>()->version = version;
      // Once it is current, another writer may free it.
      if (has_subscribers()) [[unlikely]]
        announced = next.made;
      if (!current_.compare_exchange_strong(old, made)) return false;
      static_cast<void>(next.made.take());
      if (waiters_.load() != 0) detail::announce_change();
      if (announced.target() != nullptr || has_subscribers()) [[unlikely]]
        return announce(std::move(own), old, version, std::move(announced)), true;
    }
    if (old != nullptr) detail::retire_cell(old);
    return true;
  }

  /// `made` is null if the first subscriber came during the store.
  [[FIRN_DETAIL_NOINLINE]] void announce(guard&& seen, detail::header* old, std::uint64_t version,
                                         detail::edge<void> made) {
    {
      guard own = std::move(seen);
      if (made.target() == nullptr && cell::of(own.refresh(*this)).version == version)
        made = detail::edge<void>::share(own.hold_.cell());
    }
    if (old != nullptr) detail::retire_cell(old);
    audience_.load()->publish(version, std::move(made));
  }

  std::atomic<detail::header*> current_ = nullptr;
  mutable std::atomic<std::size_t> waiters_ = 0;
  mutable std::atomic<detail::audience*> audience_ = nullptr;
};

template <class H>
inline constexpr bool detail::changes_when_const<atom<H>> = true;

}  // namespace firn

#endif  // FIRN_ATOM_H_
