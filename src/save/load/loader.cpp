// Scans for the records that are needed, loads them, and freezes them.
//
// A *need* is one record as one C++ type, so a record may have several. One that the cache can meet
// is neither scanned nor loaded. `horizon_` is the highest id that has been linked to, and the open
// records are closed when loading passes it.

#include <absl/strings/str_cat.h>
#include <firn/gc/freeze/freezer.h>
#include <firn/src/save/load/loader.h>
#include <firn/src/save/load/map_loader.h>
#include <firn/src/save/write/type_table.h>

#include <algorithm>

namespace firn::detail::saving {

/// Adds a need for each link in a value that the program has a place for.
class loader::scanner : public passing_visitor {
 public:
  scanner(loader& owner, const plan& root) noexcept : owner_(owner), root_(root) {}

  void begin(type_index type, std::size_t part) {
    const plan* around = plans_.empty() ? nullptr : plans_.back();
    if (around == nullptr) return plans_.push_back(plans_.empty() ? &root_ : nullptr);
    plans_.push_back(around->file->kind == type_kind::derived ? owner_.class_at(type).how
                                                              : around->steps[part].into);
  }

  void link(const splice& to) {
    const plan* how = plans_.back();
    for (const record_id id : {to.base, to.inserted}) {
      if (how == nullptr || id == 0) continue;
      const bool is_object = how->file->kind == type_kind::object;
      owner_.add_need(id, is_object ? owner_.binding_of_object(*how, owner_.source_.read(id).type)
                                    : *how->target);
    }
  }

  void end() noexcept { plans_.pop_back(); }

