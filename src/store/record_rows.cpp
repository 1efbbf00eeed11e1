// Reads rows, and finds or adds those for new records.
//
// Records that are added together have consecutive ids and one digest, which is in the first row.
// It is taken as if that had the id 0, so it does not depend on where they lie. A digest only gives
// candidates: their bytes are then compared.

#include <firn/src/save/format/file.h>
#include <firn/src/store/record_rows.h>

#include <limits>

namespace firn::detail::saving {

std::string sealed(std::string_view data, std::uint64_t key) {
  std::string row;
  row.reserve(data.size() + 8);
  row = data;
  for (std::uint64_t sum = checksum(data, key); row.size() < data.size() + 8; sum >>= 8U)
    row += static_cast<char>(sum);
  return row;
}

std::string_view unsealed(std::string_view row, std::uint64_t key) {
  const std::string_view data = row.substr(0, row.size() - 8);
  if (row.size() < 8 || byte_reader(row.substr(data.size())).fixed(8) != checksum(data, key))
    fail_damaged("a checksum does not match");
  return data;
}

bool record_rows::has(record_id id) {
  return rows_.number("SELECT 1 FROM records WHERE id = ?", id) != 0;
}

record record_rows::read(record_id id) {
  auto found = read_.find(id);
  if (found == read_.end()) {
    query row = rows_.ask("SELECT data FROM records WHERE id = ?", id);
    if (!row.next()) fail_damaged("a record is missing");
    if ((bytes_read_ += row.bytes().size()) > most_bytes_) fail_too_large(most_bytes_);
    found = read_.emplace(id, unsealed(row.bytes(), id)).first;
  }
  byte_reader in(found->second);
  return record::read(in, id, types);
}

std::string_view record_rows::encode(const draft_record& one, record_id first,
                                     std::size_t position) {
  buffer_.truncate(0);
  one.write(buffer_, first + position,
            [&](record_id target) { return target >= next ? target - next + first : target; });
  return buffer_.view();
}

record_id record_rows::find(std::span<const draft_record> all, std::uint64_t digest,
                            bool have_identity) {
  // Equal objects are told apart by their records, so each needs one that no other has. Where there
  // are very many, the search for a free one is cut short.
  constexpr int most_tries = 16;
  const auto known = searched_.find(digest);
  record_id last = known != searched_.end() ? known->second : 0;
  query candidates =
      rows_.ask("SELECT id FROM records WHERE digest = ? AND id > ? ORDER BY id", digest, last);
  for (int tries = 0; tries < most_tries && candidates.next(); ++tries) {
    last = candidates.number();
    bool serves = true;
    for (std::size_t i = 0; serves && i < all.size(); ++i) {
      query row = rows_.ask("SELECT data FROM records WHERE id = ?", last + i);
      serves = !(have_identity && (taken_.contains(last + i) || cache_.is_alive(last + i))) &&
               row.next() && row.bytes() == sealed(encode(all[i], last, i), last + i);
    }
    if (serves && have_identity) searched_[digest] = last;
    if (serves) return last;
  }
  if (have_identity && last != 0) searched_[digest] = std::numeric_limits<std::int64_t>::max();
  return 0;
}

record_id record_rows::add(std::span<const draft_record> all, bool have_identity) {
  std::uint64_t digest = 0;
  for (std::size_t i = 0; i < all.size(); ++i) digest = checksum(encode(all[i], 0, i), digest);
  digest >>= 17U;  // SQLite then keeps it in six bytes.

  record_id first = find(all, digest, have_identity);
  if (first == 0) {
    first = next;
    for (std::size_t i = 0; i < all.size(); ++i) {
      const std::string row = sealed(encode(all[i], first, i), first + i);
      bytes_written += row.size();
      i == 0
          ? rows_.run("INSERT INTO records VALUES (?, ?, ?)", first, digest, std::string_view(row))
          : rows_.run("INSERT INTO records VALUES (?, NULL, ?)", first + i, std::string_view(row));
    }
    next += all.size();
  }
  for (std::size_t i = 0; have_identity && i < all.size(); ++i) taken_.insert(first + i);
  return first;
}

}  // namespace firn::detail::saving
