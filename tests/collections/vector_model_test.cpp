// Random updates against std::vector, with old versions kept and checked again.

#include "support/fuzz.h"
#include "support/objects.h"
#include "support/vector_program.h"

namespace firn::test::vector_model_test {
namespace {

template <class T>
struct version {
  vector<T> actual;
  std::vector<int> expected;
};

/// Also checks `==`, and that the reported ranges turn one into the other.
template <class T>
void check_diff(const version<T>& a, const version<T>& b) {
  ASSERT_EQ(a.actual == b.actual, a.expected == b.expected);
  std::vector<int> patched;
  std::size_t done = 0;
  diff(a.actual, b.actual, [&](index_range before, index_range after) {
    ASSERT_TRUE(before.first >= done && !(before.empty() && after.empty()));
    patched.insert(patched.end(), a.expected.begin() + long(done),
                   a.expected.begin() + long(before.first));
    ASSERT_EQ(patched.size(), after.first);
    patched.insert(patched.end(), b.expected.begin() + long(after.first),
                   b.expected.begin() + long(after.last));
    done = before.last;
  });
  patched.insert(patched.end(), a.expected.begin() + long(done), a.expected.end());
  ASSERT_EQ(patched, b.expected);
}

template <class T>
void run(choices random, std::size_t longest_run) {
  std::vector<version<T>> kept(6);
  version<T> current;
  vector_builder<T> builder;
  std::vector<int> built;
  std::size_t cursor = ~std::size_t{0};
  for (int step = 0;
       random.more() && current.expected.size() + built.size() < 100 * (longest_run + 40); ++step) {
    const vector_update update(random, current.expected.size(), longest_run, cursor);
    if (detail::has_drafts<T>) cursor = update.at;
    update.to_model(current.expected);
    current.actual = random() % 2 == 0 ? update.to_vector(current.actual)
                                       : update.to_vector(std::move(current.actual));
    ASSERT_TRUE(matches(current.actual, current.expected)) << step << ": " << update.kind;
    if (!current.expected.empty()) {
      const std::size_t near = std::min(update.at + (random() % 3), current.expected.size() - 1);
      ASSERT_EQ(int(current.actual[near]), current.expected[near]);
    }

    const vector_update edit(random, built.size(), longest_run);
    edit.to_model(built);
    edit.to_builder(builder);
    ASSERT_TRUE(matches(std::as_const(builder), built)) << step << ": " << edit.kind;

    version<T>& old = kept[random() % kept.size()];
    ASSERT_TRUE(matches(old.actual, old.expected)) << step;
    if (!old.expected.empty()) {
      const std::size_t index = random() % old.expected.size();
      ASSERT_EQ(int(old.actual[index]), old.expected[index]);
    }
    switch (random() % 12) {
      case 0:
        old = current;
        break;
      case 1:
        old = {builder.freeze(), built};
        break;
      case 2:
        current = old;
        break;
      case 3:
        std::tie(builder, built) = std::pair(old.actual.thaw(), old.expected);
        break;
      case 4:
        ASSERT_NO_FATAL_FAILURE(check_diff(old, current));
        break;
      default:
        break;
    }
  }
}

using VectorModel = leak_checked;

TEST_F(VectorModel, NormalNodes) {
  for (unsigned seed = 0; seed < 4; ++seed)
    ASSERT_NO_FATAL_FAILURE(run<long>({seed, 400}, 2500)) << seed;
}

TEST_F(VectorModel, TinyNodes) {
  for (unsigned seed = 0; seed < 60; ++seed) {
    ASSERT_NO_FATAL_FAILURE(run<tiny>({seed, 400}, 1U << (seed % 8))) << seed;
  }
}

TEST_F(VectorModel, Drafts) {
  for (unsigned seed = 0; seed < 40; ++seed)
    ASSERT_NO_FATAL_FAILURE(run<letter>({seed, 500}, 10U << (seed % 4))) << seed;
}

TEST_F(VectorModel, Text) {
  for (unsigned seed = 0; seed < 3; ++seed)
    ASSERT_NO_FATAL_FAILURE(run<wchar_t>({seed, 400}, 300)) << seed;
}

TEST_F(VectorModel, SharedElementsInTracedNodes) {
  for (unsigned seed = 0; seed < 15; ++seed)
    ASSERT_NO_FATAL_FAILURE(run<spelled>({seed, 400}, 4U << (seed % 4))) << seed;
}

}  // namespace

FIRN_FUZZ_TARGET(vector) {
  if (input.size() % 4 == 0) return run<spelled>(choices(input), 12);
  input.size() % 4 == 1 ? run<letter>(choices(input), 30) : run<tiny>(choices(input), 30);
}

}  // namespace firn::test::vector_model_test
