// The programs in docs/saving.md.

#include <firn/firn.h>
#include <firn/save.h>
#include <firn/store.h>

#include <filesystem>
#include <random>
#include <string>

#include "expect.h"

struct document {
  std::string title;
  firn::vector<std::string> lines;
};

struct new_document {
  std::string name;  // was `title`
  firn::vector<std::string> lines;
  int zoom = 100;  // new, so it keeps this default
};

template <>
inline constexpr firn::field_rename firn::renamed_fields<new_document>[] = {{"title", "name"}};

struct shape {
  virtual ~shape() = default;
};

struct circle : shape {
  double radius = 1;
  FIRN_FIELDS(radius);
};
FIRN_SAVED_CLASS("circle", circle);

class percent {
 public:
  explicit percent(int value) : value_(value) {}
  [[nodiscard]] int value() const { return value_; }

 private:
  int value_;
  FIRN_FIELDS(value_);
};

template <>
struct firn::save_converter<percent> {
  static int to(percent share) { return share.value(); }
  static absl::StatusOr<percent> from(int value) {
    if (value < 0 || value > 100) return absl::OutOfRangeError("not a percentage");
    return percent(value);
  }
};

namespace {

void save_and_load() {
  firn::history<document> edits({"Notes", {"first"}});
  edits.commit({"Notes", edits.current().lines.push_back("second")});

  const absl::Status saved = firn::save("notes.firn", edits);
  absl::StatusOr loaded = firn::load<firn::history<document>>("notes.firn");
  EXPECT(saved.ok() && loaded.ok());
  loaded->undo();
  EXPECT(loaded->current().lines.size() == 1);
}

void other_types() {
  const std::string bytes = firn::encode(document{"Notes", {"first"}}).value();
  const auto later = firn::decode<new_document>(bytes).value();
  EXPECT(later.name == "Notes" && later.zoom == 100);

  const firn::frozen<shape> round = firn::make_frozen<circle>();
  const auto again = firn::decode<firn::frozen<shape>>(firn::encode(round).value()).value();
  EXPECT(dynamic_cast<const circle*>(again.get()) != nullptr);
  EXPECT(firn::decode<percent>(firn::encode(percent(7)).value())->value() == 7);
  EXPECT(!firn::decode<percent>(firn::encode(101).value()).ok());
}

void keep_versions() {
  auto file = firn::store<document>::open("notes.store").value();
  document notes = {"Notes", {"first"}};
  EXPECT(file.commit(notes, "draft").value() == 1);
  notes.lines = notes.lines.push_back("second");
  EXPECT(file.commit(notes).value() == 2);  // writes only what is new

  EXPECT(file.at("draft")->lines.size() == 1);
  EXPECT(file.prune({.last = 1}).value() == 0);  // the other has a tag
}

}  // namespace

int main() {
  namespace fs = std::filesystem;
  const fs::path folder =
      fs::temp_directory_path() / ("firn-example-" + std::to_string(std::random_device()()));
  fs::create_directory(folder);
  fs::current_path(folder);
  save_and_load();
  other_types();
  keep_versions();
  fs::remove_all(folder);
}
