// Bad input in a program that has no exceptions and no RTTI. It has no unwind tables either, so an
// exception that passed through its code would end it.

#include <firn/memory.h>
#include <firn/patch.h>
#include <firn/save.h>

#include <cstdio>
#include <cstdlib>
#include <forward_list>
#include <map>
#include <queue>
#include <set>

namespace {

class even {
 public:
  explicit even(int number) : name_(std::size_t(number), 'x') {}
  [[nodiscard]] int number() const { return int(name_.size()); }
  bool operator==(const even&) const = default;

 private:
  std::string name_;
};

}  // namespace

template <>
struct firn::save_converter<even> {
  static std::uint8_t to(const even& each) { return std::uint8_t(each.number()); }
  static absl::StatusOr<even> from(std::uint8_t number) {
    if (number % 2 != 0) return absl::OutOfRangeError("odd");
    return even(number);
  }
};

namespace {

using firn::frozen;
using firn::ref;

struct item {
  std::string id;
  std::int16_t count = 0;
};

struct labelled {
  virtual ~labelled() = default;
  std::string label = std::string(20, 'l');
  FIRN_FIELDS(label);
};

struct shape {
  virtual ~shape() = default;
  [[nodiscard]] virtual int sides() const = 0;
};

struct group : labelled, shape {
  [[nodiscard]] int sides() const override { return int(children.size()); }

  firn::vector_builder<ref<shape>> children;
  firn::set_builder<ref<shape>> marked;
  std::set<ref<shape>> hidden;
  firn::back_ref<shape> parent;
  FIRN_FIELDS(static_cast<const labelled&>(*this), children, marked, hidden, parent);
};

struct square : shape {
  [[nodiscard]] int sides() const override { return 4; }
};

FIRN_SAVED_CLASS("group", group, shape, labelled);
FIRN_SAVED_CLASS("square", square);

struct state {
  firn::vector<std::string> words;
  firn::map<std::string, firn::vector<int>> lists;
  firn::sorted_map<int, firn::box<std::string>> titles;
  firn::table<item> stock;
  firn::trailer_array<std::string> cells;
  firn::digraph<int> links;
  firn::dag<int, std::string, float> steps;
};

struct sample {
  std::map<std::string, std::variant<item, even, double>> named;
  std::forward_list<std::optional<even>> chain;
  std::priority_queue<int> queue;
  std::array<std::filesystem::path, 1> paths;
  std::vector<std::shared_ptr<const item>> shared;
  std::unique_ptr<item> owned;
  frozen<even> converted;
  firn::history<state> versions;
  firn::graph<std::string, int> roads;
  firn::value config;
  frozen<shape> scene;
};

sample make_sample() {
  const std::string text(20, 't');
  sample made;
  made.named = {{text, even(20)}, {"b", item{text, 300}}, {"c", 0.5}};
  made.chain = {even(22), std::nullopt};
  made.queue.push(1);
  made.paths = {text};
  made.shared.assign(2, std::make_shared<const item>(item{text, 1}));
  made.owned = std::make_unique<item>(item{text, 2});
  made.converted = firn::make_frozen<even>(24);

  state now = {{text, "b", "c"},
               {{"a", firn::vector<int>(150, 1)}},
               {{1, text}, {2, {}}},
               {{text, 1}},
               {text, "b"},
               {{1, 2}, {2, 1}},
               {}};
  now.steps = now.steps.add_edge(1, 2, 0.5F);
  made.versions.commit(now);
  now = {now.words.set(2, text),        now.lists.set("b", now.lists.at("a").insert(70, 2)),
         now.titles.erase(2),           now.stock.insert({"b", 2}),
         now.cells.set(1, text),        now.links.add_edge(2, 3),
         now.steps.add_edge(2, 3, 1.0F)};
  made.versions.commit(now);
  made.roads = {{text, "b"}, std::vector<std::tuple<int, int, int>>{{0, 1, 5}}};
  made.config =
      *link_refs(firn::value::object{{"all", firn::value::array{nullptr, true, -1, 0.5, text}},
                                     {"self", firn::value::object{{"$ref", "#"}}}});

  const ref<group> top = firn::make<group>();
  const ref<group> inner = firn::make<group>();
  top.edit().children.push_back(inner);
  top.edit().marked.insert(inner);
  inner.edit().hidden.insert(top);
  inner.edit().parent = ref<shape>(top);
  made.scene = freeze(top);
  return made;
}

void expect(bool holds, const char* what) {
  if (holds) return;
  static_cast<void>(std::fprintf(stderr, "failed: %s\n", what));
  std::abort();
}

bool says(const absl::Status& status, const char* part) {
  return std::string(status.message()).find(part) != std::string::npos;
}

/// Whatever loads must save again.
void try_with_right_checksum(std::string_view bytes) {
  firn::detail::saving::byte_writer out;
  out.bytes(bytes.substr(0, bytes.size() - std::min<std::size_t>(bytes.size(), 8)));
  out.fixed(firn::detail::saving::checksum(out.view()), 8);
  const auto loaded = firn::decode<sample>(out.view(), {.memory = 1U << 24U});
  expect(!loaded.ok() || firn::encode(*loaded).ok(), "saving what was loaded");
}

void damage_each_byte(const std::string& bytes) {
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    for (const int change : {1, 2, -1, 0x80, -bytes[i]}) {
      std::string changed = bytes;
      changed[i] = char(changed[i] + change);
      expect(changed == bytes || !firn::decode<sample>(changed).ok(), "a changed byte");
      try_with_right_checksum(changed);
    }
    expect(!firn::decode<sample>(bytes.substr(0, i)).ok(), "a cut");
    try_with_right_checksum(bytes.substr(0, i));
  }
}

void run_out_of_memory_everywhere(const std::string& bytes) {
  for (std::size_t limit = 0;; limit += 8) {
    const absl::Status status = firn::decode<sample>(bytes, {.memory = limit}).status();
    if (status.ok()) return;
    expect(absl::IsResourceExhausted(status), "a limit");
  }
}

struct nest {
  std::vector<nest> inside;
};

void refuse_to_save() {
  const frozen<shape> unnamed_base = firn::make_frozen<square>();
  expect(says(firn::encode(unnamed_base).status(), "square, "), "a base that is not registered");
  nest deep;
  for (int i = 0; i < 1000; ++i) {
    nest outer;
    outer.inside.push_back(std::move(deep));
    deep = std::move(outer);
  }
  expect(says(firn::encode(deep).status(), "1,000 deep"), "depth");
}

void check_all() {
  const std::string bytes = firn::encode(make_sample()).value();
  const sample loaded = firn::decode<sample>(bytes).value();
  expect(loaded.scene->sides() == 1 && loaded.versions.current().words[2].size() == 20, "loading");
  expect(bytes.find("\x04item") != std::string::npos, "the names of types");
  expect(absl::IsNotFound(firn::load<sample>("").status()), "a missing file");
  damage_each_byte(bytes);
  run_out_of_memory_everywhere(bytes);
  refuse_to_save();
}

}  // namespace

int main() {
  static_cast<void>(firn::encode(make_sample()));  // Some default values are made once, and stay.
  const std::size_t before = firn::stats().live_objects;
  check_all();
  expect(firn::stats().live_objects == before, "no object is left");
}
