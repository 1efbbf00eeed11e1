// A hash table of classes that only grows, so that readers take no lock.

#include <firn/gc/object/errors.h>
#include <firn/gc/platform/spin_lock.h>
#include <firn/gc/trace/class_table.h>

#include <array>
#include <atomic>
#include <mutex>
#include <set>
#include <string>

namespace firn::detail {

/// Never freed, since objects are traced after `main` too.
struct class_registration::entry {
  class_code code;
  std::string name;  // A copy, which outlasts a library that is unloaded.
  std::atomic<bool> retired = false;
  entry* next = nullptr;
};

namespace {

constinit std::array<std::atomic<class_registration::entry*>, 1024> class_buckets{};

std::atomic<class_registration::entry*>& bucket_for(const std::type_info& type) noexcept {
  return class_buckets[type.hash_code() % class_buckets.size()];
}

/// Libraries may each have a `type_info` for one class, while local classes may share a name. So
/// the same address is the best match, and the same name the next best.
const class_code* find_class(const std::type_info& type) noexcept {
  const class_code* best = nullptr;
  int best_score = 0;
  for (const auto* each = bucket_for(type).load(); each != nullptr; each = each->next) {
    if (each->name != type.name()) continue;
    const bool exact = each->code.type == &type;
    const int score = each->retired ? int{exact} : exact ? 3 : *each->code.type == type ? 2 : 0;
    if (score > best_score) {
      best = &each->code;
      best_score = score;
    }
  }
  return best;
}

/// Returns whether `base` lies within `part`.
bool search_bases(platform::typed_address part, platform::typed_address base,
                  listed_part& found) noexcept {
  bool inside = part.address == base.address && *part.type == *base.type;
  for (unsigned number = 0; !inside; ++number) {
    const auto next = platform::direct_base(part, number);
    if (!next) return false;
    inside = search_bases(*next, base, found);
  }
  if (const class_code* code = find_class(*part.type)) found = {code, part.address};
  return true;
}

}  // namespace

class_registration::class_registration(const class_code& code)
    : entry_(new entry{code, code.type->name()}) {
  std::atomic<entry*>& bucket = bucket_for(*code.type);
  entry_->next = bucket.load();
  while (!bucket.compare_exchange_weak(entry_->next, entry_)) {
  }
}

class_registration::~class_registration() { entry_->retired = true; }

listed_part find_listed(platform::typed_address whole, platform::typed_address base) noexcept {
  listed_part found = {find_class(*whole.type), whole.address};
  if (found.code == nullptr) search_bases(whole, base, found);
  return found;
}

void warn_if_unlisted(const std::type_info& whole) {
  if (find_class(whole) != nullptr) return;
  static constinit spin_lock mutex;
  const std::lock_guard lock(mutex);
  static auto* const warned = new std::set<std::string>;  // Never destroyed.
  if (!warned->insert(whole.name()).second) return;
  warn((platform::demangle(whole.name()) +
        " is frozen behind a unique_ptr to its base, and lists no fields, so a ref that it adds "
        "would "
        "stay mutable. Give it FIRN_FIELDS(static_cast<const Base&>(*this), members...).")
           .c_str());
}

}  // namespace firn::detail
