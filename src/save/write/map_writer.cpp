// Finds the buckets of a hashed container that are new, and writes their entries.
//
// All buckets count as new if there is no relative in the sink, or if more keys would have to be
// removed from it than this container has. A key's hash covers the ids of its links, so it waits
// until `finish`.

#include <firn/collections/keyed/trie.h>
#include <firn/collections/nodes/leaf.h>
#include <firn/src/save/format/unshared.h>
#include <firn/src/save/write/map_writer.h>

#include <algorithm>
#include <atomic>

namespace firn::detail::saving {

map_writer::map_writer(writer& out, record_sink& sink, node_cache* cache, outlines& known,
                       const item& root, type_index type, bool afresh)
    : out_(out),
      sink_(sink),
      cache_(cache),
      known_(known),
      type_(type),
      first_link_(out.links_.size()) {
  const word slot = reinterpret_cast<word>(root.node) | bits_in(root.shape);
  if (bits_in(slot) == 0) {
    root_ = std::make_shared<shadow>(shadow{0, root.node, leaf_size(root.node), {}, {}});
  } else {
    root_ = shadow_of(slot);
    if (!family_) family_ = std::make_shared<lineage>();
    for (header* each : unknown_) known_as(each).family = family_;
  }
  if (afresh || !compare_with_latest()) {
    removed_.clear();
    added_.clear();
    list_buckets(*root_);
  }

  std::size_t count = 0;
  for (const shadow* bucket : added_) count += bucket->size;
  entries_.reserve(count);
  for (const shadow* bucket : added_) {
    out.marks_.clear();
    out.mark();
    root.kind->write(out, {root.kind, bucket->node, nullptr, 0});
    out.throw_if_stopped();
    for (std::size_t i = 2; i < out.marks_.size(); i += 2)
      entries_.push_back({out.marks_[i - 2], out.marks_[i - 1], out.marks_[i]});
  }
  if (out.links_.size() != first_link_) order_links();
}

known_node& map_writer::known_as(header* node) {
  return cache_ != nullptr ? cache_->outline_of(node, type_) : known_[node];
}

std::shared_ptr<shadow> map_writer::shadow_of(word slot) {
  static constinit std::atomic<std::uint64_t> last_serial = 0;
  header* node = node_in(slot);
  if (const known_node& known = known_as(node); known.outline) {
    if (!family_) family_ = known.family;
    return known.outline;
  }
  auto made = std::make_shared<shadow>(shadow{0, node, 0, {}, {}});
  if (bits_in(slot) == 0) {
    made->size = leaf_size(node);
  } else {
    directory& parent = directory::of(node);
    for_each_slot(parent.owners, [&](unsigned start) {
      made->size += made->children.emplace_back(shadow_of(parent.slots()[start]))->size;
    });
  }
  made->serial = last_serial.fetch_add(1, std::memory_order_relaxed) + 1;
  unknown_.push_back(node);
  return known_as(node).outline = made;
}

bool map_writer::compare_with_latest() {
  if (!family_ || !family_->latest || !sink_.has(family_->root)) return false;
  const bool is_complete = for_each_unshared_node(
      family_->latest.get(), root_.get(), [](const shadow* node) { return node->serial; },
      [&](shadow* node, unsigned side, auto push) {
        for (const auto& child : node->children) push(child.get());
        if (side == 0) removed_.insert(removed_.end(), node->hashes.begin(), node->hashes.end());
        if (side == 1 && node->children.empty()) added_.push_back(node);
        return removed_.size() <= root_->size;
      });
  if (is_complete) base_ = family_->root;
  is_base_fleeting_ = is_complete && family_->is_fleeting;
  return is_complete;
}

void map_writer::list_buckets(shadow& from) {
  if (from.children.empty()) added_.push_back(&from);
  for (const auto& child : from.children) list_buckets(*child);
}

/// So that what the entries link to is numbered alike in every process.
void map_writer::order_links() {
  std::vector<std::pair<std::uint64_t, written_entry*>> order;
  order.reserve(entries_.size());
  for (written_entry& each : entries_)
    order.emplace_back(
        checksum(out_.view(each.start.bytes).substr(0, each.key_end.bytes - each.start.bytes)),
        &each);
  std::ranges::sort(order);
  std::vector<writer::pending> links;
  links.reserve(out_.links_.size() - first_link_);
  for (const auto& [hash, entry] : order) {
    const std::size_t moved_by = first_link_ + links.size() - entry->start.links;
    links.insert(links.end(), out_.links_.data() + entry->start.links,
                 out_.links_.data() + entry->end.links);
    for (writer::position* each : {&entry->start, &entry->key_end, &entry->end})
      each->links += moved_by;
  }
  std::ranges::copy(links, out_.links_.data() + first_link_);
}

void map_writer::forget_fleeting(writer& out) {
  for (const auto& family : out.memo<std::vector<std::shared_ptr<lineage>>>()) {
    if (family->is_fleeting) *family = {};
  }
}

record_id map_writer::finish(bool& is_fleeting) {
  std::vector<record_id> ids;
  for (const writer::pending& each : std::span(out_.links_).subspan(first_link_))
    ids.push_back(each.id);
  const auto between = [&](writer::position from, writer::position to) {
    return hashed_entry{0, out_.view(from.bytes).substr(0, to.bytes - from.bytes),
                        std::span(ids).subspan(from.links - first_link_, to.links - from.links)};
  };

  std::vector<hashed_entry> added;
  added.reserve(entries_.size());
  for (shadow* bucket : added_) {
    bucket->hashes.resize(bucket->size);
    for (std::uint64_t& hash : bucket->hashes) {
      const written_entry& entry = entries_[added.size()];
      const hashed_entry key = between(entry.start, entry.key_end);
      added.emplace_back(between(entry.start, entry.end)).hash = hash =
          hash_of_entry(key.bytes, key.links);
    }
  }
  entries_ = {};
  const record_id id = key_trie(sink_, type_, out_.memo<key_trie::dissolved_pieces>())
                           .revise(base_, std::move(removed_), std::move(added), root_->size);
  is_fleeting = is_fleeting || is_base_fleeting_;
  if (id != 0 && family_) *family_ = {root_, id, is_fleeting};
  if (is_fleeting && family_) out_.memo<std::vector<std::shared_ptr<lineage>>>().push_back(family_);
  return id;
}

}  // namespace firn::detail::saving
