// Workers read a config through an atom while its file is reloaded.
//
// With a path, it watches that file until it is interrupted. Without one, it edits a file of its
// own.

#include <firn/atom.h>
#include <firn/json.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <string>
#include <thread>
#include <vector>

#include "expect.h"

namespace {

using namespace std::chrono_literals;

struct limits {
  int requests_per_second = 100;
};

/// What the workers need of a config. One that lacks it is refused as a broken file is.
struct settings {
  std::string greeting = "hello";
  limits limit;
};

class server {
 public:
  server() {
    for (int i = 0; i < 2; ++i)
      workers_.emplace_back([this](const std::stop_token& stop) { work(stop); });
  }

  /// Publishes the file if it is good, and otherwise leaves the last good config in place.
  absl::Status reload(const std::filesystem::path& file) {
    const firn::value old = config_.load();
    const absl::StatusOr<firn::value> next = firn::json::load(file, {.previous = old});
    if (!next.ok()) return next.status();
    if (const auto usable = next->as_with_defaults(settings()); !usable.ok())
      return usable.status();
    if (firn::identical(old, *next)) return absl::OkStatus();
    for (const firn::value& change : firn::diff(old, *next).elements())
      std::cout << change << std::endl;
    config_.store(*next);
    return absl::OkStatus();
  }

  [[nodiscard]] int rate_in_use() const { return rate_in_use_; }

 private:
  void work(const std::stop_token& stop) {
    firn::value section;
    for (; !stop.stop_requested(); std::this_thread::sleep_for(1ms)) {
      const auto now = config_.read();
      const firn::value* latest = now->find("limit");
      if (latest != nullptr && firn::identical(*latest, section)) continue;  // O(1)
      section = latest != nullptr ? *latest : firn::value::object();
      rate_in_use_ = section.as_with_defaults(limits())->requests_per_second;
    }
  }

  firn::atom<firn::value> config_;
  std::atomic<int> rate_in_use_ = 0;
  std::vector<std::jthread> workers_;
};

[[noreturn]] void watch(server& running, const std::filesystem::path& file) {
  for (absl::Status last;; std::this_thread::sleep_for(500ms)) {
    const absl::Status status = running.reload(file);
    if (!status.ok() && status != last) std::cerr << "Not reloaded: " << status.message() << '\n';
    last = status;
  }
}

void edit_own_file(server& running) {
  const auto file =
      std::filesystem::temp_directory_path() / ("firn-" + std::to_string(getpid()) + ".json");
  const auto save = [&](const char* text, int rate) {
    std::ofstream(file) << text;
    const absl::Status status = running.reload(file);
    if (!status.ok()) std::cout << "Not reloaded: " << status.message() << '\n';
    while (running.rate_in_use() != rate) std::this_thread::yield();
    return status.ok();
  };
  EXPECT(save(R"({"greeting": "hi", "limit": {"requests_per_second": 5}})", 5));
  EXPECT(!save(R"({"greeting": "hi", "limit": {"requests_per)", 5));
  EXPECT(!save(R"({"limit": {"requests_per_second": "many"}})", 5));
  EXPECT(save(R"({"greeting": "hi", "limit": {"requests_per_second": 9}})", 9));
  std::filesystem::remove(file);
}

}  // namespace

int main(int argc, char** argv) {
  server running;
  if (argc > 1) watch(running, argv[1]);
  edit_own_file(running);
}
