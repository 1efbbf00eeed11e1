// Structs, classes with `FIRN_FIELDS`, pairs and tuples. The fields of a base count as the class's
// own.

#ifndef FIRN_SRC_SAVE_CODECS_RECORD_CODEC_H_
#define FIRN_SRC_SAVE_CODECS_RECORD_CODEC_H_

#include <firn/src/save/codecs/standard_codecs.h>
#include <firn/src/state/spelling.h>

#include <atomic>
#include <string>
#include <vector>

namespace firn::detail::saving {

/// Whether the listed members and the pointers to virtual tables, with padding, make up the object.
[[nodiscard]] bool covers(std::vector<member_span> members, extent whole, std::size_t alignment,
                          bool is_polymorphic);

[[nodiscard]] absl::Status unlisted_members(type_token type);

/// Tells apart the fields of a class and of its bases that have one name, and names any that has
/// none.
void make_names_unique(std::vector<descriptor::part>& fields);

template <class T>
struct codec<T, codec_kind::fields> {
  static descriptor describe() {
    descriptor made = {type_kind::record, 0,
                       from_known_library<T> ? "" : plain_name(token_of<T>())};
    add_fields<T>(made.parts);
    make_names_unique(made.parts);
    return made;
  }

  static void write(writer& out, const T& record) {
    const scratch::nested level(out);
    if (!level) return;
    if constexpr (lists_fields<T>) require_all_listed(out, record);
    const std::size_t before = out.size();
    each_field(record, [&](const auto& field) { saving::write(out, field); });
    if (out.size() == before) out.byte(0);
  }

  static void read(loader& from, const plan& how, cursor& in, T& record) {
    const scratch::nested level(from);
    if (!level) return;
    if (how.steps.empty()) return from.skip(how.type, in);
    if (how.is_in_order) {
      const plan::step* next = how.steps.data();
      return each_field(record,
                        [&](const auto& field) { saving::read(from, *next++->into, in, field); });
    }
    for (std::size_t i = 0; i < how.steps.size(); ++i) {
      const plan* into = how.steps[i].into;
      const std::size_t wanted = how.steps[i].part;
      if (into == nullptr) from.skip(how.file->parts[i].type, in);
      std::size_t position = 0;
      each_field(record, [&](const auto& field) {
        if (position++ == wanted) saving::read(from, *into, in, field);
      });
    }
  }

 private:
  template <class Field, class Record>
  static constexpr bool is_left_out =
      is_transient<Field> || (std::is_base_of_v<Field, Record> && without_data<Field>);

  template <class Record>
  static void add_fields([[maybe_unused]] std::vector<descriptor::part>& all) {
    if constexpr (shape_of<Record>() == shape::record) {
      static_assert(
          !lists_fields<Record> || refusal_of<Record>() != refusal::inherited_list,
          "Firn: this class adds members to a base that uses FIRN_FIELDS. Give it its own.");
      [&]<class... Fields, std::size_t... I>(type_list<Fields...>, std::index_sequence<I...>) {
        (add_field<Record, I, std::remove_cvref_t<Fields>>(all), ...);
      }(typename parts<Record>::types{},
        std::make_index_sequence<
            std::tuple_size_v<decltype(tie_fields(std::declval<const Record&>()))>>{});
    }
  }

  template <class Record, std::size_t Position, class Field>
  static void add_field([[maybe_unused]] std::vector<descriptor::part>& all) {
    if constexpr (base_record<Field, Record>) {
      add_fields<Field>(all);
    } else if constexpr (!is_left_out<Field, Record>) {
      std::string name = "/base";
      if constexpr (!std::is_base_of_v<Field, Record>)
        append_member(name = "", member_id<Record, Position>());
      all.push_back(part_of<Field>(saved_name(name.substr(1))));
      all.back().former_names = former_names_in<Record>(all.back().name);
    }
  }

  static void each_field([[maybe_unused]] const T& record, [[maybe_unused]] auto f) {
    if constexpr (shape_of<T>() == shape::record) {
      all_members(record, record,
                  [&]<class Field, class Record, std::size_t I>(const Field& field, const Field&,
                                                                member_id<Record, I>) {
                    if constexpr (!is_left_out<Field, Record>) f(field);
                    return true;
                  });
    }
  }

  /// Tracing needs only the members that hold refs, so a list may well leave out others.
  static void require_all_listed([[maybe_unused]] writer& out, [[maybe_unused]] const T& record) {
    if constexpr (shape_of<T>() == shape::record) {
      static constinit std::atomic<bool> is_known = false;
      if (is_known.load(std::memory_order_relaxed)) [[likely]]
        return;
      std::vector<member_span> members;
      all_members(record, record, [&]<class Field>(const Field& field, const Field&, auto) {
        if (!std::is_empty_v<Field>)
          members.push_back(
              {address_of(field) - address_of(record), sizeof(Field), alignof(Field)});
        return true;
      });
      if (!covers(std::move(members), {address_of(record), sizeof(T)}, alignof(T),
                  std::is_polymorphic_v<T>))
        return void(out.stop(unlisted_members(token_of<T>())));
      is_known.store(true, std::memory_order_relaxed);
    }
  }
};

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_SAVE_CODECS_RECORD_CODEC_H_
