// A depth-first search, with its stack on the heap. The bodies and links of the records that wait
// for their children lie end to end in the writer, and a record leaves them when it gets its id.
//
// Freeze has already found the cycles. All members of one are gathered at once, then whatever they
// need from outside it is written, and then they are numbered in a row, so that only links to
// objects lead forwards.

#include <absl/strings/str_cat.h>
#include <firn/collections/keyed/trie_parts.h>
#include <firn/gc/platform/toolchain.h>
#include <firn/src/save/write/map_writer.h>
#include <firn/src/save/write/type_table.h>
#include <firn/src/save/write/writer.h>

#include <algorithm>
#include <boost/unordered/unordered_flat_set.hpp>
#include <deque>

namespace firn::detail::saving {

class writer::search {
 public:
  search(writer& out, record_sink& sink, node_cache* cache)
      : types(sink.types), out_(out), sink_(sink), cache_(cache) {}

  record_id run(const item& root) {
    out_.links_.push_back({root, 0, true, false, false});
    enter(0, false);
    while (!stack_.empty()) {
      out_.throw_if_stopped();
      frame& top = stack_.back();
      if (top.next_link == out_.links_.size()) {
        finish();
      } else if (const std::size_t link = top.next_link++; !out_.links_[link].is_inside) {
        visit(link);
      }
    }
    map_writer::forget_fleeting(out_);
    return out_.links_.front().id;
  }

  /// 0 if it has no record yet, and `under_way` if it is about to get one.
  record_id id_of(const item& subject, type_index type) {
    if (const auto found = places_.find(key_of(subject, type)); found != places_.end())
      return ids_[found->second];
    const record_id id =
        cache_ != nullptr && subject.node != nullptr ? cache_->id_of(subject.node, type) : 0;
    return id != 0 && sink_.has(id) ? id : 0;
  }

  static constexpr record_id under_way = ~record_id{0};

  type_table types;
  boost::unordered_flat_map<const char*, const class_code*> classes;

 private:
  enum class job : std::uint8_t { single, map, cycle };

  struct frame {
    std::size_t link;  // The one that led here.
    position start;
    std::size_t next_link;
    std::size_t place;  // In `ids_`.
    type_index type;
    record_form form;
    job kind;
    bool is_fleeting = false;  // By what it has itself.
  };

  struct member {
    item subject;
    type_index type;
    record_form form;
    position start;
    std::size_t place;
  };

  using key = std::pair<word, type_index>;

  static constexpr std::size_t no_place = ~std::size_t{0};

  [[noreturn]] static void fail_for_cycle() {
    fail(
        absl::FailedPreconditionError("has a cycle that runs through a converter, a shared_ptr "
                                      "or a hidden ref, and so could not be "
                                      "loaded. Hold its links in refs that FIRN_FIELDS lists"));
  }

  static key key_of(const item& subject, type_index type) noexcept {
    return {subject.node != nullptr ? reinterpret_cast<word>(subject.node) : subject.shape, type};
  }

  static bool is_on_cycle(const item& subject) noexcept {
    return subject.node != nullptr && (representative(subject.node)->get() & bits::cyclic) != 0;
  }

  [[nodiscard]] position here() const noexcept { return {out_.size(), out_.links_.size()}; }

  std::size_t add_place(const item& subject, type_index type) {
    const auto [found, is_new] = places_.emplace(key_of(subject, type), ids_.size());
    if (is_new) ids_.push_back(under_way);
    return found->second;
  }

  void visit(std::size_t link) {
    pending& next = out_.links_[link];
    if (cache_ != nullptr) next.is_sole = false;
    next.id = next.is_sole ? 0 : id_of(next.target, types.index_of(next.target.kind->type));
    if (next.id == under_way) fail_for_cycle();
    if (next.id == 0) return enter(link, false);
    next.is_fleeting = fleeting_.contains(next.id);
  }

  void enter(std::size_t link, bool afresh) {
    const item subject = out_.links_[link].target;
    const type_index type = types.index_of(subject.kind->type);
    const std::size_t place = out_.links_[link].is_sole ? no_place : add_place(subject, type);
    frame& top =
        stack_.emplace_back(frame{link, here(), here().links, place, type, {}, job::single});
    if (is_on_cycle(subject)) {
      top.kind = job::cycle;
      gather_cycle({subject, type, {}, {}, place});
    } else if (subject.kind->load == nullptr) {
      top.kind = job::map;
      maps_.emplace_back(out_, sink_, cache_, outlines_, subject, type, afresh);
    } else {
      top.form = write(subject);
    }
    top.is_fleeting = out_.take_fleeting();
  }

