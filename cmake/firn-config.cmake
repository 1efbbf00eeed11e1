# Read by find_package(firn). Defines the target firn::firn.

include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_dependency(Boost 1.81 CONFIG)
find_dependency(absl CONFIG)

include("${CMAKE_CURRENT_LIST_DIR}/firn-targets.cmake")
