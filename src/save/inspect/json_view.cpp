// Each record becomes a `value`, in order of id, so what was shared stays shared. An object on a
// cycle goes into a table instead, and is pointed at with `$ref`.

#include <absl/strings/str_cat.h>
#include <firn/src/save/format/walk.h>
#include <firn/src/save/inspect/inspect.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <ranges>
#include <sstream>
#include <unordered_map>

namespace firn::detail::saving {

namespace {

/// A value, and what its text would take. Doubles, since sharing can make those astronomical.
struct weighed {
  value json;
  double bytes = 8;
  double lines = 1;
  double indents = 0;

  void add(const weighed& part, double levels = 1) noexcept {
    bytes += part.bytes;
    lines += part.lines;
    indents += part.indents + (levels * part.lines);
  }
};

value number_as_json(const type_entry& type, std::uint64_t bits) {
  if (type.kind == type_kind::boolean) return bits != 0;
  if (type.kind == type_kind::character) return std::string(1, static_cast<char>(bits));
  if (type.kind == type_kind::signed_integer) return static_cast<std::int64_t>(bits);
  if (type.kind == type_kind::unsigned_integer) return bits;
  const double real = type.detail == 32 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits))
                                        : std::bit_cast<double>(bits);
  if (std::isfinite(real)) return real;
  return std::isnan(real) ? "NaN" : real > 0 ? "Infinity" : "-Infinity";
}

class json_maker : public passing_visitor {
 public:
  json_maker(record_source& source, std::size_t most_memory) noexcept
      : source_(source), types_(source.types), memory_left_(static_cast<double>(most_memory)) {}

  void convert(record_id id) {
    record found = source_.read(current_ = id);
    found.for_each_link([this](record_id target) { horizon_ = std::max(horizon_, target); });
    if (horizon_ >= id) on_cycle_.emplace(id, 0);
    const type_entry& type = types_[found.type];
    weighed made = {value::array()};
    if (found.form == record_form::value) {
      made = next_value(found.type, found.content);
    } else if (found.form == record_form::run) {
      vector_builder<value> entries;
      for (std::size_t left = begin_run(found.content); left > 0; --left) {
        std::vector<weighed> parts;
        for (const type_entry::part& each : type.parts)
          parts.push_back(next_value(each.type, found.content));
        const weighed entry = parts.size() == 1 ? parts[0] : array_of(parts);
        entries.push_back(entry.json);
        made.add(entry);
      }
      made.json = entries.freeze();
    } else {
      found.for_each_link([&](record_id piece) {
        charge(2048);
        made.json = made.json.elements() + done_.at(piece).json.elements();
        made.add(done_.at(piece), 0);
      });
    }
    done_.emplace(id, std::move(made));
  }

  weighed whole(record_id root) {
    if (pointed_at_.empty()) return done_.at(root);
    std::vector<std::pair<std::string, weighed>> objects;
    for (const auto& [id, unused] : pointed_at_)
      objects.emplace_back(std::to_string(id), done_.at(id));
    return object_of({{"objects", object_of(objects)}, {"value", done_.at(root)}});
  }

  void begin(type_index type, std::size_t part) {
    charge(64);
    open_.push_back({&types_[type], part, {}, {}});
  }
  void number(std::uint64_t bits) {
    open_.back().made.json = number_as_json(*open_.back().type, bits);
  }
  void text(std::string_view bytes) { open_.back().made = text_of(bytes); }

  void link(const splice& to) {
    const type_entry& type = *open_.back().type;
    weighed& made = open_.back().made;
    if (type.kind == type_kind::object) {
      // A `value` shows its links as they were written, and so needs no table.
      const bool is_in_value =
          open_.size() > 1 && is_named(*open_[open_.size() - 2].type, type_kind::choice, "value");
      const bool is_pointed_at =
          to.base >= current_ || (on_cycle_.contains(to.base) && !is_in_value);
      if (to.base == 0 || (is_pointed_at && is_in_value)) return;
      if (is_pointed_at) pointed_at_.emplace(to.base, 0);
      made = is_pointed_at ? object_of({{"$ref", text_of(absl::StrCat("#/objects/", to.base))}})
                           : done_.at(to.base);
      return;
    }
    made = to.base != 0 ? done_.at(to.base) : weighed{value::array()};
    if (to.inserted != 0 || to.removed != 0) {
      charge(4096);
      const value::array base = made.json.elements();
      const weighed inserted = to.inserted != 0 ? done_.at(to.inserted) : weighed();
      const std::size_t resume = base.size() - to.behind;
      made.json = base.take(resume - to.removed) + inserted.json.elements() + base.drop(resume);
      made.add(inserted, 0);
    }
    tidy_collection(type, made);
  }

  void end() {
    level top = std::move(open_.back());
    open_.pop_back();
    weighed made = std::move(top.made);
    if (top.type->kind == type_kind::record) {
      made = record_of(*top.type, top.parts);
    } else if (top.type->kind == type_kind::list) {
      tidy_collection(*top.type, made = array_of(top.parts));
    } else if (!top.parts.empty()) {
      const bool is_tagged = top.type->kind == type_kind::choice && top.type->name.empty() &&
                             !top.type->parts[last_part_].name.empty();
      made = top.parts[0];
      // As a member, so that it adds no step to a path.
      if (is_tagged && made.json.is_object() && made.json.find("$class") == nullptr &&
          made.json.find("$ref") == nullptr) {
        const weighed name = text_of(top.type->parts[last_part_].name);
        charge(2048);
        made.json = made.json.members().set("$class", name.json);
        made.add(name);
      }
    }
    last_part_ = top.part;
    (open_.empty() ? results_ : open_.back().parts).push_back(std::move(made));
  }

