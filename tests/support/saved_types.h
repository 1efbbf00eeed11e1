// One struct with every kind of type that can be saved, and values of it from a seed.
//
// tests/formats has files of `random_everything(1)`. So neither these types nor the values for that
// seed may change.

#ifndef FIRN_TESTS_SUPPORT_SAVED_TYPES_H_
#define FIRN_TESTS_SUPPORT_SAVED_TYPES_H_

#include <firn/patch.h>
#include <firn/ref_cast.h>
#include <firn/save.h>

#include <deque>
#include <forward_list>
#include <map>
#include <random>
#include <stack>
#include <unordered_set>

namespace firn::test::saved {

enum class colour : std::uint16_t { red, green = 700 };

struct item {
  std::string id;
  std::int32_t count = 0;
  bool operator==(const item&) const = default;
};

/// Has no default, and refuses some values.
class percent {
 public:
  explicit percent(int value) : value_(value) {}
  [[nodiscard]] int value() const { return value_; }
  bool operator==(const percent&) const = default;

 private:
  int value_;
};

struct plain_parts {
  bool flag = false;
  char letter = 0;
  std::int8_t tiny = 0;
  std::uint16_t small = 0;
  std::int64_t large = 0;
  std::uint64_t unsigned_large = 0;
  char32_t wide = 0;
  std::byte raw{};
  float single = 0;
  double real = 0;
  colour paint{};
  std::chrono::duration<std::int64_t, std::milli> length{};
  std::chrono::sys_time<std::chrono::duration<std::int64_t>> when;
  std::string text;
  std::filesystem::path path;
  std::vector<bool> bits;
  std::deque<std::string> lines;
  std::forward_list<std::int32_t> chain;
  std::array<std::int16_t, 2> corners{};
  std::map<std::string, item> by_name;
  std::unordered_set<std::int32_t> numbers;
  std::stack<std::int32_t> pile;
  std::optional<percent> share;
  std::variant<std::monostate, item, std::string> either;
  std::tuple<std::int32_t, std::pair<bool, std::string>> several;
  std::complex<double> point;
  std::bitset<3> mask;

  bool operator==(const plain_parts&) const = default;
};

struct collections {
  vector<std::string> words;
  vector<char> typed;
  map<std::string, vector<std::int32_t>> lists;
  set<std::int64_t> seen;
  sorted_map<std::int32_t, box<std::string>> titles;
  sorted_set<std::string> names;
  table<item> stock;
  trailer_array<std::string> cells;
  digraph<std::string> links;
  dag<std::int32_t, std::string, double> steps;
  graph<std::string, std::int32_t> roads;
  value config;

  bool operator==(const collections&) const = default;
};

struct shape {
  virtual ~shape() = default;
  [[nodiscard]] virtual int size() const = 0;

  back_ref<shape> parent;
  FIRN_FIELDS(parent);
};

struct labelled {
  virtual ~labelled() = default;

  std::string label;
  FIRN_FIELDS(label);
};

class circle : public labelled, public shape {
 public:
  explicit circle(std::int32_t radius) : radius_(radius) {}
  [[nodiscard]] int size() const override { return radius_; }

 private:
  circle() = default;

  std::int32_t radius_ = 0;
  FIRN_FIELDS(static_cast<const labelled&>(*this), static_cast<const shape&>(*this), radius_);
};

struct group : shape {
  [[nodiscard]] int size() const override { return -int(children.size()); }

  vector_builder<ref<shape>> children;
  map_builder<std::int32_t, ref<shape>> by_number;
  sorted_set_builder<ref<shape>> by_address;
  FIRN_FIELDS(static_cast<const shape&>(*this), children, by_number, by_address);
};

FIRN_SAVED_CLASS("circle", circle);
FIRN_SAVED_CLASS("group", group);

struct everything {
  plain_parts plain;
  history<collections> versions;
  frozen<shape> scene;
  weak<shape> same_scene;
  std::vector<std::shared_ptr<const item>> shared;
  std::unique_ptr<const labelled> owned;
};

/// Only `std::mt19937` itself is used, whose numbers are the same everywhere.
class maker {
 public:
  maker(unsigned seed, unsigned scale) : random_(seed), scale_(scale) {}

  std::int32_t below(std::size_t limit) { return std::int32_t(random_() % limit); }
  std::string word() {
    const auto length = std::size_t(below(4) == 0 ? below(40) : 0);
    return std::to_string(below(std::size_t{4} * scale_)) + std::string(length, 'x');
  }

