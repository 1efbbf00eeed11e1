// Runs each command on a store or on a file of one value, which it tells apart by their first
// bytes. It needs none of the C++ types that were saved.

#include "commands.h"

#include <absl/strings/ascii.h>
#include <absl/strings/escaping.h>
#include <absl/strings/numbers.h>
#include <absl/strings/str_cat.h>
#include <absl/strings/str_join.h>
#include <firn/patch.h>
#include <firn/src/save/format/file.h>
#include <firn/src/save/inspect/inspect.h>
#include <firn/src/store/store_file.h>
#include <firn/src/value/internals.h>
#include <firn/store.h>

#include <array>
#include <ctime>
#include <fstream>
#include <iomanip>
#include <iostream>

#include "progress_line.h"

namespace firn::command {
namespace {

namespace saving = detail::saving;
using saving::record_id;
using saving::record_source;

constexpr load_limits limits;
constexpr std::size_t most_json = std::size_t{1} << 31U;

void require(const absl::Status& status) {
  if (!status.ok()) saving::fail(status);
}

template <class T>
T require(absl::StatusOr<T> result) {
  require(result.status());
  return *std::move(result);
}

bool is_store(const std::string& path) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error))
    return false;  // A pipe can be read only once.
  std::string start(saving::store_signature.size(), '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  return start == saving::store_signature;
}

std::unique_ptr<saving::store_file> open_store(const std::string& path, bool read_only = true) {
  return require(saving::store_file::open(path, {.read_only = read_only}));
}

/// Names in a file may be anything, and must not drive the terminal.
std::string printable(const std::string& text) { return absl::Utf8SafeCHexEscape(text); }

void inspect(const subject& one, absl::FunctionRef<void(record_source&, record_id)> read) {
  if (is_store(one.path)) {
    const auto store = open_store(one.path);
    saving::version_name name;
    if (version_number number = 0; one.version) {
      // Digits are a tag only if no version has that number.
      const bool is_number =
          std::ranges::all_of(*one.version, absl::ascii_isdigit) &&
          absl::SimpleAtoi(*one.version, &number) &&
          (store->number_of(number).ok() || !store->number_of(*one.version).ok());
      name = is_number ? saving::version_name(number) : std::string_view(*one.version);
    }
    return require(store->inspect(name, read));
  }
  require(saving::guarded(one.path, [&] {
    const std::string bytes = saving::read_file(one.path, limits.bytes);
    saving::file_source file(bytes, limits.bytes, limits.memory);
    if (one.version)
      saving::fail(absl::InvalidArgumentError("holds one value, and has no versions"));
    read(file, file.root());
  }));
}

std::unique_ptr<saving::store_file> open_only_a_store(const std::string& path,
                                                      bool read_only = false) {
  if (is_store(path)) return open_store(path, read_only);
  inspect({path}, [](record_source& /*file*/, record_id /*root*/) {});
  saving::fail(absl::InvalidArgumentError(
      path + ": holds one value, and nothing to spare. This is for stores"));
}

saving::json_view json_of(const subject& one) {
  saving::json_view view;
  inspect(one, [&](record_source& source, record_id root) {
    view = saving::as_json(source, root, limits.memory, progress_line("Reading"));
    if (view.compact_bytes > most_json)
      saving::fail(absl::ResourceExhaustedError(
          "is too large to show as JSON, which repeats all that is shared"));
  });
  return view;
}

std::uintmax_t size_of(const std::string& path) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  return error ? 0 : size;
}

void print_types(record_source& source, record_id root) {
  const saving::schema& types = source.types;
  saving::record_table seen;
  std::cout << "Records:  " << saving::reach(source, root, seen, [] {}).size() << '\n'
            << "Type:     " << printable(types.spell(source.read(root).type)) << '\n';
  for (saving::type_index index = 0; index < types.size(); ++index) {
    if (types[index].kind != saving::type_kind::record || types[index].name.empty() ||
        types[index].parts.empty())
      continue;
    std::cout << "  " << printable(types[index].name) << " {";
    for (const auto& [name, type] : types[index].parts)
      std::cout << ' ' << printable(name + ": " + types.spell(type)) << ';';
    std::cout << " }\n";
  }
}

}  // namespace

void info(const std::string& path) {
  const bool is_one_value = !is_store(path);
  const auto print_head = [&] {
    std::cout << "Kind:     " << (is_one_value ? "one value" : "store") << ", in format "
              << saving::format_version << "\nBytes:    " << size_of(path) << '\n';
  };
  if (!is_one_value) {
    const std::vector<version_info> all = require(open_store(path)->log());
    print_head();
    std::cout << "Versions: " << all.size()
              << (all.empty() ? "" : absl::StrCat("; the current one is ", all.back().number))
              << '\n';
    if (all.empty()) return;
  }
  inspect({path}, [&](record_source& source, record_id root) {
    if (is_one_value) print_head();
    print_types(source, root);
  });
}

void log(const std::string& path) {
  if (!is_store(path)) {
    inspect({path}, [](record_source& /*file*/, record_id /*root*/) {});
    std::cout << path << " holds one value, and has no versions\n";
    return;
  }
  std::cout << " Version  Time (UTC)            New bytes  Tags\n";
  for (const version_info& each : require(open_store(path)->log())) {
    const std::time_t seconds = each.time.time_since_epoch().count();
    std::array<char, 32> time = {'?'};
    if (const std::tm* parts = std::gmtime(&seconds))
      std::strftime(time.data(), time.size(), "%F %T", parts);
    std::cout << std::setw(8) << each.number << "  " << time.data() << std::setw(12) << each.bytes
              << (each.tags.empty() ? "" : "  ") << printable(absl::StrJoin(each.tags, ", "))
              << '\n';
  }
}

void verify(const std::string& path) {
  if (is_store(path)) {
    const std::vector<absl::Status> faults = open_store(path)->verify(progress_line("Verifying"));
    for (std::size_t i = 0; i + 1 < faults.size(); ++i)
      std::cerr << "firn: " << faults[i].message() << '\n';
    if (!faults.empty()) saving::fail(faults.back());
  } else {
    inspect({path}, [](record_source& file, record_id root) {
      const progress_line report("Verifying");
      saving::verdicts known;
      saving::verify(file, root, known, [&] { report(known.seen.size(), root); });
    });
  }
  std::cout << path << ": ok\n";
}

void dump(const subject& one) {
  const saving::json_view view = json_of(one);
  std::cout << detail::write_json(view.document, view.indented_bytes <= most_json ? 2 : 0) << '\n';
}

void diff(const subject& before, const subject& after) {
  const value operations = firn::diff(json_of(before).document, json_of(after).document);
  const char* separator = "\n  ";
  std::cout << '[';
  for (const value& each : operations.elements())
    std::cout << std::exchange(separator, ",\n  ") << each;
  std::cout << (operations.size() == 0 ? "]\n" : "\n]\n");
}

void prune(const std::string& path, retention keep) {
  const std::size_t dropped =
      require(open_only_a_store(path)->prune(keep, progress_line("Pruning")));
  std::cout << path << ": dropped " << dropped << (dropped == 1 ? " version\n" : " versions\n");
}

void compact(const std::string& path) {
  const std::uintmax_t before = size_of(path);
  require(open_only_a_store(path)->compact(progress_line("Compacting")));
  std::cout << path << ": " << before << " bytes, and now " << size_of(path) << '\n';
}

void backup(const std::string& path, const std::string& copy) {
  require(open_only_a_store(path, true)->backup(copy));
  std::cout << copy << ": " << size_of(copy) << " bytes\n";
}

}  // namespace firn::command
