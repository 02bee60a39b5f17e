cmake_minimum_required(VERSION 3.22)
project(frames_in_flight VERSION 1.1.0 LANGUAGES CXX
        DESCRIPTION "A Vulkan course on getting per-frame data to the GPU")

option(FIF_BUILD_CHAPTERS "Build the chapters, their variations and the benchmark" ${PROJECT_IS_TOP_LEVEL})
option(FIF_BUILD_TESTS "Build the tests" OFF)
option(FIF_WARNINGS_AS_ERRORS "Treat compiler warnings as errors" OFF)

# The empty expression keeps Visual Studio and Xcode from adding a folder for each configuration.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin$<0:>")

include(cmake/Dependencies.cmake)
include(cmake/Language.cmake)
include(cmake/Warnings.cmake)
include(cmake/Guard.cmake)
include(cmake/Shaders.cmake)
include(cmake/Unity.cmake)
include(cmake/Utf8.cmake)

add_subdirectory(common)
if(PROJECT_IS_TOP_LEVEL)
  add_subdirectory(guard)
  include(cmake/Install.cmake)
else()
  # In a reader's project the guard is built on demand, and nothing of ours is installed.
  add_subdirectory(guard EXCLUDE_FROM_ALL)
endif()
add_library(fif::guard_layer ALIAS fif_guard_layer)
target_link_libraries(fif_guard PRIVATE fif::utf8)

if(FIF_BUILD_CHAPTERS)
  add_subdirectory(chapters)
  add_subdirectory(bench)
  add_subdirectory(cracks)
  add_subdirectory(textures)
endif()
if(FIF_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
