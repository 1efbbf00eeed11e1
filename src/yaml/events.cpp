// Turns libfyaml's events into `yaml_event`s. For a quoted or a block scalar it takes only the
// bounds from libfyaml, and leaves the text to quoted.h or block.h.

#include <firn/src/value/source_text.h>
#include <firn/src/yaml/block.h>
#include <firn/src/yaml/events.h>
#include <firn/src/yaml/quoted.h>
#include <libfyaml.h>

#include <algorithm>
#include <optional>
#include <utility>

namespace firn::detail {
namespace {

/// It keeps errors, and prints nothing.
fy_diag* new_error_list() {
  fy_diag_cfg settings;
  fy_diag_cfg_default(&settings);
  settings.fp = nullptr;
  settings.output_fn = [](fy_diag*, void*, const char*, std::size_t) {};
  settings.level = FYET_ERROR;
  fy_diag* made = fy_diag_create(&settings);
  if (made != nullptr) fy_diag_set_collect_errors(made, true);
  return made;
}

fy_parser* new_parser(fy_diag* errors) {
  const auto flags =
      static_cast<fy_parse_cfg_flags>(FYPCF_QUIET | FYPCF_DEFAULT_VERSION_1_2 | FYPCF_JSON_NONE);
  const fy_parse_cfg settings = {nullptr, flags, nullptr, errors};
  return errors != nullptr ? fy_parser_create(&settings) : nullptr;
}

std::string_view text_of(fy_token* token) {
  std::size_t size = 0;
  const char* text = token != nullptr ? fy_token_get_text(token, &size) : nullptr;
  return text != nullptr ? std::string_view(text, size) : std::string_view();
}

std::optional<yaml_event::type> kind_of(const fy_event& event) {
  switch (event.type) {
    case FYET_SCALAR:
      return yaml_event::type::scalar;
    case FYET_ALIAS:
      return yaml_event::type::alias;
    case FYET_SEQUENCE_START:
      return yaml_event::type::sequence;
    case FYET_MAPPING_START:
      return yaml_event::type::mapping;
    case FYET_SEQUENCE_END:
    case FYET_MAPPING_END:
      return yaml_event::type::close;
    case FYET_STREAM_END:
      return yaml_event::type::end_of_text;
    default:
      return std::nullopt;
  }
}

}  // namespace

yaml_events::yaml_events(std::string_view text)
    : text_(text),
      errors_(new_error_list(), fy_diag_destroy),
      parser_(new_parser(errors_.get()), fy_parser_destroy) {
  if (parser_ && fy_parser_set_string(parser_.get(), text.data(), text.size()) != 0)
    parser_.reset();
}

yaml_events::~yaml_events() {
  if (current_ != nullptr) fy_parser_event_free(parser_.get(), current_);
}

absl::StatusOr<yaml_event> yaml_events::next() {
  if (!parser_) return error_after("", "out of memory", absl::StatusCode::kResourceExhausted);
  std::optional<yaml_event::type> kind;
  while (!kind) {
    if (current_ != nullptr) fy_parser_event_free(parser_.get(), current_);
    current_ = fy_parser_parse(parser_.get());
    if (current_ == nullptr) return error();
    kind = kind_of(*current_);
  }
  yaml_event event = {.kind = *kind};
  if (*kind == yaml_event::type::alias) {
    event.text = text_of(current_->alias.anchor);
  } else {
    event.anchor = text_of(fy_event_get_anchor_token(current_));
    event.tag = text_of(fy_event_get_tag_token(current_));
  }
  bool follows_a_sign = *kind == yaml_event::type::alias;  // Then the mark is after that sign.
  if (*kind == yaml_event::type::scalar) {
    fy_token* const token = current_->scalar.value;
    const fy_scalar_style style = token != nullptr ? fy_token_scalar_style(token) : FYSS_PLAIN;
    if (absl::Status read = read_scalar(token); !read.ok()) return read;
    event.text = scalar_;
    event.is_plain = style == FYSS_PLAIN;
    follows_a_sign = style == FYSS_SINGLE_QUOTED || style == FYSS_DOUBLE_QUOTED;
  }
  const fy_mark* const mark = fy_event_start_mark(current_);
  if (*kind == yaml_event::type::sequence || *kind == yaml_event::type::mapping)
    indents_.push_back(mark != nullptr ? static_cast<std::size_t>(mark->column) : indents_.back());
  if (*kind == yaml_event::type::close) indents_.pop_back();
  if (mark != nullptr) {  // An empty scalar may have no place of its own.
    offset_ = mark->input_pos - (follows_a_sign && mark->input_pos > 0 ? 1 : 0);
    line_ = static_cast<std::size_t>(mark->line) + 1;
  }
  event.offset = offset_;
  event.line = line_;
  return event;
}

absl::Status yaml_events::read_scalar(fy_token* token) {
  scalar_.clear();
  if (token == nullptr) return absl::OkStatus();
  const std::size_t first = fy_token_start_mark(token)->input_pos;
  const std::size_t last = fy_token_end_mark(token)->input_pos;
  const std::size_t key_end = std::exchange(scalar_end_, last);
  const fy_scalar_style style = fy_token_scalar_style(token);
  if (style == FYSS_SINGLE_QUOTED || style == FYSS_DOUBLE_QUOTED) {
    const char quote = style == FYSS_SINGLE_QUOTED ? '\'' : '"';
    if (append_unquoted(scalar_, text_.substr(first, last - first), quote)) return absl::OkStatus();
    return error_after(text_.substr(0, first), "an escape in this string stands for no character");
  }
  if (style == FYSS_LITERAL || style == FYSS_FOLDED) return read_block(key_end, first, last);
  // In chunks, as `fy_token_get_text` trusts a size from the scanner that can be wrong.
  const std::unique_ptr<fy_token_iter, void (*)(fy_token_iter*)> reader(fy_token_iter_create(token),
                                                                        fy_token_iter_destroy);
  int fault = reader ? 0 : -1;
  const fy_iter_chunk* chunk = nullptr;
  while (fault == 0 && (chunk = fy_token_iter_chunk_next(reader.get(), chunk, &fault)) != nullptr)
    scalar_.append(chunk->str, chunk->len);
  return fault == 0 ? absl::OkStatus()
                    : error_after(text_.substr(0, first), "this scalar cannot be read");
}

absl::Status yaml_events::read_block(std::size_t key_end, std::size_t first, std::size_t last) {
  std::string_view lead = text_.substr(0, first);
  if (lead.ends_with('\n')) lead.remove_suffix(1);
  const std::size_t lead_end = lead.size();
  lead.remove_prefix(std::min(lead_end, std::max(key_end, lead.rfind('\n') + 1)));
  std::string_view lines = text_.substr(first, last - first);
  // The indentation of what follows is no part of it.
  if (last < text_.size()) lines = lines.substr(0, lines.find_last_not_of(' ') + 1);
  absl::Status read = append_block(scalar_, {lead, lines, indents_.back()});
  if (read.ok()) return read;
  return error_after(text_.substr(0, lead_end), std::string(read.message()));
}

absl::Status yaml_events::error() const {
  void* position = nullptr;
  const fy_diag_error* first = fy_diag_errors_iterate(errors_.get(), &position);
  if (first == nullptr) return error_after(text_.substr(0, offset_), "this is not valid YAML");
  const fy_mark* mark = first->fyt != nullptr ? fy_token_start_mark(first->fyt) : nullptr;
  return error_after(text_.substr(0, mark != nullptr ? mark->input_pos : offset_), first->msg);
}

}  // namespace firn::detail
