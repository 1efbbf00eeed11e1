#include <firn/store.h>

int main(int argc, char** argv) {
  if (argc != 2) return 1;
  auto file = firn::store<int>::open(argv[1]);
  return file.ok() && file->commit(7).ok() && file->current().value_or(0) == 7 ? 0 : 1;
}
