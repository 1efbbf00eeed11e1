// Files that are damaged, or made to mislead.

#include <firn/save.h>
#include <firn/src/save/format/file.h>
#include <firn/src/save/inspect/inspect.h>
#include <gmock/gmock.h>
#include <sys/resource.h>

#include <csignal>
#include <fstream>

#include "support/fuzz.h"
#include "support/objects.h"
#include "support/saved_types.h"
#include "support/scratch_folder.h"

namespace firn::test::damage_test {
namespace {

namespace fs = std::filesystem;
namespace saving = detail::saving;
using absl::StatusCode;
using ::testing::HasSubstr;

using Damage = leak_checked;

std::string with_right_checksum(std::string_view bytes) {
  saving::byte_writer out;
  out.bytes(bytes.substr(0, bytes.size() - std::min<std::size_t>(bytes.size(), 8)));
  out.fixed(saving::checksum(out.view()), 8);
  return std::move(out).take();
}

/// Whatever loads must be sound, and must save again.
void try_everything(std::string_view input) {
  constexpr load_limits limits = {.memory = std::size_t{16} << 20U};
  const std::string bytes = with_right_checksum(input);
  if (const auto loaded = decode<saved::everything>(bytes, limits); loaded.ok()) {
    for (const version_number number : loaded->versions.numbers()) {
      const saved::collections& all = loaded->versions.at(number);
      const auto is_sound = [](const auto&... each) {
        return ((each.size() > 100'000 || detail::access::engine_of(each).invariant()) && ...);
      };
      EXPECT_TRUE(is_sound(all.words, all.typed, all.lists, all.seen, all.titles, all.names,
                           all.stock, all.links, all.steps));
    }
    if (loaded->scene) saved::outline_of(loaded->scene);
    const auto again = encode(*loaded);
    EXPECT_TRUE(again.ok() && decode<saved::everything>(*again).ok());
  }
  saving::guarded("", [&] {
    saving::file_source file(bytes, limits.bytes, limits.memory);
    saving::as_json(file, file.root(), limits.memory, [](std::size_t, std::size_t) {});
  }).IgnoreError();
}

TEST_F(Damage, EveryChangedByteAndEveryCutIsAnError) {
  const std::string bytes = encode(saved::random_everything(2, 1)).value();
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    std::string changed = bytes;
    changed[i] = char(changed[i] ^ (1 << (i % 8)));
    ASSERT_FALSE(decode<saved::everything>(changed).ok()) << i;
    ASSERT_FALSE(decode<saved::everything>(bytes.substr(0, i)).ok()) << i;
  }
}

TEST_F(Damage, NoChangedByteUnderARightChecksumDoesHarm) {
  const std::string bytes = encode(saved::random_everything(2, 2)).value();
  std::mt19937 random(1);
  for (std::size_t i = 0; i < bytes.size() && !HasFailure();
       i += 1 + (random() % (scaled(10) == 10 ? 4 : 300))) {
    std::string changed = bytes;
    changed[i] = char(random() % 2 == 0 ? random() : unsigned(changed[i] + 2));
    try_everything(changed);
  }
}

TEST_F(Damage, OtherFilesAreNamedAsSuch) {
  std::string bytes = encode(1).value();
  EXPECT_EQ(decode<int>("").status().message(), "the data: is empty");
  EXPECT_EQ(decode<int>("{\"a\": 1}").status().message(), "the data: is not in Firn's format");
  EXPECT_THAT(std::string(decode<int>(std::string(bytes).erase(5, 1)).status().message()),
              HasSubstr("as text"));
  bytes[8] = 2;
  EXPECT_EQ(decode<int>(bytes).status(),
            absl::UnimplementedError(
                "the data: is in format 2, from a newer Firn; this one reads formats up to 1"));
}

/// A file with the types of `model`, and these records. Type 0 is that of `model`.
std::string forged(const auto& model, const std::vector<saving::draft_record>& records) {
  const std::string real = encode(model).value();
  saving::file_sink file;
  file.types = saving::file_source(real, real.size(), 1000).types;
  file.add(records, false);
  return std::move(file).finish();
}

TEST_F(Damage, ALengthThatLiesTakesNoMemory) {
  const std::string bytes = forged(std::vector<std::monostate>(),
                                   {{0, saving::record_form::value, {}, "\xf7\xff\xff\xff\x07"}});
  EXPECT_EQ(decode<std::vector<std::monostate>>(bytes).status().message(),
            "the data: is damaged: a count is larger than the data");
}

TEST_F(Damage, ARecordOfAnotherTypeIsRefused) {
  using both = std::pair<frozen<std::int32_t>, frozen<std::string>>;
  const std::array<saving::record_id, 2> links = {1, 1};
  const std::string bytes = forged(both(), {{2, saving::record_form::value, {}, "\x02"},
                                            {0, saving::record_form::value, links, "\x01\x01"}});
  EXPECT_EQ(decode<both>(bytes).status().message(),
            "the data: is damaged: a link leads to a record of another type");
}

TEST_F(Damage, PiecesThatDoubleAreCheapInAVectorAndRefusedInASet) {
  std::vector<std::array<saving::record_id, 2>> links(41);
  std::vector<saving::draft_record> records = {{0, saving::record_form::run, {}, "\x01\x02"}};
  for (saving::record_id id = 1; id <= 40; ++id)
    records.push_back({0, saving::record_form::group, links[id] = {id, id}, ""});
  links[0] = {41, 0};
  records.push_back({0, saving::record_form::value, std::span(links[0]).first(1), "\x01"});
  EXPECT_EQ(
      decode<vector<int>>(forged(vector<int>(), records), {.memory = 4'000'000}).value().size(),
      std::size_t{1} << 40U);
  EXPECT_THAT(std::string(decode<set<int>>(forged(set<int>(), records)).status().message()),
              HasSubstr("twice"));
  EXPECT_THAT(
      std::string(decode<sorted_set<int>>(forged(sorted_set<int>(), records)).status().message()),
      HasSubstr("twice"));
}

TEST_F(Damage, LimitsGiveARefusal) {
  const std::string bytes =
      encode(std::vector<std::optional<std::array<long, 1000>>>(1000)).value();
  using large = std::vector<std::optional<std::array<long, 1000>>>;
  EXPECT_EQ(decode<large>(bytes, {.bytes = 100}).status().code(), StatusCode::kResourceExhausted);
  EXPECT_THAT(std::string(decode<large>(bytes, {.memory = 1'000'000}).status().message()),
              HasSubstr("load_limits::memory"));
  EXPECT_TRUE(decode<large>(bytes).ok());
}

TEST_F(Damage, SaveReplacesAFileWhollyOrNotAtAll) {
  const scratch_folder folder;
  EXPECT_EQ(load<int>(folder / "none").status().code(), StatusCode::kNotFound);
  EXPECT_EQ(save(folder / "no/such", 1).code(), StatusCode::kNotFound);
  EXPECT_FALSE(save(folder / "", 1).ok() || load<int>(folder / "").ok());

  ASSERT_TRUE(save(folder / "file", std::string("old")).ok());
  fs::permissions(folder / "file", fs::perms::owner_all);
  fs::create_symlink("file", folder / "link");
  ASSERT_TRUE(save(folder / "link", std::string("new")).ok());
  EXPECT_TRUE(fs::is_symlink(folder / "link") &&
              fs::status(folder / "file").permissions() == fs::perms::owner_all);

  rlimit old{};
  getrlimit(RLIMIT_FSIZE, &old);
  const rlimit small = {100, old.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &small);
  const absl::Status full = save(folder / "file", std::string(200, 'x'));
  setrlimit(RLIMIT_FSIZE, &old);
  std::signal(SIGXFSZ, handler);
  EXPECT_THAT(std::string(full.message()), HasSubstr("file: cannot be written"));
  EXPECT_EQ(load<std::string>(folder / "file").value(), "new");
  EXPECT_EQ(std::distance(fs::directory_iterator(folder / ""), {}), 2);
}

}  // namespace

FIRN_FUZZ_TARGET(save) { try_everything(input); }

}  // namespace firn::test::damage_test
