// The body of a group, which only this file reads, has for each piece a byte with its first four
// bits and how many of them count, and then the number of its entries.

#include <firn/collections/nodes/search.h>
#include <firn/src/save/write/key_trie.h>

#include <algorithm>
#include <numeric>

namespace firn::detail::saving {

namespace {

std::string content_of(type_index type, record_form form, std::span<const record_id> links,
                       std::string_view body) {
  byte_writer out;
  draft_record{type, form, links, body}.write(out, 0, std::identity());
  return std::move(out).take();
}

std::uint64_t last_hash(std::uint64_t prefix, unsigned depth) noexcept {
  return depth == 64 ? prefix : prefix | (~std::uint64_t{0} >> depth);
}

}  // namespace

void key_trie::sort(std::vector<hashed_entry>& entries) {
  const auto is_less = [](const hashed_entry& a, const hashed_entry& b) {
    return a.hash != b.hash ? a.hash < b.hash : a.bytes < b.bytes;
  };
  if (entries.size() < 1024) return std::sort(entries.begin(), entries.end(), is_less);

  // Hashes are spread evenly, so their first bits nearly sort them.
  const int spare = 64 - std::min(static_cast<int>(std::bit_width(entries.size())) - 3, 16);
  std::vector<std::size_t> starts((std::size_t{1} << (64 - spare)) + 1);
  for (const hashed_entry& each : entries) ++starts[each.hash >> spare];
  std::inclusive_scan(starts.begin(), starts.end(), starts.begin());
  std::vector<hashed_entry> sorted(entries.size());
  for (const hashed_entry& each : entries) sorted[--starts[each.hash >> spare]] = each;
  for (std::size_t i = 1; i < starts.size(); ++i)
    std::sort(sorted.data() + starts[i - 1], sorted.data() + starts[i], is_less);
  entries = std::move(sorted);
}

record_id key_trie::revise(record_id base, std::vector<std::uint64_t> removed,
                           std::vector<hashed_entry> added, std::size_t size) {
  removed_ = std::move(removed);
  loose_ = std::move(added);
  if (base != 0) {
    std::ranges::sort(removed_);
    std::vector<std::uint64_t> touched = removed_;
    for (const hashed_entry& each : loose_) touched.push_back(each.hash);
    std::ranges::sort(touched);
    dissolve({0, 0, base, size}, touched, false);
  }
  const auto add_size = [](std::size_t sum, const piece& each) { return sum + each.size; };
  if (std::accumulate(kept_.begin(), kept_.end(), loose_.size(), add_size) != size) return 0;

  std::vector<hashed_entry> loose = std::move(loose_);
  sort(loose);
  std::vector<piece> root;
  arrange({kept_, loose}, 0, 0, root);
  return root.front().id;
}

/// Puts the entries of each touched run in `loose_`, and the pieces that are not touched in
/// `kept_`.
void key_trie::dissolve(const piece& old, std::span<const std::uint64_t> touched, bool entirely) {
  touched = {std::ranges::lower_bound(touched, old.prefix),
             std::ranges::upper_bound(touched, last_hash(old.prefix, old.depth))};
  if (touched.empty() && !entirely) return kept_.push_back(old);

  record found = sink_.read(old.id);
  found.expect(type_, true);
  std::vector<record_id>& links = links_.emplace_back();
  found.for_each_link([&](record_id each) { links.push_back(each); });
  const std::string& body = bodies_.emplace_back(found.content.rest());
  dissolved_.emplace(content_of(type_, found.form, links, body), old.id);

  cursor& in = found.content;
  if (found.form == record_form::group) {
    for (const record_id child : links) {
      const unsigned place = in.byte();
      const unsigned depth = old.depth + (place & 15U);
      if (depth > 64 || depth == old.depth) fail_damaged("a group is malformed");
      dissolve({old.prefix | (std::uint64_t{place >> 4U} << (60 - old.depth)), depth, child,
                in.varint()},
               touched, entirely);
    }
    return;
  }
  const schema& types = sink_.types;
  std::span<const record_id> links_left = links;
  for (std::size_t left = begin_run(in); left > 0; --left) {
    cursor again = in;
    const std::uint64_t hash = saved_entry::read(types, types[type_], again, true).hash();
    const std::string_view rest = std::string_view(body).substr(body.size() - in.left());
    const saved_entry entry = saved_entry::read(types, types[type_], in);
    std::size_t count = 0;
    entry.for_each_link([&](record_id /*each*/) { ++count; });
    if (!std::ranges::binary_search(removed_, hash))
      loose_.push_back({hash, rest.substr(0, entry.bytes.size()), links_left.first(count)});
    links_left = links_left.subspan(count);
  }
}

void key_trie::arrange(contents all, std::uint64_t prefix, unsigned depth,
                       std::vector<piece>& out) {
  std::size_t size = all.loose.size();
  for (const piece& each : all.kept) size += each.size;
  if (size == 0) return;
  if (all.kept.size() == 1 && all.loose.empty() &&
      (all.kept[0].depth == depth || size <= longest_run))
    return out.push_back({prefix, depth, all.kept[0].id, size});
  if (size <= longest_run || depth == 64) return out.push_back({prefix, depth, add_run(all), size});
  if (depth % 4 != 0) return divide(all, prefix, depth, out);

  std::vector<piece> children;
  divide(all, prefix, depth, children);
  byte_writer body;
  std::vector<record_id> links;
  for (const piece& each : children) {
    body.byte(static_cast<unsigned>((each.prefix << depth >> 60U << 4U) | (each.depth - depth)));
    body.varint(each.size);
    links.push_back(each.id);
  }
  out.push_back({prefix, depth, add(record_form::group, links, body.view()), size});
}

void key_trie::divide(contents all, std::uint64_t prefix, unsigned depth, std::vector<piece>& out) {
  const std::uint64_t middle = prefix | (std::uint64_t{1} << (63 - depth));
  const auto kept = std::ranges::lower_bound(all.kept, middle, {}, &piece::prefix);
  const auto loose = std::ranges::lower_bound(all.loose, middle, {}, &hashed_entry::hash);
  arrange({{all.kept.begin(), kept}, {all.loose.begin(), loose}}, prefix, depth + 1, out);
  arrange({{kept, all.kept.end()}, {loose, all.loose.end()}}, middle, depth + 1, out);
}

record_id key_trie::add_run(contents all) {
  if (!all.kept.empty()) {
    loose_.assign(all.loose.begin(), all.loose.end());
    for (const piece& each : all.kept) dissolve(each, {}, true);
    sort(loose_);
    all.loose = loose_;
  }
  for (const hashed_entry& each : all.loose) prefetch<128>(each.bytes.data());
  body_.truncate(0);
  body_.varint(all.loose.size());
  run_links_.clear();
  for (const hashed_entry& each : all.loose) {
    body_.bytes(each.bytes);
    run_links_.insert(run_links_.end(), each.links.begin(), each.links.end());
  }
  return add(record_form::run, run_links_, body_.view());
}

record_id key_trie::add(record_form form, std::span<const record_id> links, std::string_view body) {
  if (!bodies_.empty()) {
    if (const auto found = dissolved_.find(content_of(type_, form, links, body));
        found != dissolved_.end())
      return found->second;
  }
  const draft_record made = {type_, form, links, body};
  return sink_.add({&made, 1}, false);
}

}  // namespace firn::detail::saving
