// Equality and hashing. Two cyclic values are equal unless some path leads to a difference, so a
// pair that comes round again is taken to be equal. Pairs that rest on each other in that way get
// their verdict together, as in Tarjan's search for components. When a difference turns up, every
// pair without a verdict leads to it.

#include <firn/collections/nodes/hashing.h>
#include <firn/src/value/internals.h>
#include <firn/value.h>

namespace firn {

using detail::value_access;

namespace detail {
namespace {

using tag = value_access::tag;

bool same_number(const value& a, const value& b) noexcept {
  if (is_long_integer(a) && is_long_integer(b))
    return value_access::characters(a) == value_access::characters(b);
  if (a.type() == value_type::real && b.type() == value_type::real) {
    return nearest_double(a) == nearest_double(b);
  }
  // One is an integer, so at least one of its two forms exists.
  return exact_signed(a) == exact_signed(b) && exact_unsigned(a) == exact_unsigned(b);
}

/// Looks only so deep, which a cycle cannot tell from its unrolling.
class hasher {
 public:
  static constexpr int top = 4;

  std::size_t operator()(const value& self, int depth) {
    if (self.is_number()) return detail::hash_of_values(nearest_double(self));
    if (self.is_string()) return of_text(self);
    if (depth == 0 || self.size() == 0) return of_contents(self, 0);
    const std::pair target(identity_of(value_access::resolved(self)), depth);
    if (const auto known = targets_.find(target); known != targets_.end()) return known->second;
    return targets_.emplace(target, of_contents(self, depth)).first->second;
  }

 private:
  static constexpr std::size_t long_text = 256;
  // Merge keys can make n objects of n members each from a text of n lines.
  static constexpr std::size_t most_inner_members = 256;

  std::size_t of_text(const value& self) {
    if (self.text().size() < long_text) return hash_of_text(self.text());
    const auto [known, is_new] =
        targets_.try_emplace({value_access::bits(value_access::resolved(self)), 0});
    if (is_new) known->second = hash_of_text(self.text());
    return known->second;
  }

  std::size_t of_contents(const value& self, int depth) {
    std::size_t hash =
        detail::hash_of_values(self.type(), self.size(), self.is_bool() && is_true(self));
    if (depth == 0) return hash;
    for (const value& each : self.elements())
      hash = detail::hash_of_values(hash, (*this)(each, depth - 1));
    std::size_t left = depth == top ? self.size() : most_inner_members;
    for (const auto& [key, each] : self.members()) {
      if (left-- == 0) break;
      hash = detail::hash_of_values(hash, key, (*this)(each, depth - 1));
    }
    return hash;
  }

  boost::unordered_flat_map<std::pair<word, int>, std::size_t> targets_;  // They may be shared.
};

}  // namespace

bool comparison::equal(const value& a, const value& b) {
  bool same = enter(a, b);
  while (same && !path_.empty()) {
    if (work_.size() == path_.back().first_work) {
      leave();
    } else {
      const auto [x, y] = work_.back();
      work_.pop_back();
      same = enter(*x, *y);
    }
  }
  for (const node_pair& each : unproven_) known_[each] = is_unequal;
  unproven_.clear();
  path_.clear();
  work_.clear();
  return same;
}

bool comparison::enter(const value& a, const value& b) {
  if (a.identical_to(b)) return true;
  const node_pair both = {identity_of(a), identity_of(b)};
  if (both.first == 0 || both.second == 0) {
    if (strict_ ? a.is_link() || b.is_link() : has_siblings(a) || has_siblings(b)) return false;
    return scalars_match(value_access::resolved(a), value_access::resolved(b));
  }
  const auto [found, is_new] = known_.emplace(both, unproven_.size());
  if (!is_new) {
    if (!path_.empty()) path_.back().lowest = std::min(path_.back().lowest, found->second);
    return found->second != is_unequal;
  }
  path_.push_back({unproven_.size(), unproven_.size(), work_.size()});
  unproven_.push_back(both);
  if (a.is_link() || b.is_link()) return add_links(a, b);
  if (a.type() != b.type() || a.size() != b.size()) return false;
  if (a.is_object()) return add_members(a, b, false);
  return std::ranges::equal(value_access::elements(a), value_access::elements(b),
                            [this](const value& x, const value& y) { return add(x, y); });
}

void comparison::leave() {
  const open_pair done = path_.back();
  path_.pop_back();
  if (done.lowest < done.place) {
    path_.back().lowest = std::min(path_.back().lowest, done.lowest);
    return;
  }
  for (; unproven_.size() > done.place; unproven_.pop_back()) known_[unproven_.back()] = is_equal;
}

bool comparison::scalars_match(const value& a, const value& b) const {
  if (a.identical_to(b)) return true;
  if (a.is_string() && b.is_string()) return a.text() == b.text();
  if (!strict_) return a.is_number() && b.is_number() && same_number(a, b);
  return is_long_integer(a) && is_long_integer(b) &&
         value_access::characters(a) == value_access::characters(b);
}

bool comparison::add_links(const value& a, const value& b) {
  if (strict_ && (a.is_link() != b.is_link() || !add(a.link_source(), b.link_source())))
    return false;
  // An object has the siblings among its members already.
  if (!strict_ && !a.is_object() && (has_siblings(a) || has_siblings(b)) &&
      !(a.is_link() && b.is_link() && add_members(a.link_source(), b.link_source(), true)))
    return false;
  return add(value_access::resolved(a), value_access::resolved(b));
}

bool comparison::add_members(const value& a, const value& b, bool only_siblings) {
  return access::engine_of(value_access::members(a))
      .for_each_pair(access::engine_of(value_access::members(b)),
                     [&](const auto* x, const auto* y) {
                       return x != nullptr && y != nullptr &&
                              ((only_siblings && x->first == "$ref") || add(x->second, y->second));
                     });
}

bool comparison::add(const value& a, const value& b) {
  if (identity_of(a) == 0 || identity_of(b) == 0) return enter(a, b);
  if (!a.identical_to(b)) work_.emplace_back(&a, &b);
  return true;
}

bool value_access::written_alike(const value& a, const value& b) {
  return comparison(true).equal(a, b);
}

}  // namespace detail

bool operator==(const value& a, const value& b) { return detail::comparison(false).equal(a, b); }

std::size_t value::hash() const { return detail::hasher()(*this, detail::hasher::top); }

}  // namespace firn
