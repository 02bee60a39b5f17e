cmake_minimum_required(VERSION 3.22)
project(frames_in_flight VERSION 1.2.0 LANGUAGES CXX
        DESCRIPTION "A Vulkan course on getting per-frame data to the GPU")

option(FIF_BUILD_CHAPTERS "Build the chapters, their variations and the benchmark" ${PROJECT_IS_TOP_LEVEL})
option(FIF_GUARD "Build the guard, for --guard and --strict" ON)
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

if(FIF_BUILD_TESTS)
  enable_testing()
endif()

# The guard is a project of its own. The programs look for it in lib/, beside their bin/.
set(FIF_GUARD_OUTPUT_DIR "${PROJECT_BINARY_DIR}")
if(FIF_GUARD AND PROJECT_IS_TOP_LEVEL)
  add_subdirectory(tools/guard)
elseif(FIF_GUARD)
  # In a reader's project the guard is built on demand, and nothing of ours is installed.
  add_subdirectory(tools/guard EXCLUDE_FROM_ALL)
endif()
if(FIF_GUARD)
  add_executable(fif::guard_launcher ALIAS fif_guard)
endif()

add_subdirectory(common)
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/Install.cmake)
endif()
if(FIF_BUILD_CHAPTERS)
  add_subdirectory(chapters)
  add_subdirectory(textures)
  add_subdirectory(tools/siblings)
  add_subdirectory(tools/bench)
  add_subdirectory(tools/cracks)
endif()
if(FIF_BUILD_TESTS)
  add_subdirectory(tests)
endif()
