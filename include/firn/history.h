/// \file
/// `history<C>`: numbered versions of a frozen collection, with tags, undo and pruning.

#ifndef FIRN_HISTORY_H_
#define FIRN_HISTORY_H_

#include <firn/collections/nodes/common.h>
#include <firn/gc/describe/parts.h>
#include <firn/gc/object/errors.h>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <new>
#include <optional>
#include <ranges>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace firn {
namespace detail::saving {
template <class C>
struct history_converter;
}  // namespace detail::saving

/// Versions are numbered from 0, and a number is never used twice.
using version_number = std::uint64_t;

/// The versions that `history::prune` keeps: any that one of these picks, and the current one.
struct retention {
  std::size_t last = 0;      ///< This many of the newest.
  version_number every = 0;  ///< Those whose number is a multiple of this.
  bool tagged = true;        ///< Those that have a tag.
  /// What that many calls of `undo` would pass through, and, unless this is 0, all that `redo`
  /// would.
  std::size_t undo_steps = 0;
};

/// The versions of a value that is cheap to copy, one of which is current. Only pruning loses any:
/// a commit after an undo begins a branch. Look-ups are O(log n), and throw `std::out_of_range` for
/// a number or tag that is not there. A member that throws changes nothing.
///
/// Threads: as a standard container. The versions themselves may go to any thread.
template <std::copy_constructible C>
class history {
 public:
  /// `first` becomes version 0.
  explicit history(C first = C()) { versions_.emplace(0, record{std::move(first), std::nullopt}); }

  /// A history that has been moved from has only version 0, which is `C()`; or no version, if there
  /// is no such value.
  history(history&& other) noexcept { swap_with(other); }
  history& operator=(history&& other) noexcept {
    history(std::move(other)).swap_with(*this);
    return *this;
  }
  history(const history&) = default;
  history& operator=(const history&) = default;
  ~history() = default;

  [[nodiscard]] std::size_t size() const noexcept { return all().size(); }
  [[nodiscard]] const C& current() const { return at(current_); }
  [[nodiscard]] version_number current_number() const noexcept { return current_; }

  /// A view of the numbers, rising.
  [[nodiscard]] auto numbers() const noexcept { return std::views::keys(all()); }

  [[nodiscard]] bool contains(version_number number) const { return all().contains(number); }
  [[nodiscard]] bool contains(std::string_view tag) const { return tags_.contains(tag); }

  [[nodiscard]] const C& at(version_number number) const { return record_of(number).value; }
  [[nodiscard]] const C& at(std::string_view tag) const { return at(number_of(tag)); }

  [[nodiscard]] version_number number_of(std::string_view tag) const {
    const auto found = tags_.find(tag);
    if (found == tags_.end()) fail("no tag \"" + std::string(tag) + '"');
    return found->second;
  }

  /// Adds a version after the current one, and makes it current.
  version_number commit(C value) {
    if (versions_.empty()) versions_ = version_map(all());
    const auto parent = versions_.empty() ? std::nullopt : std::optional(current_);
    versions_.emplace_hint(versions_.end(), next_, record{std::move(value), parent});
    undone_.clear();
    return current_ = next_++;
  }

  version_number commit(C value, std::string tag) {
    tag_map added = {{std::move(tag), next_}};
    commit(std::move(value));
    tags_.erase(added.begin()->first);
    tags_.merge(added);
    return current_;
  }

  /// A version may have many tags. One that is in use moves.
  void tag(version_number number, std::string tag) {
    record_of(number);
    tags_.insert_or_assign(std::move(tag), number);
  }

  /// Returns whether there was such a tag.
  bool untag(std::string_view tag) {
    const auto found = tags_.find(tag);
    return found != tags_.end() && (tags_.erase(found), true);
  }

  /// Goes to the nearest version that the current one came from. False if there is none.
  bool undo() {
    if (versions_.empty()) return false;
    const std::optional<version_number> parent = record_of(current_).parent;
    if (!parent) return false;
    undone_.push_back(current_);
    current_ = *parent;
    return true;
  }

  /// Takes back the last `undo`, if there has been no commit or checkout since.
  bool redo() noexcept {
    if (undone_.empty()) return false;
    current_ = undone_.back();
    undone_.pop_back();
    return true;
  }

  /// Makes this version current, and leaves nothing to `redo`. Throws `std::out_of_range` if there
  /// is no such version.
  void checkout(version_number number) {
    record_of(number);
    undone_.clear();
    current_ = number;
  }
  void checkout(std::string_view tag) { checkout(number_of(tag)); }

