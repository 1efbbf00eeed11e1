# Runs while Firn is installed. Copies the public headers, and those of the rooms that they reach,
# from the folder `firn_sources` to `firn_headers`.

file(GLOB waiting "${firn_sources}/include/firn/*.h")
file(INSTALL ${waiting} DESTINATION "${firn_headers}")

set(reached "")
while(waiting)
  list(POP_FRONT waiting header)
  file(STRINGS "${header}" lines REGEX "^#include <firn/[^>]*/")
  string(REGEX MATCHALL "<firn/[^>]+" included "${lines}")
  list(TRANSFORM included REPLACE "^<firn/" "")
  list(REMOVE_ITEM included ${reached})
  foreach(each IN LISTS included)
    list(APPEND reached ${each})
    list(APPEND waiting "${firn_sources}/${each}")
    get_filename_component(room ${each} DIRECTORY)
    file(INSTALL "${firn_sources}/${each}" DESTINATION "${firn_headers}/${room}")
  endforeach()
endwhile()
