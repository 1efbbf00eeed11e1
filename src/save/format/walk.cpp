// Skips saved values, and compares and hashes the entries of a run. Links count by the ids that
// they lead to, so an entry is the same in whichever record it lies.

#include <firn/src/save/format/walk.h>

namespace firn::detail::saving {

namespace {

using entry_links = boost::container::small_vector<record_id, 4>;

entry_links links_of(const saved_entry& entry) {
  entry_links all;
  entry.for_each_link([&](record_id each) { all.push_back(each); });
  return all;
}

}  // namespace

void skip(const schema& types, type_index type, cursor& in) {
  if (types[type].kind == type_kind::text) return void(in.text());
  passing_visitor nothing;
  walk(types, type, in, nothing);
}

saved_entry saved_entry::read(const schema& types, const type_entry& type, cursor& in,
                              bool only_key) {
  const cursor start = in;
  for (std::size_t i = 0; i < (only_key ? 1 : type.parts.size()); ++i)
    skip(types, type.parts[i].type, in);
  return {start, start.rest().substr(0, start.left() - in.left()),
          start.links.left() - in.links.left()};
}

std::uint64_t saved_entry::hash() const {
  const entry_links all = links_of(*this);
  return hash_of_entry(bytes, {all.data(), all.size()});
}

bool operator==(const saved_entry& a, const saved_entry& b) {
  return a.bytes == b.bytes && links_of(a) == links_of(b);
}

std::uint64_t hash_of_entry(std::string_view bytes, std::span<const record_id> links) noexcept {
  constexpr std::uint64_t factor = 0x9e3779b97f4a7c15;  // Part of the format.
  std::uint64_t seed = 0;
  for (const record_id each : links) seed = folded_product(seed + each, factor);
  return checksum(bytes, seed);
}

void append_entries(const schema& types, const record& run, std::vector<saved_entry>& all) {
  cursor in = run.content;
  for (std::size_t left = begin_run(in); left > 0; --left)
    all.push_back(saved_entry::read(types, types[run.type], in));
  in.expect_end();
}

}  // namespace firn::detail::saving
