# fif/ holds the public headers. docs/common.md describes each other folder.
file(GLOB sources CONFIGURE_DEPENDS */*.cpp)
add_library(fif_common STATIC ${sources})
add_library(fif::common ALIAS fif_common)
set_target_properties(fif_common PROPERTIES EXPORT_NAME common DEBUG_POSTFIX _debug)
target_compile_features(fif_common PUBLIC cxx_std_20)
target_compile_definitions(fif_common PRIVATE FIF_VERSION="${PROJECT_VERSION}")
target_include_directories(fif_common BEFORE PUBLIC "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>")
target_include_directories(fif_common SYSTEM PRIVATE "${FIF_STB_INCLUDE_DIR}")
target_link_libraries(fif_common
  PUBLIC Vulkan::Vulkan glfw glm::glm fif::utf8
  PRIVATE fmt::fmt "$<BUILD_INTERFACE:nlohmann_json::nlohmann_json>")
if(FIF_CLI11_TYPE STREQUAL "INTERFACE_LIBRARY")
  target_link_libraries(fif_common PRIVATE "$<BUILD_INTERFACE:CLI11::CLI11>")
else()  # vcpkg compiles it, so whoever links the installed library needs it too.
  target_link_libraries(fif_common PRIVATE CLI11::CLI11)
endif()
if(FIF_GUARD)  # Its objects become part of this library.
  target_link_libraries(fif_common PRIVATE "$<BUILD_INTERFACE:fif::guard_client>")
  target_compile_definitions(fif_common PRIVATE FIF_HAS_GUARD)
endif()

fif_compile_by_folder(fif_common)
# The macros of windows.h and stb must reach no other file.
set_source_files_properties(base/platform.cpp pictures/stb.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# These two run once and hold the heaviest templates. Optimising them would only slow the build.
if(NOT MSVC)
  set_source_files_properties(base/options.cpp timing/report.cpp PROPERTIES COMPILE_OPTIONS -O0)
endif()

file(GLOB shaders CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/shaders/*.vert" "${PROJECT_SOURCE_DIR}/shaders/*.frag"
     "${PROJECT_SOURCE_DIR}/shaders/*.comp")
fif_add_shaders(fif_common ${shaders})

include(gpu/features.cmake)
fif_list_features("${CMAKE_CURRENT_BINARY_DIR}/embedded/features.inc")

set(texture "${PROJECT_SOURCE_DIR}/textures/block.png")
set(texture_header "${CMAKE_CURRENT_BINARY_DIR}/embedded/textures/block.png.h")
add_custom_command(
  OUTPUT "${texture_header}"
  COMMAND "${CMAKE_COMMAND}" "-DINPUT=${texture}" "-DOUTPUT=${texture_header}" -DARRAY=block_png
          -P "${PROJECT_SOURCE_DIR}/cmake/Embed.cmake"
  DEPENDS "${texture}" "${PROJECT_SOURCE_DIR}/cmake/Embed.cmake"
  COMMENT "Embedding block.png"
  VERBATIM)
target_sources(fif_common PRIVATE "${texture_header}")
target_include_directories(fif_common SYSTEM PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/embedded")
