// Mistakes with paths, tables and atoms.

#include <firn/atom.h>
#include <firn/path.h>
#include <firn/table.h>
#include <firn/vector.h>

struct item {
  int x;
};
struct document {
  firn::vector<item> items;
};
const document a;

#if defined(CASE_KEY_FOR_INDEX)  // error: a step of this path does not fit
const int* made = firn::get_in(a, &document::items, "x", &item::x);
#elif defined(CASE_MISSING_STEP)      // error: a step of this path does not fit
auto made = firn::set_in(a, &document::items, &item::x, 1);
#elif defined(CASE_WRONG_VALUE)       // error: must convert to the type
auto made = firn::set_in(a, &document::items, 0, &item::x, "text");
#elif defined(CASE_WRONG_FUNCTION)    // error: must be a function that takes
auto made = firn::update_in(a, &document::items, 0, [](int& x) { ++x; });
#elif defined(CASE_FUNCTION_RETURNS)  // error: change it, and return nothing
auto made = firn::update_in(a, &document::items, [](auto& all) { return all.push_back({}); });
#elif defined(CASE_FUNCTION_COPIES)   // error: change it, and return nothing
auto made = a.items.modify(0, [](item i) { ++i.x; });
#elif defined(CASE_GENERIC_COPIES)    // error: change it, and return nothing
auto made = a.items.modify(0, [](auto i) { ++i.x; });
#elif defined(CASE_ERASE_MEMBER)      // error: must end with a key
auto made = firn::erase_in(a, &document::items);
#elif defined(CASE_TABLE_WITHOUT_ID)  // error: need a member `id`
auto made = firn::table<item>().insert({1});
#elif defined(CASE_ATOM_OF_POINTER)   // error: a pointer to non-const would
firn::atom<int*> made(nullptr);
#elif defined(CASE_DISCARDED_TOKEN)   // error: nodiscard
#pragma GCC diagnostic error "-Wunused-result"
void listen(const firn::atom<int>& number) {
  number.subscribe([](int) {});
}
#else
auto made = firn::update_in(a, &document::items, 0, [](item& i) { ++i.x; });
#endif
