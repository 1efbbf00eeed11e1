// The part of conversions to and from a `value` that knows no types: paths, limits and errors.
// <firn/value.h> includes it, after the class.

#ifndef FIRN_SRC_VALUE_CONVERSION_H_
#define FIRN_SRC_VALUE_CONVERSION_H_

#include <firn/byte_size.h>
#include <firn/gc/trace/dynamic.h>
#include <firn/src/state/spelling.h>

#include <memory>
#include <optional>
#include <vector>

namespace firn::detail {

/// Where in a document a conversion is. Spelled out only for an error.
struct value_path {
  const value_path* parent = nullptr;
  std::string_view key;  // For the first, a whole pointer.
  std::optional<std::size_t> index;
};

std::string pointer_of(const value_path& path);
absl::Status type_error(const value_path& path, const value& found, std::string_view wanted);
absl::StatusOr<const value*> follow_pointer(const value& root, std::string_view pointer);

std::optional<std::int64_t> exact_signed(const value& number) noexcept;
std::optional<std::uint64_t> exact_unsigned(const value& number) noexcept;
double nearest_double(const value& number) noexcept;

inline bool is_true(const value& truth) noexcept {
  return value_access::bits(value_access::resolved(truth)) != 0;
}

absl::StatusOr<byte_size> parse_byte_size(const value& size);
value spell_byte_size(std::uint64_t bytes);

/// The number that a text spells, or else the text itself.
value as_number(std::string_view text);

/// A text as it is, and anything else as JSON.
std::string spell_key(const value& key);

absl::Status mismatch(const value& found, std::string_view wanted);

/// Something that is wrong in a config.
struct mistake {
  std::string pointer;
  std::string cause;
  bool is_unknown_key = false;
};

/// The part of a conversion that is compiled once. One that a `value_converter` starts counts
/// against the limits of the one that called it, and its paths go on from there.
class conversion {
 public:
  conversion(const value& document, bool keep_defaults) noexcept;
  conversion(const conversion&) = delete;
  conversion& operator=(const conversion&) = delete;
  virtual ~conversion();

  /// Null if it is not there.
  const value* find(std::string_view pointer);

  /// Of a conversion that has failed.
  absl::Status error();

  /// While one lives, a value is being read. False if that is past a limit.
  class step {
   public:
    step(conversion& owner, const value& from)
        : first_(*owner.first_), is_allowed_(owner.admit(from)) {
      ++first_.depth_;
    }
    step(const step&) = delete;
    step& operator=(const step&) = delete;
    ~step() { --first_.depth_; }

    explicit operator bool() const noexcept { return is_allowed_; }

   private:
    conversion& first_;
    bool is_allowed_;
  };

  // These return false.
  bool fail(const value_path& path, const value& found, std::string_view wanted);
  bool fail_with(const value_path& path, absl::Status cause);
  bool refuse(const value_path& path, const std::string& cause);
  bool fail_in_converter(const value_path& path, const absl::Status& cause);
  bool fail_for_enum(const value_path& path, const value& found, std::string_view names);

  /// After a failure: whether to go on with the next value.
  virtual bool recover() { return false; }

  /// `object` has more members than a record has taken.
  virtual void note_unknown_keys(const value& /*object*/, const value_path& /*path*/,
                                 const std::vector<std::string>& /*known*/) {}

  /// The class that the member "$class" names. Null after a failure.
  const class_code* class_named(const value& name, const value_path& path, service wanted);

  /// What counts against an alternative of a variant, gravest first.
  struct flaws {
    std::size_t mistakes_and_unknown_keys = 0;
    std::size_t roundings = 0;

    friend auto operator<=>(const flaws&, const flaws&) = default;
  };

  /// Finds the first alternative of a variant that has the fewest flaws.
  class contest {
   public:
    contest(conversion& owner, const value_path& path);

    /// After each attempt. Returns whether it is the best so far.
    bool judge(bool is_read);
    [[nodiscard]] bool is_over() const noexcept { return is_stopped_ || best_ == flaws(); }
    /// Returns whether there is a winner, whose flaws then count.
    bool end();

   private:
    conversion& owner_;
    const value_path& path_;
    flaws before_;
    std::size_t first_mistake_;
    std::optional<flaws> best_;
    std::vector<mistake> best_mistakes_;
    std::string reasons_;
    bool is_stopped_ = false;
  };

  const bool keeps_defaults;
  flaws flawed;
  std::vector<mistake> mistakes;  // Only if it recovers from them.

 protected:
  struct failure {
    std::string pointer;
    absl::Status cause;
    absl::Status whole;
    bool is_noted = false;
  };

  const value& root_;
  failure failure_;

 private:
  class census;

  bool admit(const value& from);

  conversion* outer_;
  conversion* first_;
  int depth_ = 0;
  std::size_t work_ = 0;
  std::unique_ptr<census> census_;  // Null until there has been much work.
  failure inner_failure_;
};

/// For the whole objects of a registered class.
struct value_code {
  value (*write)(const std::byte*);
  /// A new mutable object, which starts as a copy of `defaults` if there are any. Null after a
  /// failure.
  header* (*read)(conversion&, const value&, const value_path&, const std::byte* defaults);
};

/// With the name of its class. Nothing if that has none, and so only its base can be shown.
std::optional<value> whole_as_value(const whole_object& whole);

void warn_of_unlisted_members(type_token type);

}  // namespace firn::detail

#endif  // FIRN_SRC_VALUE_CONVERSION_H_