 private:
  struct level {
    const type_entry* type;
    std::size_t part;
    weighed made;
    std::vector<weighed> parts;
  };

  static bool is_named(const type_entry& type, type_kind kind, std::string_view name) noexcept {
    return type.kind == kind && type.name == name;
  }

  void charge(double bytes) {
    if ((memory_left_ -= bytes) < 0)
      fail(absl::ResourceExhaustedError("is too large to show as JSON"));
  }

  weighed next_value(type_index type, cursor& in) {
    results_.clear();
    walk(types_, type, in, *this);
    return std::move(results_.front());
  }

  weighed text_of(std::string_view bytes) {
    charge(static_cast<double>(bytes.size()));
    return {bytes, static_cast<double>(bytes.size()) + 4};
  }

  static weighed array_of(const std::vector<weighed>& parts) {
    weighed made = {value::array(parts | std::views::transform(&weighed::json))};
    for (const weighed& each : parts) made.add(each);
    return made;
  }

  weighed object_of(const std::vector<std::pair<std::string, weighed>>& members) {
    weighed made;
    sorted_map_builder<std::string, value> all;
    for (const auto& [name, each] : members) {
      charge(static_cast<double>(name.size()) + 64);
      all.insert_or_assign(name, each.json);
      made.add(each);
      made.bytes += static_cast<double>(name.size());
    }
    made.json = all.freeze();
    return made;
  }

  weighed record_of(const type_entry& type, const std::vector<weighed>& fields) {
    if (type.name.empty()) return fields.empty() ? weighed() : array_of(fields);
    if (type.name == "link" && fields.size() == 2 &&
        is_named(types_[type.parts[0].type], type_kind::choice, "value"))
      return fields[0];
    if (type.name == "trailer_array" && fields.size() == 3 && type.parts[2].name == "changes") {
      weighed made = fields[fields[0].json.is_null() ? 1 : 0];
      for (const value& change : fields[2].json.elements())
        made.json = with_cell(made.json, change[0].as<std::size_t>().value_or(0), change[1]);
      made.add(fields[2], 0);
      return made;
    }
    std::vector<std::pair<std::string, weighed>> members;
    if (type.is_class()) members.emplace_back("$class", text_of(type.name));
    for (std::size_t i = 0; i < fields.size(); ++i)
      members.emplace_back(type.parts[i].name, fields[i]);
    return object_of(members);
  }

  value with_cell(const value& cells, std::size_t index, const value& cell) {
    charge(2048 + static_cast<double>(cells.text().size()));
    if (index < cells.text().size())
      return std::string(cells.text()).replace(index, 1, cell.text().substr(0, 1));
    return index < cells.elements().size() ? value(cells.elements().set(index, cell)) : cells;
  }

  /// Characters make a string. A map from strings or integers is an object, as in `to_value`.
  void tidy_collection(const type_entry& type, weighed& all) {
    const type_kind first = types_[type.parts[0].type].kind;
    if (type.kind != type_kind::keyed && first == type_kind::character) {
      charge(static_cast<double>(all.json.size()));
      std::string text;
      for (const value& each : all.json.elements()) text += each.text();
      all = text_of(text);
    } else if (type.parts.size() == 2 && is_named_by_text(types_[type.parts[0].type])) {
      charge(64 * static_cast<double>(all.json.size()));
      sorted_map_builder<std::string, value> members;
      for (const value& each : all.json.elements()) {
        charge(static_cast<double>(each[0].text().size()));
        members.insert_or_assign(key_text(types_[type.parts[0].type], each[0]), each[1]);
      }
      all.json = members.freeze();
    }
  }

  static std::string key_text(const type_entry& type, const value& key) {
    time_unit unit = {0, 0, true};
    char slash = 0;
    std::istringstream(type.name) >> unit.num >> slash >> unit.den;
    std::string text = spell_key(key);
    if (const auto ticks = exact_signed(key); ticks && unit.num > 0 && unit.den > 0)
      attempt<std::invalid_argument>([&] { text = spell_time({0, true, *ticks}, unit); });
    return text;
  }

  static bool is_named_by_text(const type_entry& key) noexcept {
    return key.kind == type_kind::text ||
           ((key.kind == type_kind::signed_integer || key.kind == type_kind::unsigned_integer) &&
            (key.name.empty() || key.name.ends_with("1970")));
  }

  record_source& source_;
  const schema& types_;
  double memory_left_;
  record_id current_ = 0;
  record_id horizon_ = 0;
  record_table on_cycle_;
  record_table pointed_at_;
  std::unordered_map<record_id, weighed> done_;
  std::vector<level> open_;
  std::vector<weighed> results_;
  std::size_t last_part_ = 0;  // Of the value that has just ended.
};

}  // namespace

json_view as_json(record_source& source, record_id root, std::size_t most_memory, progress report) {
  verdicts checked;
  verify(source, root, checked, [] {});
  record_table seen;
  const std::vector<record_id> all = reach(source, root, seen, [] {});
  json_maker maker(source, most_memory);
  for (std::size_t i = 0; i < all.size(); report(++i, all.size())) maker.convert(all[i]);
  const weighed whole = maker.whole(root);
  const auto capped = [](double bytes) { return static_cast<std::size_t>(std::min(bytes, 1e18)); };
  return {whole.json, capped(whole.bytes), capped(whole.bytes + (4 * whole.indents))};
}

}  // namespace firn::detail::saving
