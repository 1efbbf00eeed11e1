// Finds the records that a root reaches, and verifies them.
//
// They are checked in order of id. A piece comes before all that links to it, so its size is known
// by the time a group or a splice needs it.

#include <firn/collections/tree/tree.h>
#include <firn/src/save/format/walk.h>
#include <firn/src/save/inspect/inspect.h>

#include <algorithm>
#include <map>

namespace firn::detail::saving {

namespace {

class link_checker : public passing_visitor {
 public:
  /// `sizes` has the number of entries in each piece.
  link_checker(record_source& source, record_table& sizes) noexcept
      : source_(source), sizes_(sizes) {}

  void begin(type_index type, std::size_t /*part*/) {
    if (is_in_derived_ && !source_.types[type].is_class())
      fail_damaged("a derived value is of no class");
    is_in_derived_ = source_.types[type_ = type].kind == type_kind::derived;
  }
  void end() noexcept { is_in_derived_ = false; }

  void link(const splice& to) {
    const type_entry& type = source_.types[type_];
    if (type.kind == type_kind::object) {
      if (to.base == 0) return;
      const record target = source_.read(to.base);
      return target.expect(source_.types[target.type].is_class() ? target.type : type.parts[0].type,
                           false);
    }
    const std::uint64_t size = to.base != 0 ? size_of(to.base, type_) : 0;
    if (to.inserted != 0) size_of(to.inserted, type_);
    if (to.removed > size || to.behind > size - to.removed)
      fail_damaged("a splice is outside its sequence");
  }

  std::uint64_t size_of(record_id piece, type_index type) {
    source_.read(piece).expect(type, true);
    return sizes_[piece];
  }

 private:
  record_source& source_;
  record_table& sizes_;
  type_index type_ = 0;
  bool is_in_derived_ = false;
};

/// Returns its number of entries, if it is a piece.
std::uint64_t check_record(record_source& source, record_id id, verdicts& known) {
  const schema& types = source.types;
  link_checker checker(source, known.seen);
  record found = source.read(id);
  if (!known.faults.empty()) {
    found.for_each_link([&](record_id target) {
      if (const auto fault = known.faults.find(target); fault != known.faults.end())
        fail(fault->second);
    });
  }
  cursor& in = found.content;
  const type_entry& type = types[found.type];
  std::uint64_t size = 0;
  if (found.form == record_form::value) {
    walk(types, found.type, in, checker);
  } else if (type.kind != type_kind::sequence && type.kind != type_kind::keyed) {
    fail_damaged("a piece is of no collection");
  } else if (found.form == record_form::run) {
    size = begin_run(in);
    for (std::uint64_t i = 0; i < size * type.parts.size(); ++i)
      walk(types, type.parts[i % type.parts.size()].type, in, checker);
  } else {
    while (in.links.left() != 0 && size <= tree::max_size)
      size += checker.size_of(in.earlier_link(), found.type);
    if (size == 0 || size > tree::max_size) fail_damaged("a piece is empty, or too long");
    in.bytes(in.left());
  }
  in.expect_end();
  return size;
}

}  // namespace

std::vector<record_id> reach(record_source& source, record_id root, record_table& seen,
                             absl::FunctionRef<void()> step) {
  std::vector<record_id> found;
  const auto meet = [&](record_id id) {
    if (seen.emplace(id, 0).second) found.push_back(id);
  };
  meet(root);
  for (std::size_t next = 0; next < found.size(); step())
    source.read(found[next++]).for_each_link(meet);
  std::ranges::sort(found);
  return found;
}

void verify(record_source& source, record_id root, verdicts& known,
            absl::FunctionRef<void()> step) {
  const auto noting_fault = [&](record_id id, auto work) {
    try {
      if (!known.faults.contains(id)) work();
    } catch (const failure& found) {
      known.faults.emplace(id, found.status);
    }
  };
  std::vector<record_id> fresh;
  const auto meet = [&](record_id id) {
    if (known.seen.emplace(id, 0).second) fresh.push_back(id);
  };
  source.read(root).expect(source.read(root).type, false);
  meet(root);
  for (std::size_t next = 0; next < fresh.size(); ++next, step())
    noting_fault(fresh[next], [&] { source.read(fresh[next]).for_each_link(meet); });
  std::ranges::sort(fresh);
  for (const record_id id : fresh)
    noting_fault(id, [&] { known.seen[id] = check_record(source, id, known); });
  if (known.faults.empty()) return;

  // A link on a cycle may lead to a record that had not been checked.
  std::multimap<record_id, record_id> linked_from;
  for (const record_id id : fresh)
    noting_fault(id, [&] {
      source.read(id).for_each_link([&](record_id target) { linked_from.emplace(target, id); });
    });
  std::erase_if(fresh, [&](record_id id) { return !known.faults.contains(id); });
  for (std::size_t next = 0; next < fresh.size(); ++next) {
    const absl::Status fault = known.faults.at(fresh[next]);
    for (auto [at, end] = linked_from.equal_range(fresh[next]); at != end; ++at) {
      if (known.faults.emplace(at->second, fault).second) fresh.push_back(at->second);
    }
  }
  if (const auto found = known.faults.find(root); found != known.faults.end()) fail(found->second);
}

}  // namespace firn::detail::saving