  plain_parts plain() {
    plain_parts made;
    made.flag = below(2) == 0;
    made.letter = char(below(256));
    made.tiny = std::int8_t(below(256));
    made.small = std::uint16_t(below(65536));
    made.large = std::numeric_limits<std::int64_t>::min() >> below(64);
    made.unsigned_large = ~std::uint64_t{0} >> below(64);
    made.wide = char32_t(below(0x110000));
    made.raw = std::byte(below(256));
    made.single = float(below(1000)) / 8;
    made.real = -double(below(1000)) / 3;
    made.paint = colour::green;
    made.length = decltype(made.length)(below(9000) - 4000);
    made.when += std::chrono::seconds(below(1U << 30U));
    made.text = word() + std::string("\0\xff", 2);
    made.path = "a/" + word();
    for (int i = below(5); i >= 0; --i) {
      made.bits.push_back(below(2) == 0);
      made.lines.push_back(word());
      made.chain.push_front(below(100));
      const std::string name = word();
      made.by_name[name] = {word(), i};
      made.numbers.insert(below(100));
      made.pile.push(below(100));
    }
    made.corners = {std::int16_t(below(100)), -300};
    if (below(4) != 0) made.share = percent(below(100));
    if (const int which = below(3); which != 0)
      made.either = which == 1 ? decltype(made.either)(item{word(), 1}) : word();
    made.several = {below(100), {true, word()}};
    made.point = {1.5, double(below(9))};
    made.mask = unsigned(below(8));
    return made;
  }

  /// One random change to one part.
  collections changed(collections all) {
    const std::string a = word();
    const std::string b = word();
    const std::int32_t number = below(std::size_t{4} * scale_);
    const bool removes = below(4) == 0;
    switch (below(12)) {
      case 0:
        all.words = removes && !all.words.empty()
                        ? all.words.set(std::size_t(below(all.words.size())), a)
                        : all.words.insert(std::size_t(below(all.words.size() + 1)), a);
        break;
      case 1:
        all.typed = all.typed.insert(std::size_t(below(all.typed.size() + 1)),
                                     a + std::string(removes ? 400 : 0, '.'));
        break;
      case 2:
        all.lists =
            removes ? all.lists.erase(a)
                    : all.lists.update(a, [&](const auto& list) { return list.push_back(number); });
        break;
      case 3:
        all.seen = removes ? all.seen.erase(number) : all.seen.insert(number);
        break;
      case 4:
        all.titles = removes ? all.titles.erase(number)
                             : all.titles.set(number, number % 5 == 0 ? box<std::string>() : a);
        break;
      case 5:
        all.names = removes ? all.names.erase(a) : all.names.insert(a);
        break;
      case 6:
        all.stock = removes ? all.stock.erase(a) : all.stock.insert({a, number});
        break;
      case 7:
        all.cells = all.cells.empty() ? trailer_array<std::string>(scale_, a)
                                      : all.cells.set(std::size_t(below(scale_)), a);
        break;
      case 8:
        all.links =
            removes ? all.links.remove_node(a) : all.links.add_edge(number % 2 == 0 ? "hub" : b, a);
        break;
      case 9:
        if (const std::int32_t to = below(scale_); all.steps.cycle_through(number, to).empty())
          all.steps = removes ? all.steps.remove_node(to)
                              : all.steps.add_edge(number, to, 0.5).add_node(to, a);
        break;
      case 10:
        all.roads = graph<std::string, std::int32_t>(
            {a, b}, std::vector<std::tuple<int, int, int>>{{0, 1, number}, {1, 0, 2}, {1, 0, 3}});
        break;
      default:
        all.config = *link_refs(merge_patch(
            all.config,
            value::object{{"k" + a, value::array{nullptr, true, -number, ~std::uint64_t{0}, 0.5, b,
                                                 "a text that is long enough"}},
                          {"huge", *detail::value_access::long_integer("-123456789012345678901")},
                          {"self", value::object{{"$ref", "#"}}}}));
    }
    return all;
  }

