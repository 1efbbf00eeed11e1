// Opens stops depth first, each one's in the order in which it added them.
//
// `trail_` is the way from the root to the stop that is open. A pair of objects has differed if
// anything was reported between entering it and leaving it.

#include <firn/gc/object/errors.h>
#include <firn/src/state/change_walk.h>

#include <algorithm>
#include <boost/container_hash/hash.hpp>
#include <boost/unordered/unordered_flat_map.hpp>
#include <tuple>

namespace firn::detail {

struct change_walk::memory {
  using pair = std::tuple<const std::byte*, const std::byte*, type_token>;

  struct visit {
    pair objects;
    std::size_t depth;
    std::size_t earlier_reports;
  };

  boost::unordered_flat_map<pair, bool> differed;  // False too while the visit is open.
  std::vector<visit> open;
};

bool change_walk::run(const stop& root, std::span<const class_code> named, visitor visit) {
  memory seen;
  change_walk walk(visit, named, seen);
  walk.add(root);
  while (!walk.waiting_.empty() && !walk.stopped_) {
    const stop next = walk.waiting_.back();
    walk.waiting_.pop_back();
    for (; !seen.open.empty() && seen.open.back().depth >= next.depth; seen.open.pop_back()) {
      seen.differed[seen.open.back().objects] = walk.reports_ != seen.open.back().earlier_reports;
    }
    walk.trail_.resize(next.depth);
    walk.trail_.push_back(next);

    const auto older = static_cast<std::ptrdiff_t>(walk.waiting_.size());
    if (next.met == meeting::only_here || walk.enter_once()) next.open(walk, next);
    std::reverse(walk.waiting_.begin() + older, walk.waiting_.end());
  }
  return !walk.stopped_;
}

void change_walk::add(const stop& below) {
  waiting_.push_back(below);
  waiting_.back().depth = trail_.size();
}

void change_walk::report(any_view before, any_view after) {
  if (before.type || after.type) trail_.push_back({before, after});
  ++reports_;
  stopped_ = !visit_(trail_);
}

const class_code* change_walk::class_of(const whole_object& a, const whole_object& b) const {
  if (!a || !b) return nullptr;
  const auto named =
      std::ranges::find_if(named_, [&](const class_code& code) { return a.is(code); });
  const class_code* code = named != named_.end() ? &*named : a.find(service::changes);
  if (code == nullptr && a.find(service::naming) != nullptr) {
    warn_once("changes() cannot look inside a " + a.class_name() +
              ". Include <firn/changes.h> in the file that has its FIRN_CLASS.");
  }
  return code != nullptr && b.is(*code) ? code : nullptr;
}

void change_walk::open_whole(const whole_object& a, const whole_object& b, meeting met) {
  const class_code* code = class_of(a, b);
  if (code == nullptr) return report();
  add({{code->type, a.address}, {code->type, b.address}, code->changes->open, met});
}

bool change_walk::enter_once() {
  const stop& here = trail_.back();
  if (here.before.address == here.after.address) return false;
  const memory::pair objects(here.before.address, here.after.address, here.before.type);
  const auto [entry, is_new] = seen_.differed.emplace(objects, false);
  if (is_new && here.met != meeting::on_cycle)
    seen_.open.push_back({objects, here.depth, reports_});
  if (!is_new && entry->second) report();
  return is_new;
}

}  // namespace firn::detail
