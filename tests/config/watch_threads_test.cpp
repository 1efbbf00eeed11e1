#include <firn/config.h>
#include <gmock/gmock.h>

#include <atomic>
#include <future>
#include <thread>

#include "support/settings.h"

namespace watch_threads_test {

using namespace std::chrono_literals;
using namespace firn::test::service;
namespace fs = std::filesystem;

struct small {
  int port = 80;
  std::string name;
};
using config = firn::config<small>;

bool eventually(const std::function<bool()>& holds) {
  for (int tries = 0; tries < 60'000 && !holds(); ++tries) std::this_thread::sleep_for(1ms);
  return holds();
}

TEST(Watch, SeesEveryWayOfChangingAFileAndNeverPublishesAnEmptyOne) {
  NEEDS(with_yaml && with_toml);
  const site here;
  fs::create_directory(here / "v1");
  fs::create_directory(here / "v2");
  here.write("v1/app.yaml", "port: 1");
  fs::create_directory_symlink("v1", here / "..data");
  fs::create_symlink("..data/app.yaml", here / "app.yaml");
  std::atomic<int> errors = 0;
  auto opened = config::open({.files = {here / "app.yaml"},
                              .optional_files = {here / "more.toml"},
                              .watch = true,
                              .watch_interval = 1ms,
                              .on_error = [&](const absl::Status&) { ++errors; }});
  std::vector<int> seen;
  std::atomic<int> latest = 0;
  auto ports =
      opened->subscribe(&small::port, [&](int port) { seen.push_back(port), latest = port; });
  const auto reaches = [&](int port) { return eventually([&] { return latest == port; }); };

  const auto time = fs::last_write_time(here / "app.yaml");
  here.write("app.yaml", "port: 2");
  fs::last_write_time(here / "app.yaml", time);
  EXPECT_TRUE(reaches(2));

  fs::rename(here.write("draft", "port: 3"), here / "v1/app.yaml");
  EXPECT_TRUE(reaches(3));

  here.write("v2/app.yaml", "port: 4");
  fs::create_directory_symlink("v2", here / "..next");
  fs::rename(here / "..next", here / "..data");
  EXPECT_TRUE(reaches(4));

  here.write("app.yaml", "");
  EXPECT_TRUE(eventually([&] { return absl::IsUnavailable(opened->status()); }));
  fs::remove(here / "v2/app.yaml");
  EXPECT_TRUE(eventually([&] { return absl::IsNotFound(opened->status()) && errors >= 2; }));
  here.write("v2/app.yaml", "port: 5");
  EXPECT_TRUE(reaches(5));

  fs::rename(here.write("draft", "port = 6"), here / "more.toml");
  EXPECT_TRUE(reaches(6));
  fs::remove(here / "more.toml");
  EXPECT_TRUE(reaches(5));
  ports.reset();
  EXPECT_THAT(seen, testing::ElementsAre(2, 3, 4, 5, 6, 5));
}

TEST(Watch, ACallbackMayReloadThrowOrDestroyTheConfig) {
  NEEDS(with_yaml);
  const site here;
  std::promise<std::string> error;
  std::optional<config> opened = *config::open({.files = {here.write("a.yaml", "port: 1")},
                                                .watch = true,
                                                .watch_interval = 1ms,
                                                .on_error = [&](const absl::Status& status) {
                                                  error.set_value(std::string(status.message()));
                                                }});
  std::promise<void> destroyed;
  const auto ports = opened->subscribe(&small::port, [&](int port) {
    EXPECT_TRUE(opened->reload().ok() && opened->explain("/port").ok());
    if (port == 2) throw std::runtime_error("no");
    opened.reset();
    destroyed.set_value();
  });
  fs::rename(here.write("draft", "port: 2"), here / "a.yaml");
  EXPECT_EQ(error.get_future().get(), "a reload threw: no");
  fs::rename(here.write("draft", "port: 3"), here / "a.yaml");
  destroyed.get_future().get();
  EXPECT_FALSE(opened);
}

TEST(Watch, ReloadsOnSeveralThreadsNeverGoBack) {
  NEEDS(with_yaml);
  const site here;
  auto opened = config::open({.files = {here.write("a.yaml", "{port: 0, name: '0'}")},
                              .watch = true,
                              .watch_interval = 1ms});
  constexpr int last = 200;
  const auto follow = [&] {
    for (int seen = 0; seen != last;) {
      EXPECT_TRUE(opened->reload().ok());
      const small now = opened->load();
      EXPECT_TRUE(now.port >= seen && now.name == std::to_string(now.port));
      seen = now.port;
    }
  };
  const std::jthread first(follow);
  const std::jthread second(follow);
  for (int port = 1; port <= last; ++port) {
    const std::string number = std::to_string(port);
    fs::rename(here.write("draft", "{port: " + number + ", name: '" + number + "'}"),
               here / "a.yaml");
  }
}

}  // namespace watch_threads_test
