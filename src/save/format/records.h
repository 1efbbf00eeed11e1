// A saved value is a graph of numbered *records*: one for each object, and for each piece of a
// collection. A record lists those that it links to apart from its body, so the graph can be
// followed without knowing any type. See docs/format.md.

#ifndef FIRN_SRC_SAVE_FORMAT_RECORDS_H_
#define FIRN_SRC_SAVE_FORMAT_RECORDS_H_

#include <absl/functional/function_ref.h>
#include <firn/src/save/format/schema.h>

#include <cstdint>
#include <span>
#include <string_view>

namespace firn::detail::saving {

using record_id = std::uint64_t;  // From 1.

/// The numbers are part of the format.
enum class record_form : std::uint8_t { value = 0, run = 1, group = 2 };

/// A place in the body of a record, and in its links.
struct cursor : byte_reader {
  byte_reader links;
  record_id self = 0;

  template <class Faults = throwing>
  record_id link(Faults&& faults = {}) {
    return self - static_cast<std::uint64_t>(unzigzag(links.varint(faults)));
  }

  /// For anything but an object, which cannot be made before its contents are.
  template <class Faults = throwing>
  record_id earlier_link(Faults&& faults = {}) {
    const record_id target = link(faults);
    if (target >= self) return faults.damaged("a record needs a later one"), 0;
    return target;
  }

  void expect_end() const {
    if (left() != 0 || links.left() != 0) fail_damaged("a record is longer than its value");
  }
};

struct record {
  type_index type;
  record_form form;
  cursor content;

  /// Takes one from `in`.
  [[FIRN_DETAIL_INLINE]] static record read(byte_reader& in, record_id id, const schema& types) {
    const std::uint64_t head = in.varint();
    if ((head & 3U) == 3) fail_damaged("a record has an unknown form");
    const byte_reader links(in.text());
    return {types.checked(head >> 2U),
            static_cast<record_form>(head & 3U),
            {byte_reader(in.text()), links, id}};
  }

  void for_each_link(auto f) const {
    for (cursor rest = content; rest.links.left() != 0;) f(rest.link());
  }

  /// Fails unless it is a piece of a collection of this type, or else a value of it.
  void expect(type_index wanted, bool is_piece) const {
    if (type != wanted || (form != record_form::value) != is_piece)
      fail_damaged("a link leads to a record of another type");
  }
};

/// A record that has no number yet.
struct draft_record {
  type_index type;
  record_form form;
  std::span<const record_id> links;
  std::string_view body;

  /// `moved` maps each link to what it should be written as.
  void write(byte_writer& out, record_id id, auto moved) const {
    const auto encoded = [&](record_id target) {
      return zigzag(static_cast<std::int64_t>(id - moved(target)));
    };
    std::size_t size = 0;
    for (const record_id each : links) size += varint_size(encoded(each));
    out.varint((std::uint64_t{type} << 2U) | static_cast<unsigned>(form));
    out.varint(size);
    for (const record_id each : links) out.varint(encoded(each));
    out.text(body);
  }
};

/// What a sequence is in the place where it is used: one piece, with another spliced into it.
struct splice {
  record_id base = 0;  // 0 for none, as in the next.
  record_id inserted = 0;
  std::uint64_t removed = 0;  // This many elements of the base make way for it,
  std::uint64_t behind = 0;   // and this many follow it.

  template <class Faults = throwing>
  static splice read(cursor& in, Faults&& faults = {}) {
    const std::uint8_t has = in.byte(faults);
    if (has > 7) faults.damaged("a sequence has unknown flags");
    const bool is_inside = (has & 4U) != 0;
    return {(has & 1U) != 0 ? in.earlier_link(faults) : 0,
            (has & 2U) != 0 ? in.earlier_link(faults) : 0, is_inside ? in.varint(faults) : 0,
            is_inside ? in.varint(faults) : 0};
  }
};

class record_source {
 public:
  record_source() = default;
  record_source(const record_source&) = delete;
  record_source& operator=(const record_source&) = delete;
  virtual ~record_source() = default;

  [[nodiscard]] virtual bool has(record_id id) = 0;

  /// Fails if there is none. It stays valid until a record is added.
  [[nodiscard]] virtual record read(record_id id) = 0;

  /// Above every id, if nearly all below it are in use; otherwise 0.
  [[nodiscard]] virtual record_id dense_limit() const noexcept { return 0; }

  schema types;
};

class record_sink : public record_source {
 public:
  [[nodiscard]] virtual record_id next_id() const noexcept = 0;

  /// Adds records, which link to each other by the ids from `next_id()` on. Returns the id of the
  /// first. That may be of equal ones that were there, unless they `have_identity` and stand for
  /// other objects.
  virtual record_id add(std::span<const draft_record> all, bool have_identity) = 0;
};

/// Is told how much has been done, and how much there is.
using progress = absl::FunctionRef<void(std::size_t, std::size_t)>;

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_SAVE_FORMAT_RECORDS_H_
