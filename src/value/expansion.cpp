// Sums the sizes of a document's parts from the leaves up, with a stack of its own. Objects are
// measured piece by piece, so what two of them share is visited once.

#include <firn/src/value/expansion.h>
#include <firn/src/value/internals.h>

namespace firn::detail {
namespace {

/// Visits each array, piece of an object and long string once, and remembers its size.
class expansion_meter {
 public:
  expansion run(const value& document) && {
    open_.push_back({});  // It stands above the root.
    add_value(document);
    while (open_.size() > 1) go_on();
    total_.written = open_.front().sum.written;
    total_.indentation = open_.front().sum.indentation;
    return total_;
  }

 private:
  struct text_size {
    double own = 0;  // Of the keys and scalars that are directly in it.
    double written = 0;
    double values = 0;
    double indentation = 0;
  };

  struct open_part {
    word identity = 0;
    const value* array = nullptr;  // Or else a piece.
    object_piece piece = {};
    bool is_value = false;  // Or else it is a piece of the part before.
    std::size_t next = 0;
    text_size sum = {};
  };

  void go_on() {
    open_part& top = open_.back();
    const std::size_t index = top.next++;
    if (index == (top.array != nullptr ? top.array->size() : top.piece.size())) {
      const open_part done = top;
      open_.pop_back();
      known_.emplace(done.identity, done.sum);
      add_size(done.sum, done);
    } else if (top.array != nullptr) {
      add_value((*top.array)[index]);
    } else if (top.piece.height == 0) {
      const auto& [key, member] = top.piece.member(index);
      add_bytes(key.size() + 3);
      add_value(member);
    } else {
      ++total_.stored;
      const object_piece child = top.piece.child(index);
      add_part({.identity = reinterpret_cast<word>(child.node), .piece = child});
    }
  }

  void add_value(const value& any) {
    const value& self = any.link_source();
    open_.back().sum.values += 1;
    open_.back().sum.indentation += 1;
    const bool is_long = value_access::tag_of(self) == value_access::tag::long_string ||
                         value_access::tag_of(self) == value_access::tag::long_integer;
    add_bytes(3 + (is_long ? 0 : self.is_string() ? self.text().size() : 2));
    if (is_long) {
      const auto bytes = static_cast<double>(value_access::characters(self).size());
      open_.back().sum.written += bytes;
      if (listed_.insert(value_access::bits(self)).second) {
        total_.stored += bytes;
        total_.listed += bytes;
      }
    } else if (self.is_array()) {
      add_part({.identity = identity_of(self), .array = &self, .is_value = true});
    } else if (self.size() != 0) {
      const object_piece root = object_piece::of(self);
      add_part({.identity = reinterpret_cast<word>(root.node), .piece = root, .is_value = true});
    }
  }

  void add_bytes(std::size_t count) {
    const auto bytes = static_cast<double>(count);
    total_.stored += bytes;
    open_.back().sum.own += bytes;
    open_.back().sum.written += bytes;
  }

  void add_part(const open_part& part) {
    const auto found = known_.find(part.identity);
    if (found == known_.end()) return open_.push_back(part);
    add_size(found->second, part);
  }

  void add_size(const text_size& size, const open_part& part) {
    text_size& sum = open_.back().sum;
    sum.written += size.written;
    sum.values += size.values;
    sum.indentation += size.indentation + (part.is_value ? size.values : 0);
    if (!part.is_value) {
      sum.own += size.own;
    } else if (listed_.insert(part.identity).second) {
      total_.listed += size.own;
    }
  }

  expansion total_;
  std::vector<open_part> open_;
  boost::unordered_flat_map<word, text_size> known_;
  boost::unordered_flat_set<word> listed_;
};

}  // namespace

object_piece object_piece::of(const value& object) noexcept {
  const tree& body = access::engine_of(value_access::members(object)).body();
  return {body.root(), body.height()};
}

std::size_t object_piece::size() const noexcept {
  return height == 0 ? leaf_size(node) : std::size_t{branch::of(node).count};
}

object_piece object_piece::child(std::size_t index) const noexcept {
  return {branch::of(node).children()[index], height - 1};
}

const value::object::value_type& object_piece::member(std::size_t index) const noexcept {
  return leaf<value::object::value_type>::of(node).data()[index];
}

expansion measure_expansion(const value& document) { return expansion_meter().run(document); }

}  // namespace firn::detail
