# Each folder NN_name is a chapter, and each patch in its mistakes/ or solutions/ a variation.

# Line tables, so that the guard can say which line made a write.
if(MSVC)
  add_compile_options(/Z7)
  add_link_options(/DEBUG)
else()
  # Wine 8, on which a MinGW build is tested, reads no later DWARF.
  add_compile_options($<$<BOOL:${MINGW}>:-gdwarf-4> $<$<CONFIG:Release,MinSizeRel>:-g1>)
endif()

# The shaders that a chapter and its variations compile for themselves, in place of the course's.
function(fif_find_own_shaders folder result)
  file(GLOB own CONFIGURE_DEPENDS "${folder}/*.vert" "${folder}/*.frag" "${folder}/*.comp")
  file(GLOB includes CONFIGURE_DEPENDS "${folder}/*.glsl")
  if(own MATCHES "/sky\\.(vert|frag)(;|$)")
    message(WARNING "${folder} has a sky shader, but common draws the sky. Edit the one in shaders/.")
  endif()

  # GLSL's #include looks beside the shader first. So the course's shaders that main.cpp names see
  # the chapter's .glsl files only if both are copied to one folder.
  if(includes)
    string(MD5 hash "${includes}")  # The copy of a file that has been deleted must not be found.
    set(copies "${CMAKE_CURRENT_BINARY_DIR}/shaders_${hash}")
    file(MAKE_DIRECTORY "${copies}")
    foreach(include IN LISTS includes)
      configure_file("${include}" "${copies}/" COPYONLY)
    endforeach()
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${folder}/main.cpp")
    file(STRINGS "${folder}/main.cpp" names REGEX "^#include <shaders/")
    list(TRANSFORM names REPLACE ".*<shaders/(.*)\\.h>.*" "\\1")
    foreach(name IN LISTS names)
      if(NOT EXISTS "${folder}/${name}")
        configure_file("${PROJECT_SOURCE_DIR}/shaders/${name}" "${copies}/" COPYONLY)
        list(APPEND own "${copies}/${name}")
      endif()
    endforeach()
  endif()
  set(${result} "${own}" PARENT_SCOPE)
endfunction()

# Any further arguments are shaders.
function(fif_add_program name source)
  add_executable(${name} "${source}")
  target_link_libraries(${name} PRIVATE fif::common)
  if(ARGN)
    fif_add_shaders(${name} ${ARGN})
  endif()
  if(PROJECT_IS_TOP_LEVEL)
    install(TARGETS ${name} DESTINATION bin)
  endif()
endfunction()

# Makes NAME.cpp in the current build folder.
function(fif_add_patched_source name chapter_source patch)
  set(patched "${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp")
  set(script "${PROJECT_SOURCE_DIR}/cmake/ApplyPatch.cmake")
  add_custom_command(
    OUTPUT "${patched}"
    COMMAND "${CMAKE_COMMAND}" "-DPATCH_TOOL=${Patch_EXECUTABLE}" "-DSOURCE=${chapter_source}"
            "-DPATCH=${patch}" "-DOUTPUT=${patched}" -P "${script}"
    DEPENDS "${chapter_source}" "${patch}" "${script}"
    COMMENT "Patching ${name}"
    VERBATIM)
endfunction()

function(fif_add_variation name chapter_source patch)
  fif_add_patched_source(${name} "${chapter_source}" "${patch}")
  fif_add_program(${name} "${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp" ${ARGN})
endfunction()

function(fif_add_standalone_program name)
  set_property(GLOBAL APPEND PROPERTY FIF_STANDALONE_PROGRAMS ${name})
  if(PROJECT_IS_TOP_LEVEL)
    install(TARGETS ${name} DESTINATION bin)
  endif()
endfunction()

# It is built as the chapter's own CMakeLists.txt builds the chapter.
function(fif_add_standalone_variation name chapter chapter_source patch)
  fif_add_patched_source(${name} "${chapter_source}" "${patch}")
  add_executable(${name} "${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp")
  target_include_directories(${name} SYSTEM PRIVATE $<TARGET_PROPERTY:${chapter},INCLUDE_DIRECTORIES>)
  get_target_property(libraries ${chapter} LINK_LIBRARIES)
  target_link_libraries(${name} PRIVATE ${libraries})
  add_dependencies(${name} ${chapter})  # It compiles the shaders.
  fif_add_standalone_program(${name})
endfunction()

file(GLOB sources CONFIGURE_DEPENDS [0-9][0-9]_*/main.cpp)
foreach(source IN LISTS sources)
  get_filename_component(folder "${source}" DIRECTORY)
  get_filename_component(chapter "${folder}" NAME)
  # A chapter with a CMakeLists.txt of its own uses nothing of the course.
  if(EXISTS "${folder}/CMakeLists.txt")
    add_subdirectory("${folder}")
    fif_add_standalone_program(${chapter})
  else()
    fif_find_own_shaders("${folder}" shaders)
    fif_add_program(${chapter} "${source}" ${shaders})
  endif()

  foreach(kind mistake solution)
    file(GLOB patches CONFIGURE_DEPENDS "${folder}/${kind}s/*.patch")
    foreach(patch IN LISTS patches)
      get_filename_component(name "${patch}" NAME_WE)
      # A variation that needs more than its chapter does has a NAME.cmake, which adds the program.
      include("${folder}/${kind}s/${name}.cmake" OPTIONAL RESULT_VARIABLE has_own_rules)
      if(has_own_rules)
        continue()
      elseif(EXISTS "${folder}/CMakeLists.txt")
        fif_add_standalone_variation(${kind}_${name} ${chapter} "${source}" "${patch}")
      else()
        fif_add_variation(${kind}_${name} "${source}" "${patch}" ${shaders})
      endif()
    endforeach()
  endforeach()
endforeach()