  record_form write(const item& subject) {
    out_.has_aliases_ = false;
    return subject.kind->write(out_, subject);
  }

  /// On a cycle, a hashed container is written as it lies in memory.
  record_form write_trie_node(const item& subject) {
    out_.has_aliases_ = true;
    if (bits_in(subject.shape) == 0) {
      out_.marks_.clear();
      out_.varint(leaf_size(subject.node));
      return subject.kind->write(out_, subject);
    }
    directory& node = directory::of(subject.node);
    for_each_slot(node.owners, [&](unsigned start) {
      const word slot = node.slots()[start];
      if (const std::size_t size = entries_below(slot); size != 0)
        out_.link({subject.kind, node_in(slot), nullptr, trie_shape(size, bits_in(slot))});
    });
    return record_form::group;
  }

  void gather_cycle(const member& first) {
    const header* component = representative(first.subject.node);
    std::vector<member>& members = cycles_.emplace_back(1, first);
    for (std::size_t i = 0; i < members.size(); ++i) {
      const item subject = members[i].subject;
      members[i].start = here();
      members[i].form = subject.kind->load == nullptr ? write_trie_node(subject) : write(subject);
      out_.throw_if_stopped();
      for (pending& each : std::span(out_.links_).subspan(members[i].start.links)) {
        if (each.target.node == nullptr || representative(each.target.node) != component) continue;
        const type_index type = types.index_of(each.target.kind->type);
        const record_id saved = cache_ != nullptr ? id_of(each.target, type) : 0;
        if (saved != 0 && saved != under_way) continue;
        const std::size_t place = add_place(each.target, type);
        if (place < first.place) continue;
        each.is_inside = true;
        each.id = place - first.place;
        if (each.id == members.size()) members.push_back({each.target, type, {}, {}, place});
      }
    }
    members.push_back({{}, 0, {}, here(), 0});  // Only for where the last one ends.
  }

  /// The members, each after those that it cannot wait for.
  [[nodiscard]] std::vector<std::size_t> order_of(std::span<const member> members) const {
    std::vector<std::size_t> order;
    std::vector<bool> is_met(members.size());
    std::vector<std::pair<std::size_t, std::size_t>> path;
    const auto meet = [&](std::size_t i) {
      if (!is_met[i]) path.emplace_back(i, members[i].start.links);
      is_met[i] = true;
    };
    for (std::size_t root = 0; root + 1 < members.size(); ++root) {
      for (meet(root); !path.empty();) {
        auto& [i, next_link] = path.back();
        if (next_link == members[i + 1].start.links) {
          order.push_back(i);
          path.pop_back();
        } else if (const pending& link = out_.links_[next_link++];
                   link.is_inside && !link.can_wait) {
          meet(link.id);
        }
      }
    }
    return order;
  }

  record_id add_cycle(std::span<const member> members, bool is_fleeting) {
    const std::vector<std::size_t> order = order_of(members);
    std::vector<record_id> offsets(order.size());
    for (std::size_t i = 0; i < order.size(); ++i) offsets[order[i]] = i;
    const std::size_t first_link = members.front().start.links;
    link_ids_.clear();
    for (const pending& each : std::span(out_.links_).subspan(first_link))
      link_ids_.push_back(each.is_inside ? sink_.next_id() + offsets[each.id] : each.id);

    std::vector<draft_record> drafts;
    drafts.reserve(order.size());
    for (const std::size_t i : order) {
      const position from = members[i].start;
      const position to = members[i + 1].start;
      for (const pending& each :
           std::span(out_.links_).subspan(from.links, to.links - from.links)) {
        if (each.is_inside && !each.can_wait && offsets[each.id] >= offsets[i]) fail_for_cycle();
      }
      drafts.push_back(
          {members[i].type, members[i].form,
           std::span(link_ids_).subspan(from.links - first_link, to.links - from.links),
           out_.view(from.bytes).substr(0, to.bytes - from.bytes)});
    }
    const record_id first = sink_.add(drafts, true);
    for (std::size_t i = 0; i < order.size(); ++i)
      note(members[i].subject, members[i].type, members[i].place, first + offsets[i], is_fleeting);
    return first + offsets.front();
  }

