// A hash table of classes that only grows, so that readers take no lock.

#include <firn/gc/object/errors.h>
#include <firn/gc/trace/class_table.h>

#include <array>
#include <atomic>
#include <string>

namespace firn::detail {

/// Never freed, since objects are traced after `main` too.
struct class_registration::entry {
  class_code code;
  // Copies, which outlast a library that is unloaded.
  std::string name;
  std::string type_name;
  std::string info_name;
  std::atomic<bool> retired = false;
};

namespace {

using class_entry = class_registration::entry;

/// An entry has one of these for each of its three names.
struct class_link {
  const class_entry* entry;
  class_link* next;
};

constinit std::array<std::atomic<class_link*>, 1024> class_buckets{};

std::atomic<class_link*>& bucket_for(std::string_view key) noexcept {
  return class_buckets[std::hash<std::string_view>()(key) % class_buckets.size()];
}

bool serves(const class_code& code, service wanted) noexcept {
  switch (wanted) {
    case service::tracing:
      return code.trace != nullptr;
    case service::naming:
      return code.named_base != nullptr && !code.is_for_files;
    case service::changes:
      return code.changes != nullptr;
    case service::values:
      return code.values != nullptr;
    case service::settings:
      return code.settings != nullptr;
    case service::saving:
      return code.saved != nullptr;
  }
  return false;
}

/// Libraries may each have their own data about one class, while local classes may share a name. So
/// the same address is the best match, and the same type by its name the next best.
const class_code* best_class(std::string class_entry::* field, std::string_view key, service wanted,
                             auto is_exact, auto is_alike) noexcept {
  const class_code* best = nullptr;
  int best_score = 1;
  for (const class_link* link = bucket_for(key).load(); link != nullptr; link = link->next) {
    const class_entry& each = *link->entry;
    if (each.*field != key || !serves(each.code, wanted)) continue;
    int score = 0;
    if (each.retired) {
      score = int{wanted == service::tracing && is_exact(each.code)};
    } else if (is_exact(each.code) || is_alike(each.code)) {
      score = (is_exact(each.code) ? 4 : 2) + int{each.code.is_for_files};
    }
    if (score >= best_score) {  // Older entries come later.
      best = &each.code;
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
  if (const class_code* code = find_class(*part.type, service::tracing))
    found = {code, part.address};
  return true;
}

}  // namespace

class_registration::class_registration(const class_code& code)
    : entry_(new entry{code, std::string(code.name), code.type.name(),
                       code.info != nullptr ? code.info->name() : ""}) {
  entry_->code.name = entry_->name;
  for (const std::string* key : {&entry_->name, &entry_->type_name, &entry_->info_name}) {
    if (key->empty() && (key != &entry_->name || code.named_base == nullptr)) continue;
    std::atomic<class_link*>& bucket = bucket_for(*key);
    auto* link = new class_link{entry_, bucket.load()};
    while (!bucket.compare_exchange_weak(link->next, link)) {
    }
  }
}

class_registration::~class_registration() { entry_->retired = true; }

const class_code* find_class(const std::type_info& type, service wanted) noexcept {
  return best_class(
      &class_entry::info_name, type.name(), wanted,
      [&](const class_code& code) { return code.info == &type; },
      [&](const class_code& code) { return *code.info == type; });
}

const class_code* find_class(type_token type, service wanted) noexcept {
  const auto is_it = [&](const class_code& code) { return code.type == type; };
  return best_class(&class_entry::type_name, type.name(), wanted, is_it, is_it);
}

const class_code* find_class(const header* object, service wanted) noexcept {
  const char* name = type_of(object).mangled_name;
  return best_class(
      &class_entry::type_name, name, wanted,
      [&](const class_code& code) { return code.type.name() == name; },
      [](const class_code& /*code*/) { return true; });
}

const class_code* find_class_named(std::string_view name, service wanted,
                                   type_token other_than) noexcept {
  const auto is_it = [&](const class_code& code) { return code.type != other_than; };
  return best_class(&class_entry::name, name, wanted, is_it, is_it);
}

listed_part find_listed(platform::typed_address whole, platform::typed_address base) noexcept {
  listed_part found = {find_class(*whole.type, service::tracing), whole.address};
  if (found.code == nullptr) search_bases(whole, base, found);
  return found;
}

void warn_if_unlisted(const std::type_info& whole) {
  if (find_class(whole, service::tracing) != nullptr) return;
  warn_once(platform::demangle(whole.name()) +
            " is frozen behind a unique_ptr to its base, and lists no fields, so a ref that it "
            "adds would "
            "stay mutable. Give it FIRN_FIELDS(static_cast<const Base&>(*this), members...).");
}

}  // namespace firn::detail
