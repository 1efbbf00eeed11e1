// The events of a YAML text, from libfyaml. Its parser keeps its state on the heap, unlike its
// documents, which recurse.

#ifndef FIRN_SRC_YAML_EVENTS_H_
#define FIRN_SRC_YAML_EVENTS_H_

#include <absl/status/statusor.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

struct fy_diag;
struct fy_event;
struct fy_parser;
struct fy_token;

namespace firn::detail {

struct yaml_event {
  enum class type : std::uint8_t { scalar, alias, sequence, mapping, close, end_of_text };

  type kind = type::end_of_text;
  std::string_view text = {};  // A scalar's, or the name in an alias.
  std::string_view anchor = {};
  std::string_view tag = {};  // In full, such as "tag:yaml.org,2002:int".
  bool is_plain = false;      // Whether it is a scalar that is neither quoted nor a block.
  std::size_t offset = 0;
  std::size_t line = 1;
};

class yaml_events {
 public:
  /// `text` is valid UTF-8 without a zero byte, has passed `check_yaml_text`, and outlives this.
  explicit yaml_events(std::string_view text);
  yaml_events(const yaml_events&) = delete;
  yaml_events& operator=(const yaml_events&) = delete;
  ~yaml_events();

  /// Its views last until the next call. The root of one document follows that of the other.
  absl::StatusOr<yaml_event> next();

 private:
  absl::Status read_scalar(fy_token* token);
  absl::Status read_block(std::size_t key_end, std::size_t first, std::size_t last);
  [[nodiscard]] absl::Status error() const;

  std::string_view text_;
  std::unique_ptr<fy_diag, void (*)(fy_diag*)> errors_;
  std::unique_ptr<fy_parser, void (*)(fy_parser*)> parser_;
  fy_event* current_ = nullptr;
  std::string scalar_;
  std::size_t scalar_end_ = 0;
  std::vector<std::size_t> indents_ = {0};  // Of the document, and of each open collection.
  std::size_t offset_ = 0;
  std::size_t line_ = 1;
};

}  // namespace firn::detail

#endif  // FIRN_SRC_YAML_EVENTS_H_
