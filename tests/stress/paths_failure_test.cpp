// Random paths through a nested document, beside a plain mutable copy. Each allocation of each
// update fails in turn, and old versions are checked again.

#include <firn/changes.h>
#include <firn/path.h>

#include <map>
#include <set>
#include <variant>

#include "support/elements.h"
#include "support/failure.h"
#include "support/fuzz.h"
#include "support/objects.h"

namespace firn::test::paths_failure_test {
namespace {

struct record {
  int id = 0;
  std::string text{};
};

struct part {
  back_ref<part> whole{};
  std::string text{};
  std::vector<ref<part>> parts{};
};

struct sheet {
  map<tiny, std::string> names{};
  sorted_map<tiny, box<std::string>> notes{};
  table<record> records{};
  vector<tiny> numbers{};
  std::variant<std::string, box<record>> caption{};
  frozen<part> assembly{};
  value extra = value::object();
};

struct book {
  box<vector<sheet>> sheets;
};

}  // namespace
}  // namespace firn::test::paths_failure_test

template <>
struct firn::detail::node_shape<firn::test::paths_failure_test::sheet> : firn::test::tiny_shape {};

template <>
struct std::hash<firn::test::tiny> : std::hash<int> {};

namespace firn::test::paths_failure_test {
namespace {

/// The model: every text of a book, by its path.
using flat_book = std::map<std::string, std::string>;

flat_book flatten(const book& all) {
  flat_book flat;
  for (int i = 0; const sheet& s : *all.sheets) {
    const std::string at = "/sheets/" + std::to_string(i++);
    for (const auto& [key, text] : s.names) flat[at + "/names/" + std::to_string(key)] = text;
    for (const auto& [key, text] : s.notes) flat[at + "/notes/" + std::to_string(key)] = *text;
    for (const record& r : s.records) flat[at + "/records/" + std::to_string(r.id)] = r.text;
    for (int j = 0; const int n : s.numbers)
      flat[at + "/numbers/" + std::to_string(j++)] = std::to_string(n);
    if (const auto* boxed = std::get_if<1>(&s.caption)) flat[at + "/caption"] = (*boxed)->text;
    for (int j = 0; const ref<part>& p : s.assembly->parts) {
      EXPECT_TRUE(j % 2 == 0 ? p->whole.get() == s.assembly.get() : !p->whole);
      flat[at + "/assembly/parts/" + std::to_string(j++)] = p->text;
    }
    for (const auto& [key, v] : s.extra.members()) flat[at + "/extra/" + key] = v.text();
  }
  return flat;
}

book first_book() {
  const ref<part> whole = make<part>();
  for (int i = 0; i < 4; ++i)
    whole.edit().parts.push_back(make<part>(i % 2 == 0 ? whole : nullptr));
  sheet blank{.numbers = vector<tiny>(30), .assembly = freeze(whole)};
  vector<sheet> sheets(10, blank);
  blank.caption = record();
  return {sheets + vector<sheet>(10, blank)};
}

/// One random update, of a book and of its model.
class edit {
 public:
  explicit edit(choices& choose)
      : kind_(choose() % 7),
        verb_(choose() % 4),
        sheet_(int(choose() % 4 * 7)),
        key_(int(choose() % 33)),
        number_(int(choose() % 3)),
        text_(std::size_t(number_) * 12, 'x') {
    if (kind_ == 5) key_ %= 5;
    if (kind_ >= 3 && kind_ <= 5 && verb_ == erasing) verb_ = updating;
  }

  template <class Book>
  book operator()(Book&& all) const {
    const path at(&book::sheets, sheet_);
    switch (kind_) {
      case 0:
        return run(std::forward<Book>(all), path(at, &sheet::names, key_), text_);
      case 1:
        return run(std::forward<Book>(all), path(at, &sheet::notes, key_), box(text_));
      case 2:
        return run(std::forward<Book>(all), path(at, &sheet::records, key_), record{key_, text_});
      case 3:
        return write(std::forward<Book>(all), path(at, &sheet::numbers, key_), tiny(number_));
      case 4:
        return write(std::forward<Book>(all), path(at, &sheet::caption, as<record>),
                     record{0, text_});
      case 5:
        return write(std::forward<Book>(all),
                     path(at, &sheet::assembly, &part::parts, key_, &part::text), text_);
      default:
        return run(std::forward<Book>(all), path(at, &sheet::extra, std::to_string(key_)),
                   value(text_));
    }
  }

