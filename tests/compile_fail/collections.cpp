// Mistakes with collections.

#include <firn/vector.h>

#include <memory>

#if defined(CASE_POINTER_ELEMENT)  // error: a pointer to non-const would
auto made = firn::vector<int*>().push_back(nullptr);
#elif defined(CASE_MOVE_ONLY_ELEMENT)  // error: elements of a collection must be copyable
auto made = firn::vector<std::unique_ptr<const int>>().push_back(nullptr);
#elif defined(CASE_REFERENCE_ELEMENT)  // error: constraint
firn::vector<int&> made;
#elif defined(CASE_WRITE_TO_FROZEN)    // error: read-only|const value
void write(firn::vector<int>& numbers) { numbers[0] = 1; }
#elif defined(CASE_DISCARDED_UPDATE)   // error: nodiscard
#pragma GCC diagnostic error "-Wunused-result"
void grow(const firn::vector<int>& numbers) { numbers.push_back(1); }
#else
auto made = firn::vector<const int*>().push_back(nullptr);
#endif
