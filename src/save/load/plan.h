// Matches the types of a file with those of the program, once, before any value is read.

#ifndef FIRN_SRC_SAVE_LOAD_PLAN_H_
#define FIRN_SRC_SAVE_LOAD_PLAN_H_

#include <firn/src/save/format/descriptor.h>

#include <boost/container_hash/hash.hpp>
#include <deque>
#include <map>
#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

namespace firn::detail::saving {

struct binding;

/// How to read a value of one of the file's types as one C++ type.
struct plan {
  struct step {
    const plan* into;  // Null if the program has no place for it.
    std::size_t part;  // Of the C++ type.
  };

  type_index type;
  const type_entry* file;
  const descriptor* ours;
  std::vector<step> steps;    // One for each of the file's parts.
  bool is_in_order = true;    // They are just the C++ type's parts.
  binding* target = nullptr;  // Of a link, unless it always leads to a derived class.

  // For messages.
  const plan* parent;
  std::string_view name;

  [[nodiscard]] const plan& part(std::size_t index = 0) const noexcept {
    return *steps[index].into;
  }
};

/// How to load the records of one of the file's types as one C++ type.
struct binding {
  const record_kind* kind;
  const plan* how;
  const class_code* code = nullptr;  // If it is a registered class.
  std::optional<bool> is_outdated =
      {};  // Whether the program would save that class as another type.
  /// Where in such an object each base class is that has been asked for.
  std::vector<std::pair<type_token, std::size_t>> base_offsets = {};

  /// Whether its pieces are in no order that helps the C++ type.
  [[nodiscard]] bool is_unordered() const noexcept {
    return kind->revise != nullptr && (kind->load == nullptr || how->file->detail == 0);
  }
};

/// Each call fails, naming the field and both types, if they do not match.
class planner {
 public:
  explicit planner(const schema& types) : types_(types) {}

  binding& bind(type_index type, const record_kind& kind);

  /// By its registered name. Null if the program has no such class.
  binding* bind_class(type_index type);

  /// Says where in the value `at` is.
  [[nodiscard]] static absl::Status mismatch(const plan& at, const std::string& why);
  [[noreturn]] void fail_unregistered(type_index type) const;

 private:
  using key = std::pair<type_index, type_token>;

  binding& binding_for(type_index type, const record_kind& kind, const plan* parent);
  const plan* plan_for(type_index type, describer ours, const plan* parent, std::string_view name);
  void complete(plan& made);
  void match_fields(plan& made);
  void match_alternatives(plan& made);
  void add_step(plan& made, std::size_t ours);

  const schema& types_;
  std::unordered_map<key, plan, boost::hash<key>> plans_;
  std::unordered_map<key, binding, boost::hash<key>> bindings_;
  std::map<type_index, binding*> classes_;
  std::deque<plan*> incomplete_;
};

}  // namespace firn::detail::saving

#endif  // FIRN_SRC_SAVE_LOAD_PLAN_H_
