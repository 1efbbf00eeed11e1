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

absl::Status mismatch(const value& found, std::string_view wanted) {
  std::string described(to_string(found.type()));
  if (found.is_number()) described += ' ' + write_json(value_access::resolved(found), 0);
  if (found.is_array()) described += " of " + std::to_string(found.size());
  return absl::InvalidArgumentError(
      absl::StrCat("expected ", std::string(wanted), ", found ", described));
}

absl::Status type_error(const value_path& path, const value& found, std::string_view wanted) {
  return located(pointer_of(path), mismatch(found, wanted));
}

conversion::conversion(const value& document, bool keep_defaults) noexcept
    : keeps_defaults(keep_defaults),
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

bool conversion::refuse(const value_path& path, const std::string& cause) {
  return fail_with(path, absl::InvalidArgumentError(cause));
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

const class_code* conversion::class_named(const value& name, const value_path& path,
                                          service wanted) {
  const class_code* code = name.is_string() ? find_class_named(name.text(), wanted) : nullptr;
  if (code == nullptr) {
    refuse(path, absl::StrCat("is not the name that a FIRN_CLASS gives to a class that converts "
                              "from a value, in a file that includes ",
                              wanted == service::values ? "<firn/value.h>" : "<firn/config.h>"));
  } else if (find_class_named(name.text(), wanted, code->type) != nullptr) {
    refuse(path, "is the name of two classes");
    return nullptr;
  }
  return code;
}

conversion::contest::contest(conversion& owner, const value_path& path)
    : owner_(owner),
      path_(path),
      before_(std::exchange(owner.flawed, {})),
      first_mistake_(owner.mistakes.size()) {}

bool conversion::contest::judge(bool is_read) {
  constexpr std::size_t longest = 200;  // Variants may nest.
  const failure& last = owner_.failure_;
  const flaws found = std::exchange(owner_.flawed, {});
  const auto first = owner_.mistakes.begin() + static_cast<std::ptrdiff_t>(first_mistake_);
  is_stopped_ = absl::IsResourceExhausted(last.cause);
  if (is_stopped_) return false;
  std::vector<mistake> own(first, owner_.mistakes.end());
  owner_.mistakes.erase(first, owner_.mistakes.end());
  if (!is_read || (!own.empty() && own.front().pointer == pointer_of(path_))) {
    const std::string inner = last.pointer.substr(pointer_of(path_).size());
    const std::string reason = absl::StrCat(inner, inner.empty() ? "" : ": ", last.cause.message());
    absl::StrAppend(&reasons_, reasons_.empty() ? "" : "; ", reason.substr(0, longest));
    return false;
  }
  if (best_ && *best_ <= found) return false;
  best_ = found;
  best_mistakes_ = std::move(own);
  return true;
}

bool conversion::contest::end() {
  const flaws found = best_.value_or(flaws());
  owner_.flawed = {before_.mistakes_and_unknown_keys + found.mistakes_and_unknown_keys,
                   before_.roundings + found.roundings};
  if (is_stopped_) return false;
  owner_.mistakes.insert(owner_.mistakes.end(), best_mistakes_.begin(), best_mistakes_.end());
  return best_ || owner_.refuse(path_, "fits no alternative: " + reasons_);
}

std::optional<value> whole_as_value(const whole_object& whole) {
  const class_code* code = whole.find(service::values);
  if (code == nullptr && whole.find(service::naming) != nullptr) {
    throw std::invalid_argument(
        "firn: to_value() met a " + whole.class_name() +
        ". Either a member of it does not convert to and from a value, or the file "
        "with its FIRN_CLASS does not include <firn/value.h>");
  }
  if (code == nullptr) {
    warn_once("to_value() gives only the base of a " + whole.class_name() +
              ". Write FIRN_CLASS(\"name\", " + whole.class_name() + ");");
    return std::nullopt;
  }
  return code->values->write(whole.address).members().set("$class", code->name);
}

void warn_of_unlisted_members(type_token type) {
  warn_once("to_value() leaves out a member of " + readable_name(type.name()) +
            ", which its FIRN_FIELDS or FIRN_DESCRIBE does not list. List it, or specialise "
            "firn::describe or firn::value_converter.");
}

}  // namespace firn::detail