  void note(const item& subject, type_index type, std::size_t place, record_id id,
            bool is_fleeting) {
    if (place != no_place) ids_[place] = id;
    if (cache_ == nullptr) return;
    if (is_fleeting) {
      fleeting_.insert(id);
    } else if (subject.node != nullptr) {
      cache_->remember(*subject.kind, subject.node, subject.shape, type, id);
    }
  }

  void finish() {
    const frame top = stack_.back();
    stack_.pop_back();
    const item subject = out_.links_[top.link].target;
    bool is_fleeting =
        cache_ != nullptr &&
        (top.is_fleeting || std::ranges::any_of(std::span(out_.links_).subspan(top.start.links),
                                                &pending::is_fleeting));
    record_id id = 0;
    if (top.kind == job::cycle) {
      id = add_cycle(cycles_.back(), is_fleeting);
      cycles_.pop_back();
    } else if (top.kind == job::map) {
      id = maps_.back().finish(is_fleeting);
      maps_.pop_back();
    } else {
      link_ids_.clear();
      for (const pending& each : std::span(out_.links_).subspan(top.start.links))
        link_ids_.push_back(each.id);
      const draft_record made = {top.type, top.form, link_ids_, out_.view(top.start.bytes)};
      id = sink_.add({&made, 1}, subject.kind->has_identity);
    }
    out_.truncate(top.start.bytes);
    out_.links_.resize(top.start.links);
    if (id == 0) return enter(top.link, true);
    out_.links_[top.link].id = id;
    out_.links_[top.link].is_fleeting = is_fleeting;
    note(subject, top.type, top.place, id, is_fleeting);
  }

  writer& out_;
  record_sink& sink_;
  node_cache* cache_;
  std::vector<frame> stack_;
  std::deque<map_writer> maps_;
  std::deque<std::vector<member>> cycles_;
  boost::unordered_flat_map<key, std::size_t> places_;
  std::vector<record_id> ids_;
  std::vector<record_id> link_ids_;
  boost::unordered_flat_set<record_id> fleeting_;
  map_writer::outlines outlines_;
};

namespace {

const class_code& require_registered(const class_code* found,
                                     absl::FunctionRef<std::string()> name) {
  if (found == nullptr) {
    fail(absl::FailedPreconditionError(
        absl::StrCat("has an object of the derived class ", name(),
                     ", which needs a name in files. Write FIRN_CLASS(\"name\", ", name(),
                     "); in a file that includes <firn/save.h>")));
  }
  if (found->saved->as_object->type().kind != type_kind::record) {
    fail(absl::FailedPreconditionError(absl::StrCat(
        "has an object of the derived class ", name(),
        ", whose converter gives no struct, and so no place for its name. Let it give one")));
  }
  return *found;
}

}  // namespace

writer::writer(record_sink& sink, node_cache* cache)
    : search_(std::make_unique<search>(*this, sink, cache)) {}
writer::~writer() = default;

record_id writer::run(const item& root) { return search_->run(root); }

type_index writer::index_of(describer type) {
  type_index index = 0;
  absorb([&] { index = search_->types.index_of(type); });
  return index;
}

bool writer::is_written(const item& subject) {
  record_id id = 0;
  absorb([&] { id = search_->id_of(subject, search_->types.index_of(subject.kind->type)); });
  return id != 0 && id != search::under_way;
}

const class_code* writer::class_of(const std::type_info& type) {
  const class_code*& found = search_->classes[type.name()];
  const auto name = [&] { return platform::demangle(type.name()); };
  if (found == nullptr) absorb([&] { found = &require_registered(saved_class(type), name); });
  return found;
}

const class_code* writer::class_of(const header* object) {
  const class_code*& found = search_->classes[type_of(object).mangled_name];
  const auto name = [&] { return type_name(object); };
  if (found == nullptr) absorb([&] { found = &require_registered(saved_class(object), name); });
  return found;
}

void writer::stop_for_base(const class_code& whole, type_token base) {
  const std::string name = readable_name(whole.type.name());
  stop(absl::FailedPreconditionError(
      absl::StrCat("holds a ", name,
                   " through a base, which without exceptions has to be registered too. "
                   "Write FIRN_CLASS(\"name\", ",
                   name, ", ", readable_name(base.name()), ");")));
}

}  // namespace firn::detail::saving
