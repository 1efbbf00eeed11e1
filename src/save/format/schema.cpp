// Reads, writes and spells the table of types. `has_links` is not saved: it spreads from links and
// derived values to every type that contains one.

#include <absl/strings/str_cat.h>
#include <firn/gc/cycles/components.h>
#include <firn/src/save/format/schema.h>

#include <array>

namespace firn::detail::saving {

namespace {

bool is_well_formed(const type_entry& entry) {
  const unsigned bits = entry.detail;
  const std::size_t parts = entry.parts.size();
  switch (entry.kind) {
    case type_kind::boolean:
    case type_kind::character:
    case type_kind::text:
    case type_kind::derived:
      return bits == 0 && parts == 0;
    case type_kind::signed_integer:
    case type_kind::unsigned_integer:
      return (bits == 8 || bits == 16 || bits == 32 || bits == 64) && parts == 0;
    case type_kind::real:
      return (bits == 32 || bits == 64) && parts == 0;
    case type_kind::record:
      return bits <= 1;
    case type_kind::choice:
      return bits == 0 && parts != 0;
    case type_kind::optional:
    case type_kind::list:
    case type_kind::object:
    case type_kind::sequence:
      return bits == 0 && parts == 1;
    case type_kind::keyed:
      return bits <= 1 && (parts == 1 || parts == 2);
  }
  return false;
}

}  // namespace

schema::schema(std::string_view bytes) {
  constexpr std::size_t most_bytes = std::size_t{1} << 24U;
  if (bytes.size() > most_bytes) fail_damaged("its table of types is too large");
  byte_reader in(bytes);
  const std::size_t count = in.count();
  for (std::size_t i = 0; i < count; ++i) {
    type_entry entry{static_cast<type_kind>(in.byte()), in.byte(), std::string(in.text()), {}};
    for (std::size_t left = in.count(); left > 0; --left) {
      const std::string_view name = in.text();
      const std::uint64_t type = in.varint();
      if (type >= count) fail_damaged("it names a type that it does not have");
      entry.parts.push_back({std::string(name), static_cast<type_index>(type)});
    }
    if (!is_well_formed(entry)) fail_damaged("a type is malformed");
    add(std::move(entry));
  }
  if (in.left() != 0) fail_damaged("bytes follow its types");
  settle();
}

std::string schema::encoded() const {
  byte_writer out;
  out.varint(size());
  for (const type_entry& entry : entries_) {
    out.byte(static_cast<unsigned>(entry.kind));
    out.byte(entry.detail);
    out.text(entry.name);
    out.varint(entry.parts.size());
    for (const auto& [name, type] : entry.parts) {
      out.text(name);
      out.varint(type);
    }
  }
  return std::move(out).take();
}

type_index schema::add(type_entry entry) {
  entries_.push_back(std::move(entry));
  return size() - 1;
}

void schema::settle() {
  adjacency_lists users(size());
  std::vector<std::size_t> work;
  for (type_index type = 0; type < size(); ++type) {
    for (const type_entry::part& each : entries_[type].parts) users[each.type].push_back(type);
    entries_[type].has_links = false;
    if (entries_[type].kind >= type_kind::derived) work.push_back(type);
  }
  while (!work.empty()) {
    const std::size_t type = work.back();
    work.pop_back();
    if (!std::exchange(entries_[type].has_links, true))
      work.insert(work.end(), users[type].begin(), users[type].end());
  }
}

std::string schema::spell(type_index type, int depth) const {
  const type_entry& entry = entries_[type];
  std::string text = spell_type(entry.kind, entry.detail, entry.name);
  if (entry.parts.empty() || !entry.name.empty() || entry.parts.size() > 8 || depth == 0)
    return text;
  for (const char* separator = "<"; const type_entry::part& each : entry.parts)
    absl::StrAppend(&text, std::exchange(separator, ", "), spell(each.type, depth - 1));
  return text + ">";
}

std::string spell_type(type_kind kind, unsigned detail, const std::string& name) {
  constexpr std::array words = {"bool",    "char",   "int",      "uint",     "float",
                                "text",    "record", "choice",   "optional", "list",
                                "derived", "object", "sequence", "keyed"};
  const char* word = words[static_cast<std::size_t>(kind)];
  if (kind >= type_kind::signed_integer && kind <= type_kind::real)
    return absl::StrCat(word, detail, name.empty() ? "" : " of ", name.substr(0, 80));
  return name.empty() ? word : name.substr(0, 80);
}

}  // namespace firn::detail::saving