  /// False if the path leads nowhere.
  bool to_model(flat_book& flat) const {
    const std::array names = {"/names/",  "/notes/",          "/records/", "/numbers/",
                              "/caption", "/assembly/parts/", "/extra/"};
    const std::string at = "/sheets/" + std::to_string(sheet_) + names[kind_] +
                           (kind_ == 4 ? "" : std::to_string(key_));
    const bool keyed = kind_ < 3 || kind_ == 6;
    if (sheet_ >= 20 || (!flat.contains(at) && (!keyed || verb_ == updating))) return false;
    if (verb_ == erasing) return flat.erase(at), true;
    flat[at] = kind_ == 3 ? std::to_string(number_) : text_;
    return true;
  }

 private:
  static constexpr std::size_t erasing = 0;
  static constexpr std::size_t updating = 1;

  template <class Book, class T>
  book write(Book&& all, const auto& where, T next) const {
    if (verb_ != updating) return set_in(std::forward<Book>(all), where, std::move(next));
    return update_in(std::forward<Book>(all), where, [&](T& old) { old = std::move(next); });
  }

  template <class Book>
  book run(Book&& all, const auto& where, auto next) const {
    if (verb_ == erasing) return erase_in(std::forward<Book>(all), where);
    return write(std::forward<Book>(all), where, std::move(next));
  }

  std::size_t kind_;
  std::size_t verb_;
  int sheet_;
  int key_;
  int number_;
  std::string text_;
};

void expect_changes(const book& a, const flat_book& x, const book& b, const flat_book& y) {
  std::set<std::string> wanted;
  for (const auto& [at, text] : x) {
    if (!y.contains(at) || y.at(at) != text) wanted.insert(at);
  }
  for (const auto& [at, text] : y) {
    if (!x.contains(at)) wanted.insert(at);
  }
  std::set<std::string> found;
  changes(a, b, [&](const change& c) {
    const std::string at = c.path();
    found.insert(at.ends_with("/text") ? at.substr(0, at.size() - 5) : at);
  });
  ASSERT_EQ(found, wanted);
}

std::size_t run(choices choose) {
  std::size_t failures = 0;
  book now = first_book();
  flat_book model = flatten(now);
  std::vector<std::pair<book, flat_book>> old;
  while (choose.more() && !::testing::Test::HasFailure()) {
    const edit update(choose);
    const std::size_t how = choose() % 8;
    if (how < 2) old.emplace_back(now, model);
    flat_book next = model;
    const bool valid = update.to_model(next);
    bool threw = false;
    bool done = false;
    for (std::size_t nth = 1; !done; ++nth) {
      run_with_failure(nth, [&] {
        try {
          now = how % 2 == 0 ? update(std::move(now)) : update(std::as_const(now));
        } catch (const std::out_of_range&) {
          threw = true;
        }
        done = true;
      });
      failures += done ? 0 : 1;
      if (!done && flatten(now) != model) return ADD_FAILURE() << "at allocation " << nth, failures;
    }
    EXPECT_EQ(threw, !valid);
    if (how < 2) expect_changes(old.back().first, model, now, next);
    model = std::move(next);
    EXPECT_EQ(flatten(now), model);
    if (old.empty()) continue;
    const std::size_t which = choose() % old.size();
    EXPECT_EQ(flatten(old[which].first), old[which].second);
    if (how == 2) std::tie(now, model) = old[which];
    if (how >= 5) old.erase(old.begin() + std::ptrdiff_t(which));
  }
  return failures;
}

TEST(Paths, AgreeWithAPlainModelWhicheverAllocationFails) {
  const std::size_t before = stats().live_objects;
  std::size_t failures = 0;
  for (unsigned seed = 0; seed < std::max<std::size_t>(1, scaled(6)); ++seed)
    failures += run(choices(seed, 300));
  EXPECT_GT(failures, 1000U);
  collect_cycles();
  EXPECT_EQ(stats().live_objects, before);
}

}  // namespace
}  // namespace firn::test::paths_failure_test
