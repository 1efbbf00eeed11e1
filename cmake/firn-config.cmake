# Read by find_package(firn). Defines firn::firn; and, if it can, firn::json and firn::store, which are
# the components `json` and `store`.

include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_dependency(Boost 1.81 CONFIG)
find_dependency(absl CONFIG)

include("${CMAKE_CURRENT_LIST_DIR}/firn-targets.cmake")

find_package(simdjson CONFIG QUIET)
if(simdjson_FOUND AND EXISTS "${CMAKE_CURRENT_LIST_DIR}/firn-json-targets.cmake")
  include("${CMAKE_CURRENT_LIST_DIR}/firn-json-targets.cmake")
  set(firn_json_FOUND TRUE)
elseif(firn_FIND_REQUIRED_json)
  set(firn_FOUND FALSE)
  set(firn_NOT_FOUND_MESSAGE "firn::json needs simdjson, both here and when Firn is built")
endif()

find_package(SQLite3 QUIET)
if(SQLite3_FOUND AND EXISTS "${CMAKE_CURRENT_LIST_DIR}/firn-store-targets.cmake")
  include("${CMAKE_CURRENT_LIST_DIR}/firn-store-targets.cmake")
  set(firn_store_FOUND TRUE)
elseif(firn_FIND_REQUIRED_store)
  set(firn_FOUND FALSE)
  set(firn_NOT_FOUND_MESSAGE "firn::store needs SQLite, both here and when Firn is built")
endif()
