// Joins the writer and the loader to a file's bytes, and turns what they throw into a status.

#include <firn/src/save/codecs/root.h>
#include <firn/src/save/format/file.h>
#include <firn/src/save/load/loader.h>
#include <firn/src/save/write/writer.h>

namespace firn::detail::saving {
namespace {

std::string file_of(const item& root) {
  file_sink file;
  writer(file, nullptr).run(root);
  return std::move(file).finish();
}

void load_from(std::string_view bytes, load_limits limits, destination to) {
  file_source file(bytes, limits.bytes, limits.memory);
  loader(file, nullptr, limits.memory).run(file.root(), to);
}

}  // namespace

absl::StatusOr<std::string> encode_root(const item& root) {
  std::string bytes;
  absl::Status status = guarded("the value", [&] { bytes = file_of(root); });
  if (!status.ok()) return status;
  return bytes;
}

absl::Status save_root(const std::filesystem::path& path, const item& root) {
  return guarded(path.string(), [&] { write_file(path, file_of(root)); });
}

absl::Status decode_root(std::string_view bytes, load_limits limits, destination to) {
  return guarded("the data", [&] { load_from(bytes, limits, to); });
}

absl::Status load_root(const std::filesystem::path& path, load_limits limits, destination to) {
  return guarded(path.string(), [&] { load_from(read_file(path, limits.bytes), limits, to); });
}

}  // namespace firn::detail::saving
