// Fills the table of types, and turns their names into readable ones.

#include <firn/gc/object/object_type.h>
#include <firn/gc/platform/toolchain.h>

#include <cstring>
#include <stdexcept>

namespace firn::detail {

constinit std::array<const object_type*, max_types + 1> object_types{};

constinit std::array<std::atomic<std::uint8_t>, max_types + 1> birth_states{};

constinit std::atomic<bool> any_type_has_audit = false;

type_id register_type(const object_type& type) {
  static constinit type_id last = 0;
  if (last == max_types) throw std::length_error("firn: more than 65,535 types of object");
  const auto* entry = new object_type(type);
  object_types[++last] = entry;
  const word state = bits::one | (type.place == type_place::acyclic ? bits::exempt : 0);
  birth_states[last].store(static_cast<std::uint8_t>(state), std::memory_order_relaxed);
  if (type.audit != nullptr) any_type_has_audit = true;
  return last;
}

std::string readable_name(const char* mangled_name) {
  // Without RTTI it is a function's signature, which ends with "T = name]".
  if (const std::string_view text = mangled_name; text.ends_with(']')) {
    const std::size_t first = text.find("= ") + 2;
    return std::string(text.substr(first, text.size() - 1 - first));
  }
  std::string name = platform::demangle(mangled_name);
  if (name.ends_with('*')) name.pop_back();  // The name is that of a pointer to the type.
  return name;
}

bool has_type(const header* object, const char* mangled_name) noexcept {
  const char* actual = type_of(object).mangled_name;
  return actual == mangled_name || std::strcmp(actual, mangled_name) == 0;
}

}  // namespace firn::detail
