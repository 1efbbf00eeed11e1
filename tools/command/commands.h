// What the `firn` command does. Each prints its result, or throws a `failure`.

#ifndef FIRN_TOOLS_COMMAND_COMMANDS_H_
#define FIRN_TOOLS_COMMAND_COMMANDS_H_

#include <firn/history.h>

#include <optional>
#include <string>

namespace firn::command {

/// A file and, if it is a store, one of its versions: a number, a tag, or else the current one.
struct subject {
  std::string path;
  std::optional<std::string> version = std::nullopt;
};

void info(const std::string& path);
void log(const std::string& path);
void verify(const std::string& path);
void dump(const subject& one);
void diff(const subject& before, const subject& after);
void prune(const std::string& path, retention keep);
void compact(const std::string& path);
void backup(const std::string& path, const std::string& copy);

}  // namespace firn::command

#endif  // FIRN_TOOLS_COMMAND_COMMANDS_H_
