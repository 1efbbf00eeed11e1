// What needs RTTI. These cases are compiled without it.

#include <firn/freeze.h>
#include <firn/ref_cast.h>

#include <memory>

struct shape {
  virtual ~shape() = default;
};

struct circle : shape {};

struct drawing {
  std::unique_ptr<const shape> only;
};

#if defined(CASE_CAST)  // error: or use static_ref_cast
auto cast = firn::dynamic_ref_cast<circle>(firn::ref<shape>());
#elif defined(CASE_UNIQUE_PTR)  // error: Hold a firn::ref or a firn::frozen instead
auto made = firn::make_frozen<drawing>();
#else
auto cast = firn::static_ref_cast<circle>(firn::ref<shape>());
#endif
