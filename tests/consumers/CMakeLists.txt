# Uses Firn from another project in each supported way; run.sh does the work.

set(environment
  "CXX=${CMAKE_CXX_COMPILER}" "CMAKE=${CMAKE_COMMAND}" "CMAKE_GENERATOR=${CMAKE_GENERATOR}"
  "CMAKE_CXX_COMPILER_LAUNCHER=$<$<BOOL:${FIRN_CCACHE}>:${FIRN_CCACHE}>")

function(firn_add_consumer_test step linkage)
  add_test(NAME consumers/${step}:${linkage}
    COMMAND sh "${CMAKE_CURRENT_SOURCE_DIR}/run.sh" ${step} ${linkage})
  set_tests_properties(consumers/${step}:${linkage} PROPERTIES
    LABELS slow/packages ENVIRONMENT "${environment}" ${ARGN})
endfunction()

# scripts/check-packages.sh does the same for an installed static library.
firn_add_consumer_test(install shared FIXTURES_SETUP firn_shared)
firn_add_consumer_test(find_package shared FIXTURES_REQUIRED firn_shared)
firn_add_consumer_test(pkg_config shared FIXTURES_REQUIRED firn_shared)

# The first fills the compiler's cache for the others.
firn_add_consumer_test(add_subdirectory static COST 1000)
firn_add_consumer_test(add_subdirectory shared DEPENDS consumers/add_subdirectory:static)
firn_add_consumer_test(fetch_content static DEPENDS consumers/add_subdirectory:static)