  /// Drops the versions that `keep` does not pick, with their tags, and returns how many. If they
  /// are trailer arrays, it then collects the families of those that are left.
  std::size_t prune(retention keep) {
    std::set<version_number> picked;
    if (keep.tagged) {
      for (const auto& each : tags_) picked.insert(each.second);
    }
    if (keep.undo_steps != 0 && !versions_.empty()) {
      picked.insert(undone_.begin(), undone_.end());
      auto step = record_of(current_).parent;
      for (std::size_t i = 0; step && i < keep.undo_steps; ++i, step = record_of(*step).parent) {
        picked.insert(*step);
      }
    }
    std::size_t newer = size();
    return prune_if([&](version_number number, const C& /*value*/) {
      const bool recent = newer-- <= keep.last;
      return !recent && !(keep.every != 0 && number % keep.every == 0) && !picked.contains(number);
    });
  }

  /// The same for the versions that `unwanted` picks, tagged or not. It is asked in order of
  /// number.
  template <std::predicate<version_number, const C&> Predicate>
  std::size_t prune_if(Predicate unwanted) {
    std::map<version_number, std::optional<version_number>> dropped;  // To its nearest survivor.
    const auto survivor = [&](std::optional<version_number> number) {
      const auto found = number ? dropped.find(*number) : dropped.end();
      return found != dropped.end() ? found->second : number;
    };
    for (const auto& [number, each] : versions_) {
      if (std::invoke(unwanted, number, each.value) && number != current_) {
        dropped.emplace_hint(dropped.end(), number, survivor(each.parent));
      }
    }
    const std::vector<const C*> families = one_of_each_family(dropped);

    for (const auto& each : dropped) versions_.erase(each.first);
    for (auto& each : versions_) each.second.parent = survivor(each.second.parent);
    std::erase_if(tags_, [&](const auto& each) { return dropped.contains(each.second); });
    std::erase_if(undone_, [&](version_number number) { return dropped.contains(number); });
    if constexpr (is_trailer) {
      // If memory runs out, a later collection will do.
      detail::attempt<std::bad_alloc>([&] {
        for (const C* each : families) each->collect();
      });
    }
    return dropped.size();
  }

 private:
  friend detail::saving::history_converter<C>;

  explicit history(detail::from_engine /*tag*/) noexcept {}

  static constexpr bool is_trailer = detail::own<C, detail::shape::trailer>;

  using tag_map = std::map<std::string, version_number, std::less<>>;

  struct record {
    C value;
    std::optional<version_number> parent;
  };

  using version_map = std::map<version_number, record>;

  struct blank {
    blank() {
      if constexpr (std::default_initializable<C>) versions.emplace(0, record{C(), std::nullopt});
    }
    version_map versions;
  };

  [[nodiscard]] const version_map& all() const noexcept {
    return versions_.empty() ? detail::lasting_default<blank>().versions : versions_;
  }

  void swap_with(history& other) noexcept {
    versions_.swap(other.versions_);
    tags_.swap(other.tags_);
    undone_.swap(other.undone_);
    std::swap(current_, other.current_);
    std::swap(next_, other.next_);
  }

  [[noreturn]] static void fail(const std::string& what) {
    detail::throw_out_of_range(("firn: the history has " + what).c_str());
  }

  const record& record_of(version_number number) const {  // NOLINT(modernize-use-nodiscard)
    const auto found = all().find(number);
    if (found == all().end()) fail("no version " + std::to_string(number));
    return found->second;
  }

  [[nodiscard]] std::vector<const C*> one_of_each_family(const auto& dropped) const {
    std::vector<const C*> chosen;
    if constexpr (is_trailer) {
      std::set<decltype(detail::access::engine_of(current()).handle().home)> seen;
      for (const auto& [number, each] : versions_) {
        if (dropped.contains(number)) continue;
        if (seen.insert(detail::access::engine_of(each.value).handle().home).second) {
          chosen.push_back(std::addressof(each.value));
        }
      }
    }
    return chosen;
  }

  version_map versions_;  // Empty only after a move.
  tag_map tags_;
  std::vector<version_number> undone_;
  version_number current_ = 0;
  version_number next_ = 1;

  FIRN_DETAIL_FIELDS(versions_);
};

}  // namespace firn

#endif  // FIRN_HISTORY_H_
