# METIS and utf8proc have no package configuration. This makes the targets corbel::metis and
# corbel::utf8proc, for those that are installed.
foreach(corbel_library IN ITEMS metis utf8proc)
  string(TOUPPER CORBEL_${corbel_library} corbel_prefix)
  find_path(${corbel_prefix}_INCLUDE_DIR ${corbel_library}.h)
  find_library(${corbel_prefix}_LIBRARY ${corbel_library})
  if(${corbel_prefix}_INCLUDE_DIR AND ${corbel_prefix}_LIBRARY
      AND NOT TARGET corbel::${corbel_library})
    add_library(corbel::${corbel_library} UNKNOWN IMPORTED GLOBAL)
    set_target_properties(corbel::${corbel_library} PROPERTIES
      IMPORTED_LOCATION ${${corbel_prefix}_LIBRARY}
      INTERFACE_INCLUDE_DIRECTORIES ${${corbel_prefix}_INCLUDE_DIR})
  endif()
endforeach()
