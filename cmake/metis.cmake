# METIS has no package configuration. This makes the target corbel::metis, if it is installed.
find_path(CORBEL_METIS_INCLUDE_DIR metis.h)
find_library(CORBEL_METIS_LIBRARY metis)
if(CORBEL_METIS_INCLUDE_DIR AND CORBEL_METIS_LIBRARY AND NOT TARGET corbel::metis)
  add_library(corbel::metis UNKNOWN IMPORTED GLOBAL)
  set_target_properties(corbel::metis PROPERTIES
    IMPORTED_LOCATION ${CORBEL_METIS_LIBRARY}
    INTERFACE_INCLUDE_DIRECTORIES ${CORBEL_METIS_INCLUDE_DIR})
endif()