  frozen<shape> scene() {
    std::vector<ref<group>> groups = {make<group>()};
    std::vector<ref<shape>> all = {groups[0]};
    for (unsigned i = 0; i < 2 * scale_; ++i) {
      const ref<group> parent = groups[below(2) == 0 ? 0 : std::size_t(below(groups.size()))];
      ref<shape> child = all[std::size_t(below(all.size()))];
      if (below(4) != 0) {
        all.push_back(child = below(3) == 0 ? ref<shape>(groups.emplace_back(make<group>()))
                                            : make<circle>(below(100)));
        if (below(3) != 0) child.edit().parent = parent;
      }
      parent.edit().children.push_back(child);
      parent.edit().by_number[std::int32_t(i)] = child;
      parent.edit().by_address.insert(child);
    }
    return freeze(all[0]);
  }

 private:
  std::mt19937 random_;
  unsigned scale_;
};

inline everything random_everything(unsigned seed, unsigned scale = 40) {
  maker random(seed, scale);
  everything made;
  made.plain = random.plain();
  for (unsigned version = 0; version < 8; ++version) {
    collections next = made.versions.current();
    for (unsigned i = version == 0 ? 12 * scale : 1 + (version * version); i > 0; --i)
      next = random.changed(next);
    made.versions.commit(next);
    if (random.below(4) == 0) made.versions.undo();
  }
  made.versions.tag(1, "first");
  made.same_scene = made.scene = random.scene();
  made.shared = {std::make_shared<const item>(item{random.word(), 1}), nullptr,
                 std::make_shared<const item>()};
  made.shared.push_back(made.shared[0]);
  made.owned = std::make_unique<const circle>(random.below(100));
  return made;
}

/// Each object once, with the numbers of those that it points at and of its component.
inline std::vector<std::vector<int>> outline_of(const frozen<shape>& root) {
  std::vector<ref<shape>> all;
  std::map<const shape*, int> numbers = {{nullptr, -1}};
  std::map<component_key, int> components;
  const auto number_of = [&](const ref<shape>& each) {
    if (numbers.emplace(each.get(), int(all.size())).second) all.push_back(each);
    return numbers[each.get()];
  };
  std::vector<std::vector<int>> rows;
  for (number_of(root); rows.size() < all.size();) {
    const ref<shape> next = all[rows.size()];
    std::vector<int> row = {
        next->size(), number_of(next->parent.lock()), int(next.is_frozen()),
        components.emplace(component_id(next), int(components.size())).first->second};
    if (const ref<group> parent = dynamic_ref_cast<group>(next)) {
      for (const ref<shape>& child : parent->children)
        row.insert(row.end(), {number_of(child), int(parent->by_address.count(child))});
      for (const auto& [key, child] : std::map(parent->by_number.begin(), parent->by_number.end()))
        row.insert(row.end(), {key, number_of(child)});
    }
    rows.push_back(row);
  }
  return rows;
}

/// The part that differs, or nothing.
inline std::string difference(const everything& a, const everything& b) {
  if (a.plain != b.plain) return "plain";
  if (!std::ranges::equal(a.versions.numbers(), b.versions.numbers()) ||
      a.versions.current_number() != b.versions.current_number() ||
      b.versions.number_of("first") != 1)
    return "history";
  for (const version_number number : a.versions.numbers()) {
    const collections& x = a.versions.at(number);
    const collections& y = b.versions.at(number);
    const auto is_sound = [](const auto&... each) {
      return (detail::access::engine_of(each).invariant() && ...);
    };
    if (x != y || !std::ranges::equal(x.links, y.links)) return "version " + std::to_string(number);
    if (!is_sound(y.words, y.typed, y.lists, y.seen, y.titles, y.names, y.stock, y.links, y.steps))
      return "an invariant";
  }
  if (outline_of(a.scene) != outline_of(b.scene) || b.same_scene.lock() != b.scene) return "scene";
  if (b.shared.size() != 4 || *a.shared[0] != *b.shared[0] || b.shared[1] ||
      b.shared[3] != b.shared[0])
    return "shared";
  return dynamic_cast<const circle&>(*a.owned).size() !=
                 dynamic_cast<const circle&>(*b.owned).size()
             ? "owned"
             : "";
}

}  // namespace firn::test::saved

template <>
struct firn::save_converter<firn::test::saved::percent> {
  static std::int32_t to(const test::saved::percent& share) { return share.value(); }
  static absl::StatusOr<test::saved::percent> from(std::int32_t number) {
    if (number > 100) return absl::OutOfRangeError("more than 100%");
    return test::saved::percent(number);
  }
};

#endif  // FIRN_TESTS_SUPPORT_SAVED_TYPES_H_
