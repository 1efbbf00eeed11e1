#include <firn/save.h>
#include <firn/store.h>

namespace {

/// This program and the library both have code that saves a string.
bool saves_texts() {
  using both = std::pair<std::string, firn::value>;
  const both saved = {"short", std::string(1000, 'x')};
  const auto loaded = firn::decode<both>(firn::encode(saved).value());
  return loaded.ok() && *loaded == saved;
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2 || !saves_texts()) return 1;
  auto file = firn::store<int>::open(argv[1]);
  return file.ok() && file->commit(7).ok() && file->current().value_or(0) == 7 ? 0 : 1;
}
