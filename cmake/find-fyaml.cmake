# Sets firn_fyaml_FOUND, and defines firn::fyaml: libfyaml has no CMake package of its own.

find_path(FIRN_FYAML_INCLUDE_DIR libfyaml.h)
find_library(FIRN_FYAML_LIBRARY fyaml)
set(firn_fyaml_FOUND FALSE)
if(FIRN_FYAML_INCLUDE_DIR AND FIRN_FYAML_LIBRARY)
  set(firn_fyaml_FOUND TRUE)
  if(NOT TARGET firn::fyaml)
    add_library(firn::fyaml UNKNOWN IMPORTED GLOBAL)
    set_target_properties(firn::fyaml PROPERTIES IMPORTED_LOCATION "${FIRN_FYAML_LIBRARY}"
      INTERFACE_INCLUDE_DIRECTORIES "${FIRN_FYAML_INCLUDE_DIR}")
  endif()
endif()
