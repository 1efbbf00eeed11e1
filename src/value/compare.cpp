// Equality and hashing. Two cyclic values are equal unless some path leads to a difference, so a
// pair of links that comes round again is taken to be equal.

#include <firn/value.h>

#include "internals.h"

namespace firn {
namespace detail {
namespace {

using tag = value_access::tag;

bool same_number(const value& a, const value& b) noexcept {
  if (a.type() == value_type::real && b.type() == value_type::real) {
    return nearest_double(a) == nearest_double(b);
  }
  // One is an integer, so at least one of its two forms exists.
  return exact_signed(a) == exact_signed(b) && exact_unsigned(a) == exact_unsigned(b);
}

/// Looks only so deep, which a cycle cannot tell from its unrolling.
std::size_t hash_to_depth(const value& self, int depth) {
  if (self.is_number()) return absl::HashOf(nearest_double(self));
  if (self.is_string()) return absl::HashOf(self.text());
  std::size_t hash = absl::HashOf(self.type(), self.size(), self.is_bool() && self == true);
  if (depth == 0) return hash;
  for (const value& each : self.elements())
    hash = absl::HashOf(hash, hash_to_depth(each, depth - 1));
  for (const auto& [key, each] : self.members()) {
    hash = absl::HashOf(hash, key, hash_to_depth(each, depth - 1));
  }
  return hash;
}

}  // namespace

bool comparison::equal(const value& a, const value& b) {
  work_.clear();
  bool same = step(a, b);
  while (same && !work_.empty()) {
    const auto [x, y] = work_.back();
    work_.pop_back();
    same = step(*x, *y);
  }
  if (!same) {
    for (const link_pair& each : unproven_) assumed_.erase(each);
  }
  unproven_.clear();
  return same;
}

bool comparison::step(const value& a, const value& b) {
  if (a.identical_to(b)) return true;
  if (a.type() != b.type()) return !strict_ && a.is_number() && b.is_number() && same_number(a, b);
  if (a.is_link() || b.is_link()) {
    if (strict_ && a.is_link() != b.is_link()) return false;
    if (value_access::tag_of(a) >= tag::array && value_access::tag_of(b) >= tag::array) {
      const link_pair both = {value_access::node(a), value_access::node(b)};
      if (!assumed_.insert(both).second) return true;
      unproven_.push_back(both);
    }
    if (strict_) work_.emplace_back(&a.link_source(), &b.link_source());
    work_.emplace_back(&value_access::resolved(a), &value_access::resolved(b));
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

}  // namespace detail

bool operator==(const value& a, const value& b) { return detail::comparison(false).equal(a, b); }

std::size_t value::hash() const { return detail::hash_to_depth(*this, 4); }

}  // namespace firn
