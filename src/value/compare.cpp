// Equality and hashing. Two cyclic values are equal unless some path leads to a difference, so a
// pair of links that comes round again is taken to be equal.

#include <firn/collections/nodes/hashing.h>
#include <firn/value.h>

#include <map>

#include "internals.h"

namespace firn {
namespace detail {
namespace {

using tag = value_access::tag;

std::pair<header*, header*> nodes_of(const value& a, const value& b) noexcept {
  return {value_access::node(a), value_access::node(b)};
}

bool same_number(const value& a, const value& b) noexcept {
  if (a.type() == value_type::real && b.type() == value_type::real) {
    return nearest_double(a) == nearest_double(b);
  }
  // One is an integer, so at least one of its two forms exists.
  return exact_signed(a) == exact_signed(b) && exact_unsigned(a) == exact_unsigned(b);
}

/// Looks only so deep, which a cycle cannot tell from its unrolling.
class hasher {
 public:
  std::size_t operator()(const value& self, int depth) {
    if (self.is_number()) return detail::hash_of_values(nearest_double(self));
    if (self.is_string()) return hash_of_text(self.text());
    if (!self.is_link() || self.size() == 0) return of_contents(self, depth);
    const std::pair target(value_access::bits(value_access::resolved(self)), depth);
    if (const auto known = targets_.find(target); known != targets_.end()) return known->second;
    return targets_.emplace(target, of_contents(self, depth)).first->second;
  }

 private:
  std::size_t of_contents(const value& self, int depth) {
    std::size_t hash =
        detail::hash_of_values(self.type(), self.size(), self.is_bool() && self == true);
    if (depth == 0) return hash;
    for (const value& each : self.elements())
      hash = detail::hash_of_values(hash, (*this)(each, depth - 1));
    for (const auto& [key, each] : self.members())
      hash = detail::hash_of_values(hash, key, (*this)(each, depth - 1));
    return hash;
  }

  std::map<std::pair<std::uint64_t, int>, std::size_t> targets_;  // Many links may share one.
};

}  // namespace

bool comparison::equal(const value& a, const value& b) {
  if (!a.is_link() || !b.is_link() || a.size() == 0 || b.size() == 0) return search(a, b);
  const value& x = value_access::resolved(a);
  const value& y = value_access::resolved(b);
  const node_pair targets = nodes_of(x, y);
  if (unequal_.contains(targets)) return false;
  if (assume(x, y) && !search(x, y)) {
    unequal_.insert(targets);
    return false;
  }
  return search(a, b);
}

/// Returns false if two containers or links were assumed to be equal already.
bool comparison::assume(const value& a, const value& b) {
  if (value_access::tag_of(a) < tag::array || value_access::tag_of(b) < tag::array) return true;
  if (!assumed_.insert(nodes_of(a, b)).second) return false;
  unproven_.push_back(nodes_of(a, b));
  return true;
}

bool comparison::search(const value& a, const value& b) {
  work_.clear();
  bool same = step(a, b);
  while (same && !work_.empty()) {
    const auto [x, y] = work_.back();
    work_.pop_back();
    same = step(*x, *y);
  }
  if (!same) {
    for (const node_pair& each : unproven_) assumed_.erase(each);
  }
  unproven_.clear();
  return same;
}

bool comparison::step(const value& a, const value& b) {
  if (a.identical_to(b)) return true;
  if (a.type() != b.type()) return !strict_ && a.is_number() && b.is_number() && same_number(a, b);
  if (a.is_link() || b.is_link()) {
    if (strict_ && a.is_link() != b.is_link()) return false;
    if (strict_ && assume(a, b)) work_.emplace_back(&a.link_source(), &b.link_source());
    const value& x = value_access::resolved(a);
    const value& y = value_access::resolved(b);
    if (assume(x, y)) work_.emplace_back(&x, &y);
    return true;
  }
  if (a.is_string()) return a.text() == b.text();
  if (a.is_number()) return !strict_ && same_number(a, b);
  if (a.is_bool() || a.size() != b.size()) return false;

  const auto later = [this](const value& x, const value& y) {
    if (!x.identical_to(y)) work_.emplace_back(&x, &y);
    return true;
  };
  if (a.is_array())
    return std::ranges::equal(value_access::elements(a), value_access::elements(b), later);
  return access::engine_of(value_access::members(a))
      .for_each_pair(access::engine_of(value_access::members(b)),
                     [&](const auto* x, const auto* y) {
                       return x != nullptr && y != nullptr && later(x->second, y->second);
                     });
}

bool value_access::written_alike(const value& a, const value& b) {
  return comparison(true).equal(a, b);
}

}  // namespace detail

bool operator==(const value& a, const value& b) { return detail::comparison(false).equal(a, b); }

std::size_t value::hash() const { return detail::hasher()(*this, 4); }

}  // namespace firn
