# Finds what firn::firn needs; or, with FIRN_FETCH_DEPS, downloads what is not here. Targets are
# GLOBAL, so that a parent project can name them too.

set(FIRN_ABSEIL_URL "https://github.com/abseil/abseil-cpp/archive/refs/tags/20220623.1.tar.gz"
  CACHE STRING "Where FIRN_FETCH_DEPS gets Abseil 20220623.1")
set(FIRN_BOOST_URL "https://archives.boost.io/release/1.81.0/source/boost_1_81_0.tar.bz2"
  CACHE STRING "Where FIRN_FETCH_DEPS gets Boost 1.81.0")
set(FIRN_XXHASH_URL "https://github.com/Cyan4973/xxHash/archive/refs/tags/v0.8.1.tar.gz"
  CACHE STRING "Where FIRN_FETCH_DEPS gets xxHash 0.8.1")

# Sets NAME_SOURCE_DIR. Further arguments go to FetchContent_Declare.
macro(firn_fetch name what url hash)
  if(NOT FIRN_FETCH_DEPS)
    message(FATAL_ERROR "Firn needs ${what}. Install it, or configure with -DFIRN_FETCH_DEPS=ON")
  endif()
  include(FetchContent)
  FetchContent_Declare(${name} URL "${url}" URL_HASH SHA256=${hash} ${ARGN})
  FetchContent_MakeAvailable(${name})
endmacro()

find_package(Threads REQUIRED GLOBAL)

set(firn_fetched_boost FALSE)
if(NOT TARGET Boost::headers)
  find_package(Boost 1.81 CONFIG QUIET GLOBAL)
endif()
if(NOT TARGET Boost::headers)
  # Only headers are used, so its own build is passed over.
  firn_fetch(firn_boost "Boost 1.81 or later" "${FIRN_BOOST_URL}"
    71feeed900fbccca04a3b4f2f84a7c217186f28a940ed8b7ed4725986baf99fa SOURCE_SUBDIR none)
  add_library(Boost::headers INTERFACE IMPORTED GLOBAL)
  target_include_directories(Boost::headers INTERFACE "${firn_boost_SOURCE_DIR}")
  install(DIRECTORY "${firn_boost_SOURCE_DIR}/boost/" DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/boost")
  set(firn_fetched_boost TRUE)
endif()

if(NOT TARGET absl::status)
  find_package(absl CONFIG QUIET GLOBAL)
endif()
if(NOT TARGET absl::status)
  block()
    if(NOT CMAKE_CXX_STANDARD GREATER 20)
      set(CMAKE_CXX_STANDARD 20)  # Its types depend on the standard.
    endif()
    set(CMAKE_POSITION_INDEPENDENT_CODE ON)
    set(CMAKE_POLICY_DEFAULT_CMP0077 NEW)
    set(ABSL_PROPAGATE_CXX_STD ON)
    set(ABSL_ENABLE_INSTALL ON)
    firn_fetch(firn_abseil Abseil "${FIRN_ABSEIL_URL}"
      91ac87d30cc6d79f9ab974c51874a704de9c2647c40f6932597329a282217ba8 SYSTEM)
  endblock()
endif()
set(firn_absl_libraries
  time flat_hash_map flat_hash_set function_ref hash span status statusor strings)
list(TRANSFORM firn_absl_libraries PREPEND absl:: OUTPUT_VARIABLE firn_absl_targets)

# Only its header is used, and only to build Firn.
find_path(FIRN_XXHASH_DIR xxhash.h DOC "The folder of xxhash.h, from libxxhash-dev")
if(NOT FIRN_XXHASH_DIR)
  firn_fetch(firn_xxhash xxHash "${FIRN_XXHASH_URL}"
    3bb6b7d6f30c591dd65aaaff1c8b7a5b94d81687998ca9400082c739a690436c SOURCE_SUBDIR none)
  set(FIRN_XXHASH_DIR "${firn_xxhash_SOURCE_DIR}")
endif()
