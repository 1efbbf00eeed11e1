// The words of the warning about a hidden ref.

#include <firn/gc/object/errors.h>
#include <firn/gc/object/object_type.h>
#include <firn/gc/trace/audit.h>

#include <string>

namespace firn::detail {

void warn_of_hidden_ref(const char* mangled_name, bool has_list) {
  warn((readable_name(mangled_name) +
        " holds a ref that Firn cannot see. Its target is not frozen with it, and a cycle through "
        "it "
        "leaks. " +
        (has_list ? "Add the member or base class to FIRN_FIELDS or the description, and see that "
                    "its own class has a list"
                  : "List the members with FIRN_FIELDS") +
        "; or, if this is meant, hold it in a firn::shallow.")
           .c_str());
}

}  // namespace firn::detail
