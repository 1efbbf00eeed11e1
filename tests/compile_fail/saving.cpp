// Types that cannot be saved.

#include <firn/save.h>

class opaque {
  [[maybe_unused]] int hidden_ = 0;
};

struct without_default {
  explicit without_default(int first) : value(first) {}
  int value;
  FIRN_FIELDS(value);
};

template <class T>
struct holder {
  std::vector<T> all;
};

#if defined(CASE_CLASS_WITHOUT_A_LIST)  // error: Firn cannot save this type
auto bytes = firn::encode(holder<opaque>());
#elif defined(CASE_POINTER)     // error: Firn cannot save this type
auto bytes = firn::encode(holder<const char*>());
#elif defined(CASE_NO_DEFAULT)  // error: default constructor, which may be private
auto loaded = firn::decode<holder<without_default>>("");
#else
auto bytes = firn::encode(holder<int>());
#endif
