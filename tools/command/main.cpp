// The `firn` command: its arguments.

#include <absl/strings/numbers.h>
#include <firn/src/save/format/bytes.h>

#include <algorithm>
#include <iostream>
#include <new>
#include <string>
#include <vector>

#include "commands.h"

namespace {

namespace command = firn::command;

constexpr const char* usage = R"(usage: firn COMMAND FILE [ARGUMENT...]

Works on a file that firn::save or a firn::store wrote. A VERSION is a number or a tag.

  info FILE                 its kind, size, versions and types
  log FILE                  each version, with its time, its new bytes and its tags
  verify FILE               checks every checksum and link, and names what is damaged
  dump FILE [VERSION]       the value as JSON; by default the current version
  diff FILE VERSION VERSION
  diff FILE FILE            the JSON Patch from the one to the other
  prune FILE RULE...        drops the versions that no rule keeps, but never the current one
      --last N                keeps the newest N
      --every N               keeps those whose number is a multiple of N
      --undo-steps N          keeps the N before the current one
      --drop-tagged           without this, it keeps those with a tag too
  compact FILE              gives unused space back to the file system
  backup FILE COPY          copies a store, which may be in use

The exit status is 0 for success, 1 for a fault in the file, and 2 for one in the arguments.
)";

struct misuse {
  std::string message;
};

/// Takes the rules out of `words`.
firn::retention take_rules(std::vector<std::string>& words) {
  firn::retention keep;
  bool has_rule = false;
  for (auto at = words.begin(); at != words.end();) {
    if (!at->starts_with("--")) {
      ++at;
      continue;
    }
    const std::string word = *at;
    const std::string name = word.substr(0, word.find('='));
    at = words.erase(at);
    if (word == "--drop-tagged") {
      keep.tagged = false;
      continue;
    }
    if (name != "--last" && name != "--every" && name != "--undo-steps")
      throw misuse{"unexpected " + word};
    std::string text = name != word ? word.substr(name.size() + 1) : "";
    if (name == word && at != words.end()) text = *at, at = words.erase(at);
    std::size_t number = 0;
    if (!absl::SimpleAtoi(text, &number))
      throw misuse{name + " needs a number, not \"" + text + "\""};
    if (name == "--every") keep.every = number;
    if (name == "--last") keep.last = number;
    if (name == "--undo-steps") keep.undo_steps = number;
    has_rule = true;
  }
  if (!has_rule) throw misuse{"prune needs --last, --every or --undo-steps"};
  return keep;
}

void run(const std::string& name, std::vector<std::string> words) {
  const firn::retention keep = name == "prune" ? take_rules(words) : firn::retention();
  const auto expect = [&](std::size_t least, std::size_t most) {
    const auto option =
        std::ranges::find_if(words, [](const std::string& word) { return word.starts_with("--"); });
    if (option != words.end()) throw misuse{"unexpected " + *option};
    if (words.size() < least)
      throw misuse{name + (least == 1  ? " needs a file"
                           : most == 2 ? " needs two files"
                                       : " needs two files, or a file and two versions")};
    if (words.size() > most) throw misuse{"unexpected " + words[most]};
  };
  if (name == "dump") {
    expect(1, 2);
    return command::dump({words[0], words.size() == 2 ? std::optional(words[1]) : std::nullopt});
  }
  if (name == "diff") {
    expect(2, 3);
    return words.size() == 2 ? command::diff({words[0]}, {words[1]})
                             : command::diff({words[0], words[1]}, {words[0], words[2]});
  }
  if (name == "backup") {
    expect(2, 2);
    return command::backup(words[0], words[1]);
  }
  if (name == "prune") return expect(1, 1), command::prune(words[0], keep);
  for (const auto& [known, work] :
       {std::pair("info", &command::info), std::pair("log", &command::log),
        std::pair("verify", &command::verify), std::pair("compact", &command::compact)}) {
    if (name == known) return expect(1, 1), work(words[0]);
  }
  throw misuse{"there is no command \"" + name + "\""};
}

int complain(absl::string_view message, int status) {
  std::cerr << "firn: " << message << '\n';
  return status;
}

}  // namespace

int main(int argc, char** argv) {
  const std::vector<std::string> words(argv + std::min(argc, 1), argv + argc);
  if (words.empty()) return std::cerr << usage, 2;
  if (words[0] == "help" || std::ranges::any_of(words, [](const std::string& word) {
        return word == "--help" || word == "-h";
      }))
    return std::cout << usage, 0;
  try {
    run(words[0], {words.begin() + 1, words.end()});
  } catch (const misuse& found) {
    return complain(found.message + "; see firn --help", 2);
  } catch (const firn::detail::saving::failure& found) {
    return complain(found.status.message(), 1);
  } catch (const std::bad_alloc&) {
    return complain("there is not enough memory", 1);
  }
  return std::cout.flush() ? 0 : complain("the output could not be written", 1);
}
