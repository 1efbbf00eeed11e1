// The limits and the errors of `as<T>()`.

#include <absl/strings/str_cat.h>
#include <firn/src/value/internals.h>
#include <firn/value.h>

namespace firn::detail {

namespace {

constinit thread_local conversion* innermost_conversion = nullptr;

absl::Status located(const std::string& pointer, const absl::Status& cause) {
  return prefixed((pointer.empty() ? "the root" : pointer) + ": ", cause);
}

absl::Status mismatch(const value& found, std::string_view wanted) {
  std::string described(to_string(found.type()));
  if (found.is_number()) described += ' ' + write_json(value_access::resolved(found), 0);
  if (found.is_array()) described += " of " + std::to_string(found.size());
  return absl::InvalidArgumentError(
      absl::StrCat("expected ", std::string(wanted), ", found ", described));
}

std::size_t weight_of(const value& self) noexcept { return 1 + (self.text().size() / 64); }

}  // namespace

/// Weighs documents, and counts what they share once.
class conversion::census {
 public:
  void add(const value& root) {
    const auto is_new = [this](const value& each) {
      return value_access::tag_of(each) >= value_access::tag::long_string &&
             seen_.insert(value_access::bits(each)).second;
    };
    if (!is_new(value_access::resolved(root))) return;
    roots_.push_back(root);
    std::vector<const value*> work = {&value_access::resolved(root)};
    const auto meet = [&](const value& child) {
      ++weight;
      if (is_new(value_access::resolved(child))) work.push_back(&value_access::resolved(child));
    };
    while (!work.empty()) {
      const value& next = *work.back();
      work.pop_back();
      weight += weight_of(next) - 1;
      if (next.is_array()) std::ranges::for_each(value_access::elements(next), meet);
      if (next.is_object()) {
        for (const auto& [key, member] : value_access::members(next)) meet(member);
      }
    }
  }

  std::size_t weight = 0;

 private:
  boost::unordered_flat_set<word> seen_;
  std::vector<value> roots_;  // So that no address is used again.
};

std::string pointer_of(const value_path& path) {
  std::vector<const value_path*> steps;
  const value_path* first = &path;
  for (; first->parent != nullptr; first = first->parent) steps.push_back(first);
  std::string pointer(first->key);
  for (const value_path* step : steps | std::views::reverse) {
    append_token(pointer, step->index ? std::to_string(*step->index) : std::string(step->key));
  }
  return pointer;
}

absl::Status type_error(const value_path& path, const value& found, std::string_view wanted) {
  return located(pointer_of(path), mismatch(found, wanted));
}

std::string_view member_name(std::string_view list, std::size_t position) noexcept {
  const std::string_view name = listed_name(list, position);
  return name.substr(0, name.size() - (name.size() > 1 && name.ends_with('_') ? 1 : 0));
}

conversion::conversion(const value& document, bool keep_defaults) noexcept
    : keep_defaults_(keep_defaults),
      root_(document),
      outer_(std::exchange(innermost_conversion, this)),
      first_(outer_ != nullptr ? outer_->first_ : this) {}

conversion::~conversion() { innermost_conversion = outer_; }

const value* conversion::find(std::string_view pointer) {
  const absl::StatusOr<const value*> found = follow_pointer(root_, pointer);
  if (found.ok()) return *found;
  failure_ = {"", found.status(), found.status()};
  // Unless it is about the pointer itself, the message begins with as much of it as was read.
  const std::string message(found.status().message());
  const std::size_t end = message.rfind(": ");
  if (absl::IsNotFound(found.status())) {
    failure_.pointer = message.substr(0, end);
    failure_.cause = absl::NotFoundError(message.substr(end + 2));
  }
  return nullptr;
}

absl::Status conversion::error() {
  if (failure_.whole.ok()) failure_.whole = located(failure_.pointer, failure_.cause);
  if (outer_ != nullptr) outer_->inner_failure_ = failure_;
  return failure_.whole;
}

bool conversion::admit(const value& from) {
  constexpr int deepest = 1000;  // A recursive struct would follow links without end.
  constexpr std::size_t always_allowed = 1'000'000;
  constexpr std::size_t most_repeats = 100;
  const auto refuse = [this](const char* why) {
    failure_ = {"", absl::ResourceExhaustedError(why), absl::ResourceExhaustedError(why)};
    return false;
  };
  if (first_->depth_ >= deepest) return refuse("a conversion is nested more than 1,000 deep");
  if ((first_->work_ += weight_of(from)) <= always_allowed) return true;
  if (!first_->census_) first_->census_ = std::make_unique<census>();
  census& all = *first_->census_;
  // A converter may have brought a document of its own.
  for (const conversion* each = this; each != nullptr && first_->work_ > most_repeats * all.weight;
       each = each->outer_)
    all.add(each->root_);
  return first_->work_ <= most_repeats * all.weight ||
         refuse(
             "a conversion would read more than a million values, and the whole document more "
             "than 100 times. Convert its shared parts by themselves, or to firn::value");
}

bool conversion::fail(const value_path& path, const value& found, std::string_view wanted) {
  return fail_with(path, mismatch(found, wanted));
}

bool conversion::fail_with(const value_path& path, absl::Status cause) {
  failure_ = {pointer_of(path), std::move(cause), {}};
  return false;
}

bool conversion::fail_in_converter(const value_path& path, const absl::Status& cause) {
  if (cause != inner_failure_.whole) return fail_with(path, cause);
  failure_ = std::exchange(inner_failure_, {});
  if (absl::IsResourceExhausted(cause)) return false;
  failure_.pointer.insert(0, pointer_of(path));
  failure_.whole = absl::OkStatus();
  return false;
}

bool conversion::fail_for_enum(const value_path& path, const value& found, std::string_view names) {
  const std::string wanted = "one of " + std::string(names);
  if (!found.is_string()) return fail(path, found, wanted);
  return fail_with(
      path, absl::InvalidArgumentError(absl::StrCat("expected ", wanted, ", found ",
                                                    write_json(found.text().substr(0, 80), 0))));
}

bool conversion::note_failure(const value_path& path, std::string& reasons) const {
  constexpr std::size_t longest = 200;  // Variants may nest.
  if (absl::IsResourceExhausted(failure_.cause)) return false;
  const std::string inner = failure_.pointer.substr(pointer_of(path).size());
  const std::string reason =
      absl::StrCat(inner, inner.empty() ? "" : ": ", failure_.cause.message());
  absl::StrAppend(&reasons, reasons.empty() ? "" : "; ", reason.substr(0, longest));
  return true;
}

}  // namespace firn::detail
