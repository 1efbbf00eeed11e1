// Structs, classes with `FIRN_FIELDS`, pairs and tuples. The fields of a base count as the class's
// own.

#ifndef FIRN_SRC_SAVE_CODECS_RECORD_CODEC_H_
#define FIRN_SRC_SAVE_CODECS_RECORD_CODEC_H_

#include <firn/fields.h>
#include <firn/src/save/codecs/standard_codecs.h>

#include <string>
#include <vector>

namespace firn::detail::saving {

[[nodiscard]] absl::Status unlisted_members(type_token type);

/// Gives each a name of its own.
void tell_apart(std::vector<descriptor::part>& fields);

template <class T>
inline constexpr bool is_left_out = is_transient<T>;
template <class T>
inline constexpr bool is_left_out<shallow<T>> =
    is_transient<shallow<T>> || (is_transient<T> && !convertible_for_saving<shallow<T>>);

template <class T>
struct codec<T, shape::record> {
  static descriptor describe() {
    descriptor made = {type_kind::record, 0,
                       from_known_library<T> ? "" : plain_name(token_of<T>())};
    require_own_list<T>();
    each_member_type<T>([&]<class Field, class Record, std::size_t I>(std::type_identity<Field>,
                                                                      member_id<Record, I> id) {
      require_own_list<Record>();
      if constexpr (!is_skipped<Field, Record>) {
        const std::string name = is_instance<Record, std::pair>
                                     ? (I == 0 ? "first" : "second")
                                     : without_underscore(member_name<Field>(id));
        made.parts.push_back(part_of<Field>(name));
        made.parts.back().former_names = former_names_in<Record>(name);
      }
    });
    tell_apart(made.parts);
    return made;
  }

  static void write(writer& out, const T& record) {
    const scratch::nested level(out);
    if (!level) return;
    // Tracing needs only the members that hold refs, so a list may well leave out others.
    if constexpr (listed_record<T>) {
      if (coverage_of(record) < coverage::doubtful)
        return void(out.stop(unlisted_members(token_of<T>())));
    }
    const std::size_t before = out.size();
    each_member(record, [&]<class Field, class Record, std::size_t I>(const Field& field,
                                                                      member_id<Record, I> id) {
      if constexpr (is_skipped<Field, Record>) {
        return;
      } else if constexpr (decltype(id)::is_copy) {
        write_image(out, field);
      } else {
        saving::write(out, field);
      }
    });
    if (out.size() == before) out.byte(0);
  }

  static void read(loader& from, const plan& how, cursor& in, T& record) {
    const scratch::nested level(from);
    if (!level) return;
    if (how.steps.empty()) return from.skip(how.type, in);
    // All the fields at once if they are in order, and otherwise one in each round.
    for (std::size_t i = 0; i < how.steps.size(); i += how.is_in_order ? how.steps.size() : 1) {
      const plan::step& step = how.steps[i];
      if (step.into == nullptr) from.skip(how.file->parts[i].type, in);
      std::size_t position = 0;
      const auto read_field = [&]<class Field, class Record, std::size_t I>(Field& field,
                                                                            member_id<Record, I>) {
        if constexpr (!is_skipped<Field, Record>) {
          if (how.is_in_order || position == step.part)
            saving::read(from, *(how.is_in_order ? how.steps[position] : step).into, in, field);
          ++position;
        }
        return true;
      };
      edit_members(record, read_field, [&] {
        from.refuse(how, "has a number in the file that does not fit its bit-field");
        return false;
      });
    }
  }

 private:
  template <class Field, class Record>
  static constexpr bool is_skipped =
      is_left_out<Field> || (std::is_base_of_v<Field, Record> && without_data<Field>);

  template <class Record>
  static void require_own_list() {
    if constexpr (lists_fields<Record> && !std::is_empty_v<Record> && !described<Record>) {
      static_assert(
          access::lists_own_fields<Record>(),
          "Firn: this class adds members to a base that uses FIRN_FIELDS. Give it its own.");
    }
  }
};

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_SAVE_CODECS_RECORD_CODEC_H_
