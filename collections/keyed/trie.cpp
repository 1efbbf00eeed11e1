// Replaces, splits and merges the buckets of a trie, and finds those that two tries do not share.
//
// An update goes from the bucket up. It copies each directory that is not owned, and stops at the
// first that is. It writes in place only once nothing can fail.

#include <firn/collections/keyed/trie.h>
#include <firn/collections/nodes/search.h>

#include <algorithm>
#include <cstring>

namespace firn::detail {

struct trie::subtree {
  node_ptr node;
  unsigned bits = 0;

  [[nodiscard]] word take() noexcept { return reinterpret_cast<word>(node.take()) | bits; }
};

namespace {

struct span_of_slots {
  unsigned start;
  unsigned length;

  [[nodiscard]] slot_set slots() const noexcept { return slot_range(start, length); }
};

span_of_slots span_at(const trie_path& path, unsigned level) noexcept {
  const directory& node = directory::of(path.directories[level]);
  const unsigned start = node.span_start(path.slots[level]);
  return {start, node.span_length(start)};
}

/// Gives a span, which has no counts, to one child; or to two, if `high` is not 0.
void fill(directory& node, span_of_slots span, word low, word high) noexcept {
  const unsigned first = high != 0 ? span.length / 2 : span.length;
  std::fill_n(node.slots() + span.start, first, low);
  std::fill_n(node.slots() + span.start + first, span.length - first, high);
  node.owners = (node.owners & ~span.slots()) | slot_range(span.start, 1);
  if (high != 0) node.owners |= slot_range(span.start + first, 1);
}

/// The directory at `level`, with no counts for `span`. The original itself if that is owned, and
/// then what it had there goes to `replaced`.
header* open(const trie_path& path, unsigned level, span_of_slots span,
             std::array<node_ptr, 2>& replaced, const trie_kind& kind) {
  header* original = path.directories[level];
  directory& old = directory::of(original);
  if (level < path.owned) {
    auto* next = replaced.begin();
    for_each_slot(old.owners & span.slots(),
                  [&](unsigned slot) { next++->slot() = node_in(old.slots()[slot]); });
    return original;
  }
  const birth born =
      kind.is_mutable ? kind.directory_birth() : birth{static_cast<type_id>(original->type)};
  header* made = directory::copy_bytes(original, born, kind.is_mutable);
  if (!kind.is_mutable && may_have_kin(original)) {
    old.family.add_copy(original, directory::of(made).family, span.slots(),
                        [&old](slot_set which) { old.retain_children(which); });
  } else {
    old.retain_children(~span.slots());
  }
  return made;
}

/// Twice as wide, with counts for all but what was in `skipped`. Takes them if `steal`.
header* widen(directory& old, unsigned skipped, bool steal, const trie_kind& kind) {
  header* made = directory::make(old.bits + 1, kind.directory_birth(), kind.is_mutable);
  directory& wide = directory::of(made);
  for (unsigned slot = 0; slot < wide.width(); ++slot) wide.slots()[slot] = old.slots()[slot / 2];
  for_each_slot(old.owners, [&](unsigned slot) { wide.owners |= slot_range(2 * slot, 1); });
  if (steal) {
    old.owners = slot_range(skipped, 1);
  } else {
    old.retain_children(~slot_range(skipped, 1));
  }
  return made;
}

bool visit_unshared(word mine, word theirs, absl::FunctionRef<bool(header*)> visit) {
  if (mine == theirs) return true;
  if (bits_in(mine) == 0) return visit(node_in(mine));
  directory& node = directory::of(node_in(mine));
  for (slot_set left = node.owners; left != 0; left &= left - 1) {
    const auto slot = static_cast<unsigned>(std::countr_zero(left));
    const word counterpart =
        bits_in(theirs) == 0
            ? theirs
            : directory::of(node_in(theirs)).slots()[slot << bits_in(theirs) >> node.bits];
    if (!visit_unshared(node.slots()[slot], counterpart, visit)) return false;
  }
  return true;
}

void stick_slot(word slot) noexcept {
  stick(representative(node_in(slot)));
  if (bits_in(slot) == 0) return;
  directory& node = directory::of(node_in(slot));
  for_each_slot(node.owners, [&](unsigned child) { stick_slot(node.slots()[child]); });
}

}  // namespace

void trie::immortalize() const {
  if (root() == nullptr) return;
  make_endless(root());
  stick_slot(root_slot());
}

void directory::retain_children(slot_set which) noexcept {
  for_each_slot(which & owners, [this](unsigned slot) { retain(node_in(slots()[slot])); });
}

void directory::destruct(header* self) noexcept {
  directory& node = of(self);
  const slot_set mine = node.family.leave() & node.owners;
  for_each_slot(mine, [&](unsigned slot) { fetch_to_write(node_in(node.slots()[slot])); });
  for_each_slot(mine, [&](unsigned slot) {
    if (header* child = node_in(node.slots()[slot])) release(child);
  });
}

birth plain_directory_birth() { return type_code<directory_layout<int>>::born(); }

header* directory::make(word bits, birth born, bool is_mutable) {
  header* made = new_node(born, is_mutable, bytes_for(bits));
  new (made->payload<directory>()) directory{{}, 0, bits};
  return made;
}

header* directory::copy_bytes(header* self, birth born, bool is_mutable) {
  directory& original = of(self);
  header* copy = new_node(born, is_mutable, bytes_for(original.bits));
  auto* fields = new (copy->payload<directory>()) directory{{}, original.owners, original.bits};
  std::memcpy(fields->slots(), original.slots(), sizeof(word) << original.bits);
  return copy;
}

trie_region trie::region_of(word hash, unsigned full_bits) const noexcept {
  word slot = root_slot();
  for (unsigned depth = 0; bits_in(slot) != 0; depth += full_bits, hash <<= full_bits) {
    directory& node = directory::of(node_in(slot));
    const auto index = static_cast<unsigned>(hash >> (64 - node.bits));
    slot = node.slots()[index];
    if (bits_in(slot) != 0) continue;
    const unsigned start = node.span_start(index);
    const unsigned length = node.span_length(start);
    prefetch<448>(node_in(node.slots()[std::min(start + length, node.width() - 1)]));
    return {node_in(slot), depth + static_cast<unsigned>(node.bits) -
                               static_cast<unsigned>(std::countr_zero(length))};
  }
  return {root(), 0};
}

unsigned trie::depth(const trie_path& path, unsigned full_bits) noexcept {
  if (path.levels == 0) return 0;
  const unsigned last = path.levels - 1;
  return (last * full_bits) + static_cast<unsigned>(directory::of(path.directories[last]).bits) -
         static_cast<unsigned>(std::countr_zero(span_at(path, last).length));
}

header* trie::buddy(const trie_path& path) noexcept {
  if (path.levels == 0) return nullptr;
  directory& node = directory::of(path.directories[path.levels - 1]);
  const span_of_slots mine = span_at(path, path.levels - 1);
  const unsigned other = mine.start ^ mine.length;
  const word slot = node.slots()[other];
  return bits_in(slot) == 0 && node.span_length(other) == mine.length ? node_in(slot) : nullptr;
}

/// Puts `child` in the place of what the first `level` directories of the path lead to.
void trie::install(const trie_path& path, unsigned level, subtree child, const trie_kind& kind) {
  while (level-- > 0) {
    const span_of_slots span = span_at(path, level);
    std::array<node_ptr, 2> replaced;
    header* node = open(path, level, span, replaced, kind);
    fill(directory::of(node), span, child.take(), 0);
    if (level < path.owned) return;
    child.node.slot() = node;
    child.bits = static_cast<unsigned>(directory::of(node).bits);
  }
  root_bits_ = child.bits;
  root_ = std::move(child.node);
}

void trie::replace(const trie_path& path, node_ptr bucket, const trie_kind& kind) {
  install(path, path.levels, {std::move(bucket)}, kind);
}

void trie::split(const trie_path& path, node_ptr low, node_ptr high, const trie_kind& kind) {
  unsigned level = path.levels;
  span_of_slots span = level > 0 ? span_at(path, level - 1) : span_of_slots{0, 1};
  std::array<node_ptr, 2> replaced;
  header* node = nullptr;
  bool in_place = false;
  if (span.length > 1) {
    node = open(path, --level, span, replaced, kind);
    in_place = level < path.owned;
  } else if (level > 0 && directory::of(path.directories[level - 1]).bits < kind.full_bits) {
    --level;
    node = widen(directory::of(path.directories[level]), span.start, level < path.owned, kind);
    span = {2 * span.start, 2};
  } else {
    node = directory::make(1, kind.directory_birth(), kind.is_mutable);
    span = {0, 2};
  }
  fill(directory::of(node), span, reinterpret_cast<word>(low.take()),
       reinterpret_cast<word>(high.take()));
  if (in_place) return;
  install(path, level, {node_ptr::adopt(node), static_cast<unsigned>(directory::of(node).bits)},
          kind);
}

void trie::merge(const trie_path& path, node_ptr bucket, const trie_kind& kind) {
  const unsigned level = path.levels - 1;
  const span_of_slots half = span_at(path, level);
  const span_of_slots span = {half.start & ~half.length, 2 * half.length};
  if (span.length == directory::of(path.directories[level]).width()) {
    return install(path, level, {std::move(bucket)}, kind);
  }
  std::array<node_ptr, 2> replaced;
  header* node = open(path, level, span, replaced, kind);
  fill(directory::of(node), span, reinterpret_cast<word>(bucket.take()), 0);
  if (level < path.owned) return;
  install(path, level, {node_ptr::adopt(node), static_cast<unsigned>(directory::of(node).bits)},
          kind);
}

bool trie::resembles(const trie& other, unsigned full_bits) const noexcept {
  unsigned differing = 0;
  for (word eighth = 0; eighth < 8; ++eighth) {
    const word hash = eighth << 61U;
    if (region_of(hash, full_bits).bucket != other.region_of(hash, full_bits).bucket) ++differing;
  }
  return differing <= 3;
}

bool trie::for_each_unshared(const trie& other, absl::FunctionRef<bool(header*)> visit) const {
  return root() == nullptr ||
         visit_unshared(root_slot(), other.root() != nullptr ? other.root_slot() : 0, visit);
}

}  // namespace firn::detail
