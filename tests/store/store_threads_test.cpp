#include <firn/store.h>

#include <thread>

#include "support/objects.h"
#include "support/scratch_folder.h"

namespace firn::test::store_threads_test {
namespace {

using StoreThreads = leak_checked;

TEST_F(StoreThreads, ReadersSeeWholeVersionsWhileAWriterCommitsAndPrunes) {
  const scratch_folder folder;
  auto shared = store<vector<int>>::open(folder / "db").value();
  vector<int> now(300, 0);
  ASSERT_TRUE(shared.commit(now).ok());
  std::vector<std::jthread> readers;
  for (const bool has_its_own : {false, true}) {
    readers.emplace_back([&, has_its_own](const std::stop_token& stop) {
      for (int latest = 0; !stop.stop_requested(); std::this_thread::yield()) {
        const auto seen =
            has_its_own
                ? store<vector<int>>::open(folder / "db", {.read_only = true}).value().current()
                : shared.current();
        ASSERT_TRUE(seen.ok()) << seen.status();
        ASSERT_TRUE(seen->front() == seen->back() && seen->front() >= latest);
        latest = seen->front();
      }
    });
  }
  for (int i = 1; i <= 60; ++i) {
    now = std::move(now).set(0, i).set(299, i);
    ASSERT_TRUE(shared.commit(now).ok());
    ASSERT_TRUE(i % 10 != 0 || shared.prune({}).ok());
  }
}

}  // namespace
}  // namespace firn::test::store_threads_test
