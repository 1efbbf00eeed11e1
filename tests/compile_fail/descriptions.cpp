// Types that a feature cannot take. Each gives one error.

#include <firn/firn.h>
#include <firn/save.h>

struct point {
  int x, y;
};

class sealed {
 public:
  bool operator==(const sealed&) const = default;

 private:
  int hidden_ = 0;
};

struct holds_sealed {
  std::vector<std::optional<sealed>> all;
};
template <>
inline constexpr bool firn::hash_by_fields<holds_sealed> = true;

class flags {
  unsigned low_ : 4 = 0;
  FIRN_FIELDS(low_);
};

class copies_its_ref {
 public:
  [[nodiscard]] firn::ref<point> target() const { return target_; }

 private:
  firn::ref<point> target_;
};
template <>
struct firn::describe<copies_its_ref> {
  static ref<point> to(const copies_its_ref& self) { return self.target(); }
};

struct one_way {
  int number = 0;
};
template <>
struct firn::describe<one_way> {
  static int to(one_way self) { return self.number; }
  static bool equal(one_way a, one_way b) { return a.number % 2 == b.number % 2; }
};

struct record {
  point id;
};

#if defined(CASE_KEY_WITHOUT_A_HASH)  // only error: this key has no hash.*hash_by_fields
auto all = firn::map<point, int>().set({1, 2}, 3);
#elif defined(CASE_TABLE_KEY_WITHOUT_A_HASH)  // only error: this key has no hash
auto all = firn::table<record>().insert({{1, 2}});
#elif defined(CASE_PART_OF_A_KEY)             // only error: this key has no hash
auto all = firn::set<holds_sealed>().insert({});
#elif defined(CASE_SAVED)                     // only error: Firn cannot save this type
auto loaded = firn::decode<holds_sealed>(firn::encode(holds_sealed()).value());
#elif defined(CASE_TO_A_VALUE)                // only error: to_value.. converts
auto written = firn::to_value(holds_sealed());
#elif defined(CASE_FROM_A_VALUE)              // only error: as<T>.. converts
auto given = firn::value().as<holds_sealed>();
#elif defined(CASE_BIT_FIELD_IN_A_LIST)       // only error: Move such members into a plain struct
auto loaded = firn::decode<flags>("");
#elif defined(CASE_COPY_OF_A_REF)             // only error: returns a copy of a ref
auto object = firn::make_frozen<copies_its_ref>();
#elif defined(CASE_LOADED_WITHOUT_FROM)       // only error: needs a static from
auto loaded = firn::decode<one_way>("");
#elif defined(CASE_READ_WITHOUT_FROM)         // only error: needs a static from
auto given = firn::value().as<one_way>();
#elif defined(CASE_EQUAL_WITHOUT_HASH)        // only error: needs hash.. too
auto all = firn::set<one_way>().insert({});
#elif defined(CASE_SORTED_WITHOUT_ORDER)      // only error: needs operator<
auto all = firn::sorted_set<one_way>().insert({});
#else
auto written = firn::to_value(flags());
#endif
