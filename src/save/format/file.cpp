// Puts records in their frame, checks that frame, and reads and replaces files.
//
//     signature | version | records | types | where the types start | checksum of all before
//
// No index is saved. A reader passes over the records once, to learn where each starts.

#include <absl/strings/str_cat.h>
#include <firn/gc/platform/held_file.h>
#include <firn/gc/platform/system.h>
#include <firn/src/save/format/file.h>

#include <cerrno>
#include <cstdio>
#include <functional>
#include <memory>
#include <stdexcept>

namespace firn::detail::saving {

namespace {

// The first byte is not text, and the last three show a transfer that changes line ends.
constexpr std::string_view signature =
    "\x89"
    "FIRN\r\n\x1a";
constexpr std::size_t head_size = signature.size() + 4;
constexpr std::size_t tail_size = 16;

[[noreturn]] void fail_with_errno(int error, const char* doing) {
  fail(absl::ErrnoToStatus(error, doing));
}

[[noreturn]] void fail_for_store() {
  fail(absl::InvalidArgumentError(
      "is a SQLite database. If it is a store, open it with firn::store"));
}

}  // namespace

file_sink::file_sink() {
  out_.bytes(signature);
  out_.fixed(format_version, 4);
}

record file_sink::read(record_id id) {
  byte_reader in(out_.view(starts_[id - 1]));
  return record::read(in, id, types);
}

record_id file_sink::add(std::span<const draft_record> all, bool /*have_identity*/) {
  const record_id first = next_id();
  for (const draft_record& each : all) {
    starts_.push_back(out_.size());
    each.write(out_, starts_.size(), std::identity());
  }
  return first;
}

std::string file_sink::finish() && {
  const std::size_t types_start = out_.size();
  out_.bytes(types.encoded());
  out_.fixed(types_start, 8);
  out_.fixed(checksum(out_.view()), 8);
  return std::move(out_).take();
}

file_source::file_source(std::string_view bytes, std::size_t most_bytes, std::size_t most_memory) {
  if (bytes.size() > most_bytes) fail_too_large(most_bytes);
  if (bytes.empty()) fail(absl::InvalidArgumentError("is empty"));
  if (bytes.starts_with(store_signature)) fail_for_store();
  if (!bytes.starts_with(signature.substr(0, bytes.size()))) {
    if (bytes.find("FIRN") < 8) fail_damaged("it was copied or saved as text");
    fail(absl::InvalidArgumentError("is not in Firn's format"));
  }
  if (bytes.size() < head_size + tail_size) fail_damaged("it ends too early");
  const std::uint64_t version = byte_reader(bytes.substr(signature.size())).fixed(4);
  if (version > format_version) fail_newer_format(version);

  byte_reader tail(bytes.substr(bytes.size() - tail_size));
  const std::uint64_t types_start = tail.fixed(8);
  if (tail.fixed(8) != checksum(bytes.substr(0, bytes.size() - 8)))
    fail_damaged("its checksum does not match, so it has been changed or cut short");
  bytes.remove_suffix(tail_size);
  if (version == 0 || types_start <= head_size || types_start > bytes.size())
    fail_damaged("its frame is malformed");
  types = schema(bytes.substr(types_start));
  records_ = bytes.substr(head_size, types_start - head_size);
  for (byte_reader in(records_); in.left() != 0;) {
    if (starts_.size() >= most_memory / (2 * sizeof(std::size_t)))
      fail(absl::ResourceExhaustedError(
          "has too many records. To allow it, raise load_limits::memory"));
    starts_.push_back(records_.size() - in.left());
    static_cast<void>(record::read(in, root(), types));
  }
}

record file_source::read(record_id id) {
  if (!has(id)) fail_damaged("a link leads nowhere");
  byte_reader in(records_.substr(starts_[id - 1]));
  return record::read(in, id, types);
}

std::string read_file(const std::filesystem::path& path, std::size_t most_bytes) {
  if (platform::held_file::holder_of(path.string()) != platform::held_file::holder::nobody)
    fail_for_store();
  const platform::input_file file = platform::open_to_read(path.string());
  if (!file) fail_with_errno(errno, "cannot be opened");
  std::error_code unknown;  // As for a pipe.
  const std::uintmax_t size = std::filesystem::file_size(path, unknown);
  if (!unknown && size > most_bytes) fail_too_large(most_bytes);

  std::string bytes(unknown ? 4096 : size + 1, '\0');
  std::size_t filled = 0;
  while ((filled += std::fread(bytes.data() + filled, 1, bytes.size() - filled, file.get())) ==
         bytes.size()) {
    if (filled > most_bytes) fail_too_large(most_bytes);
    bytes.resize(2 * filled);
  }
  if (std::ferror(file.get()) != 0) fail_with_errno(errno, "cannot be read");
  bytes.resize(filled);
  return bytes;
}

std::filesystem::path file_to_replace(const std::filesystem::path& path) {
  namespace fs = std::filesystem;
  const auto refuse = [](const char* why) {
    fail(absl::FailedPreconditionError(absl::StrCat("cannot be replaced, since ", why)));
  };
  // The system follows the links first, and so may forbid that.
  std::error_code error;
  const fs::file_status now = fs::status(path, error);
  if (!fs::status_known(now))
    fail_with_errno(error.default_error_condition().value(), "cannot be written");
  if (fs::exists(now) && !fs::is_regular_file(now)) refuse("it is not a regular file");
  fs::path target = path;
  for (int steps = 0; fs::is_symlink(target, error); ++steps) {
    if (steps == 40) fail_with_errno(ELOOP, "cannot be written");
    if (fs::canonical(fs::absolute(target, error).parent_path(), error)
            .string()
            .starts_with("/proc/"))
      refuse("it names a descriptor. Write what firn::encode gives to that");
    target = target.parent_path() / fs::read_symlink(target, error);
  }
  if (platform::held_file::holder_of(target.string()) != platform::held_file::holder::nobody ||
      fs::exists(target.string() + "-wal", error))
    refuse("it is a store that is open, or has a log beside it. Close it, or remove both");
  return target;
}

void write_file(const std::filesystem::path& path, std::string_view bytes) {
  const int code = platform::replace_file(file_to_replace(path).string(), bytes);
  if (code != 0)
    fail_with_errno(code, code == EPERM ? "cannot be replaced by a file with the same group"
                                        : "cannot be written");
}

void fail_too_large(std::size_t most_bytes) {
  fail(absl::ResourceExhaustedError(
      absl::StrCat("has more than ", most_bytes, " bytes. To allow it, raise load_limits::bytes")));
}

void fail_newer_format(std::uint64_t version) {
  fail(absl::UnimplementedError(absl::StrCat("is in format ", version,
                                             ", from a newer Firn; this one reads formats up to ",
                                             format_version)));
}

absl::Status guarded(const std::string& subject, absl::FunctionRef<void()> work) {
  try {
    work();
    return absl::OkStatus();
  } catch (const failure& found) {
    return {found.status.code(), absl::StrCat(subject, ": ", found.status.message())};
  } catch (const std::length_error&) {
    return absl::ResourceExhaustedError(
        absl::StrCat(subject, ": has a collection that is too long"));
  }
}

}  // namespace firn::detail::saving