 private:
  loader& owner_;
  const plan& root_;
  boost::container::small_vector<const plan*, 8> plans_;
};

loader::loader(record_source& source, node_cache* cache, std::size_t most_memory)
    : source_(source),
      cache_(cache),
      plans_(source.types),
      most_memory_(most_memory),
      memory_left_(most_memory),
      maps_(std::make_unique<map_loader>(*this)) {}

/// After a failure, what is left of a cycle has to be frozen for its counts to free it.
loader::~loader() {
  for (const need& each : needs_) {
    if (header* node = each.result.node.target(); node != nullptr && !node->is_frozen())
      freezer::freeze_as_group(node);
  }
}

bool loader::run(record_id root, destination to) {
  result_ = to.result;
  claim(source_.dense_limit() * sizeof(std::uint32_t));
  dense_needs_.resize(source_.dense_limit(), none);
  add_need(root, plans_.bind(source_.read(root).type, *to.kind));
  while (!unscanned_.empty()) {
    const std::uint32_t next = unscanned_.back();
    unscanned_.pop_back();
    scan(next);
  }

  const auto load_all = [this](std::uint32_t first) {
    for (std::uint32_t each = first; each != none; each = needs_[each].next) load(each);
  };
  std::vector<std::pair<record_id, std::uint32_t>> sparse(sparse_needs_.begin(),
                                                          sparse_needs_.end());
  std::ranges::sort(sparse);
  for (const auto& [id, first] : sparse) load_all(first);
  std::ranges::for_each(dense_needs_, load_all);
  close();
  return !has_weak_ || !has_cached_;
}

loaded loader::cached(record_id id, const binding& how) {
  loaded found = cache_->node_of(id, *how.kind);
  has_cached_ = has_cached_ || found.node.target() != nullptr;
  return found;
}

const loaded& loader::result_of(const need& done) noexcept {
  note_fleeting(done.is_fleeting);
  return done.result;
}

void loader::note_class(binding& how) {
  if (cache_ == nullptr || how.code == nullptr) return;
  if (!how.is_outdated) {
    schema present = types();
    how.is_outdated = type_table(present).index_of(how.kind->type) != how.how->type;
  }
  note_fleeting(*how.is_outdated);
}

void loader::stop_for_memory() {
  stop(absl::ResourceExhaustedError(
      absl::StrCat("needs more than ", most_memory_,
                   " bytes of memory. To allow it, raise load_limits::memory")));
}

std::uint32_t& loader::first_need(record_id id) {
  if (dense_needs_.empty()) return sparse_needs_.emplace(id, none).first->second;
  if (id >= dense_needs_.size()) fail_damaged("a link leads nowhere");
  return dense_needs_[id];
}

loader::need* loader::find_need(record_id id, const binding* how) {
  for (std::uint32_t each = first_need(id); each != none; each = needs_[each].next) {
    if (how == nullptr || needs_[each].how == how) return &needs_[each];
  }
  return nullptr;
}

loader::need& loader::need_at(record_id id, const binding* how) {
  need* found = find_need(id, how);
  if (found == nullptr ||
      (id < current_ && how != nullptr && found->result.node.target() == nullptr))
    fail_damaged("a link leads nowhere");
  return *found;
}

binding& loader::binding_of_object(const plan& link, type_index type) {
  if (link.ours->takes_derived) {
    if (binding* named = plans_.bind_class(type)) return *named;
  }
  if (link.target == nullptr || type != link.target->how->type) plans_.fail_unregistered(type);
  return *link.target;
}

binding& loader::class_at(type_index type) {
  binding* named = plans_.bind_class(type);
  if (named == nullptr) plans_.fail_unregistered(type);
  return *named;
}

void loader::add_need(record_id id, binding& how, bool is_wanted) {
  need* found = find_need(id, &how);
  if (found == nullptr) {
    if (needs_.size() == none) fail(absl::ResourceExhaustedError("has too many records"));
    claim(2 * sizeof(need));
    const auto index = static_cast<std::uint32_t>(needs_.size());
    found = &needs_.emplace_back(need{id, &how, {}, none, false, false, false});
    found->next = std::exchange(first_need(id), index);
  } else if (found->is_wanted || !is_wanted) {
    return;
  }
  found->is_wanted = is_wanted;
  if (cache_ != nullptr && is_wanted && !found->is_scanned) found->result = cached(id, how);
  found->is_cached = found->result.node.target() != nullptr;
  if (!found->is_cached) unscanned_.push_back(static_cast<std::uint32_t>(found - needs_.data()));
}

void loader::scan(std::uint32_t index) {
  if (needs_[index].is_cached || std::exchange(needs_[index].is_scanned, true)) return;
  binding& how = *needs_[index].how;
  record found = source_.read(needs_[index].id);
  found.expect(how.how->type, how.kind->is_piece);
  if (found.content.links.left() == 0) return;
  if (how.is_unordered() &&
      !maps_->needs_every_piece(found.content.self, how, needs_[index].is_wanted))
    return;

  if (found.form == record_form::group) {
    while (found.content.links.left() != 0)
      add_need(found.content.earlier_link(), how, !how.is_unordered());
  } else if (found.form == record_form::run) {
    const std::size_t count = begin_run(found.content);
    scan_entries(*how.how, {found.content, count});
  } else {
    scanner visitor(*this, *how.how);
    walk(types(), found.type, found.content, visitor);
  }
}

void loader::scan_entries(const plan& how, entry_run run) {
  for (; run.count > 0; --run.count) {
    for (const plan::step& each : how.steps) {
      scanner visitor(*this, *each.into);
      walk(types(), each.into->type, run.at, visitor);
    }
  }
}

void loader::load(std::uint32_t index) {
  need& next = needs_[index];
  if (next.is_cached) return;
  if (next.id > horizon_) close();
  current_ = next.id;
  record found = source_.read(next.id);
  found.for_each_link([this](record_id target) { horizon_ = std::max(horizon_, target); });
  is_open_ = horizon_ >= next.id;
  if (!next.is_wanted) return;

  if (is_open_ && !next.how->kind->may_cycle) fail_damaged("a cycle runs through something frozen");
  open_.push_back(index);
  note_class(*next.how);
  make(next, found);
  next.is_fleeting = take_fleeting();
}

void loader::make(need& next, record& found) {
  const record_kind& kind = *next.how->kind;
  if (kind.has_linked_keys && puts_off_keys()) return;
  if (next.how->is_unordered()) {
    next.result = maps_->load(next.id, *next.how);
    return;
  }
  if (is_open_ && kind.make_shell != nullptr && next.result.node.target() == nullptr)
    next.result.node = node_ptr::adopt(kind.make_shell());
  loaded made = kind.load(*this, *next.how->how, found, next.result.node.target());
  throw_if_stopped();
  next.result = std::move(made);
  if (found.form != record_form::group) found.content.expect_end();
}

/// Objects are filled again where they are. All else is made anew, and not from its first attempt.
void loader::load_again() {
  is_second_pass_ = true;
  for (const std::uint32_t index : open_) {
    if (needs_[index].how->kind->make_shell == nullptr) needs_[index].result = {};
  }
  for (const std::uint32_t index : open_) {
    record found = source_.read(current_ = needs_[index].id);
    make(needs_[index], found);
  }
  is_second_pass_ = false;
}

void loader::close() {
  if (std::exchange(needs_second_pass_, false)) load_again();
  const bool is_fleeting =
      take_fleeting() ||
      std::ranges::any_of(open_, [this](std::uint32_t index) { return needs_[index].is_fleeting; });
  for (const std::uint32_t index : open_) {
    if (header* node = needs_[index].result.node.target()) freezer::freeze(node);
  }
  for (const std::uint32_t index : open_) {
    need& done = needs_[index];
    done.is_fleeting = is_fleeting;
    if (cache_ != nullptr && !is_fleeting && done.result.node.target() != nullptr &&
        !done.how->kind->is_proxy)
      cache_->remember(*done.how->kind, done.result.node.target(), done.result.shape,
                       done.how->how->type, done.id);
  }
  open_.clear();
}

std::nullopt_t loader::refuse(const plan& at, const std::string& why) {
  return stop(planner::mismatch(at, why));
}

void loader::skip(type_index type, cursor& in) {
  absorb([&] { saving::skip(types(), type, in); });
}

loaded loader::piece(const plan& link, record_id id) {
  loaded found;
  absorb([&] { found = result_of(need_at(id, link.target)); });
  return found;
}

loader::found_object loader::object(const plan& link, record_id id, bool can_wait) {
  found_object result;
  absorb([&] {
    binding& how = binding_of_object(link, need_at(id, nullptr).how->how->type);
    need& found = need_at(id, &how);
    if (id >= current_ && !found.is_cached) {
      if (!can_wait) fail_damaged("a record needs a later one");
      if (how.kind->make_shell == nullptr)
        fail(planner::mismatch(link, "is on a cycle, and so needs a default constructor"));
      if (found.result.node.target() == nullptr)
        found.result.node = node_ptr::adopt(how.kind->make_shell());
    }
    result = {result_of(found).node.target(), &how};
  });
  return result;
}

binding* loader::read_class(cursor& in) {
  binding* named = nullptr;
  absorb([&] {
    if (const std::uint64_t type = in.varint(); type != 0)
      note_class(*(named = &class_at(types().checked(type - 1))));
  });
  return named;
}

const loaded* loader::similar_leaf(const plan& how, const record& run,
                                   std::vector<changed_entry>& changes) {
  const loaded* found = nullptr;
  absorb([&] { found = find_similar_leaf(how, run, changes); });
  return found;
}

const loaded* loader::find_similar_leaf(const plan& how, const record& run,
                                        std::vector<changed_entry>& changes) {
  // Of two versions of a leaf, the first elements are the same, or else the second.
  cursor in = run.content;
  const std::size_t count = begin_run(in);
  record_id earlier = 0;
  for (std::size_t i = 0; i < std::min<std::size_t>(count, 2); ++i) {
    const std::uint64_t hash = saved_entry::read(types(), *how.file, in).hash() + i;
    earlier = std::max(earlier, std::exchange(leaves_[{&how, hash}], run.content.self));
  }
  const need* base = earlier != 0 && earlier < current_ ? find_need(earlier, how.target) : nullptr;
  if (base == nullptr || base->result.node.target() == nullptr ||
      !base->result.node.target()->is_frozen())
    return nullptr;

  std::vector<saved_entry> before;
  std::vector<saved_entry> after;
  append_entries(types(), source_.read(earlier), before);
  append_entries(types(), run, after);
  for (std::size_t i = 0; i < count; ++i) {
    if (i >= before.size() || before[i] != after[i]) changes.push_back({i, after[i].start});
  }
  return 2 * changes.size() <= count ? &result_of(*base) : nullptr;
}

}  // namespace firn::detail::saving
