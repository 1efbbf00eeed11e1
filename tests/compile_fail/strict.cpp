// What FIRN_STRICT refuses, and what it does not.

#define FIRN_STRICT 1

#include <absl/status/statusor.h>
#include <firn/firn.h>

#include <any>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>

class City {
  std::string name_;
};

#if defined(CASE_UNLISTED)  // error: FIRN_STRICT: this class could hide
using Subject = City;
#elif defined(CASE_NESTED)             // error: FIRN_STRICT: this class could hide
using Subject = std::map<int, firn::vector_builder<City>>;
#elif defined(CASE_FUNCTION)           // error: FIRN_STRICT: this class could hide
using Subject = std::function<void()>;
#elif defined(CASE_ANY)                // error: FIRN_STRICT: this class could hide
using Subject = std::any;
#elif defined(CASE_SHARED_REF)         // error: FIRN_STRICT: this class could hide
using Subject = std::shared_ptr<const firn::ref<int>>;
#elif defined(CASE_POINTER_IN_STATUS)  // error: a pointer to non-const would
using Subject = absl::StatusOr<int*>;
#elif defined(CASE_COMPARATOR)         // error: comparator, hasher or deleter could hold
struct ByTable {
  firn::ref<int> table;
  bool operator()(int a, int b) const;
};
using Subject = std::map<int, int, ByTable>;
#elif defined(CASE_DERIVED)            // error: FIRN_STRICT: this class could hide
struct Derived {
  virtual ~Derived() = default;
  City city;
  FIRN_FIELDS(city);
};
using Subject = int;
#else
template <>
inline constexpr bool firn::is_leaf<City> = true;

class Point {
  [[maybe_unused]] int x_ = 0;
};

struct Interface {
  virtual ~Interface() = default;
};

struct Subject {
  City city;
  Point point;
  std::string name;
  std::filesystem::path path;
  absl::Status status;
  std::shared_ptr<const std::string> shared;
  std::unique_ptr<const Interface> behaviour;
  firn::shallow<std::function<void()>> callback;
  firn::frozen<Subject> older;
  firn::weak<Subject> cached;
  firn::map<std::string, firn::vector<int>> numbers;
  firn::trailer_array<int> array;
  firn::graph<int> graph;
  firn::history<firn::vector<int>> history;
  firn::value config;
};

static_assert(firn::detail::holds_edges<std::vector<firn::ref<int>>>);
constexpr const auto& stats = firn::detail::specimen<firn::memory_stats>.object;
static_assert(firn::detail::name_at<firn::detail::reach_field<1>(stats)>() == "live_bytes");
#endif

firn::ref<Subject> make_subject() { return firn::make<Subject>(); }
