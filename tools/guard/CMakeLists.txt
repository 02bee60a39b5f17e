# The guard stands alone: nothing here names a file or a target outside this folder.
cmake_minimum_required(VERSION 3.22)
project(fif_guard VERSION 1.3.0 LANGUAGES CXX
        DESCRIPTION "A Vulkan layer that finds the host's mistakes with data in flight")

find_package(Vulkan 1.3 REQUIRED)
find_package(CLI11 REQUIRED)
find_package(Threads REQUIRED)
find_path(FIF_SPIRV_INCLUDE_DIR spirv/unified1/spirv.hpp HINTS "${Vulkan_INCLUDE_DIR}" REQUIRED)

if(NOT DEFINED FIF_GUARD_OUTPUT_DIR)  # Gets bin/ and lib/, laid out as they are installed.
  set(FIF_GUARD_OUTPUT_DIR "${PROJECT_BINARY_DIR}")
endif()
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_UNITY_BUILD ON)  # A file spends most of its build on the same headers as its neighbours.
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
include_directories(.)
add_compile_definitions(FIF_GUARD_VERSION="${PROJECT_VERSION}")
if(MSVC)
  add_compile_options(/permissive- /Zc:preprocessor /utf-8 /bigobj)
  add_compile_definitions(_CRT_SECURE_NO_WARNINGS NOMINMAX)
endif()

# The tracking logic, with no Vulkan in it.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS core/*.cpp)
add_library(fif_guard_core STATIC ${sources})
target_include_directories(fif_guard_core SYSTEM PUBLIC "${FIF_SPIRV_INCLUDE_DIR}")
target_link_libraries(fif_guard_core PUBLIC Threads::Threads ${CMAKE_DL_LIBS})

# The hooks that feed it. They are apart from the library's entries, so that tests can link them.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS layer/*.cpp)
list(FILTER sources EXCLUDE REGEX "/loader/(entry|listener)[.]cpp$")
add_library(fif_guard_hooks OBJECT ${sources})
target_link_libraries(fif_guard_hooks PUBLIC fif_guard_core Vulkan::Headers)
set_target_properties(fif_guard_core fif_guard_hooks PROPERTIES UNITY_BUILD_MODE GROUP)
file(GLOB_RECURSE sources core/*.cpp layer/*.cpp)
foreach(source IN LISTS sources)
  string(REGEX REPLACE ".*/([^/]+)/[^/]+$" "\\1" folder "${source}")
  set_source_files_properties("${source}" PROPERTIES UNITY_GROUP ${folder})
endforeach()

add_library(fif_guard_layer MODULE layer/loader/entry.cpp layer/loader/listener.cpp)
add_library(fif::guard_layer ALIAS fif_guard_layer)
include(GenerateExportHeader)
generate_export_header(fif_guard_layer BASE_NAME fif_guard)
target_include_directories(fif_guard_layer PRIVATE "${PROJECT_BINARY_DIR}")
target_link_libraries(fif_guard_layer PRIVATE fif_guard_hooks)
# A generator expression keeps multi-config generators from adding a folder for each configuration.
set(layer_folder lib/frames-in-flight)
set_target_properties(fif_guard_layer PROPERTIES UNITY_BUILD OFF OUTPUT_NAME VkLayer_fif_guard
  LIBRARY_OUTPUT_DIRECTORY "$<1:${FIF_GUARD_OUTPUT_DIR}/${layer_folder}>")

# The layer is loaded into programs that bring no C++ runtime, or an older one: from Visual Studio
# 17.10 on, a mutex crashes in an older msvcp140.dll. So it carries its own.
set_target_properties(fif_guard_core fif_guard_hooks fif_guard_layer PROPERTIES
  MSVC_RUNTIME_LIBRARY "MultiThreaded$<$<CONFIG:Debug>:Debug>")
if(MINGW)
  target_link_options(fif_guard_layer PRIVATE -static)
endif()

# For a program that enables the layer itself. Such a program has the usual C++ runtime, so the
# client and the launcher compile what they need of the core again.
add_library(fif_guard_client OBJECT client/flags.cpp client/layers.cpp core/settings.cpp)
add_library(fif::guard_client ALIAS fif_guard_client)
target_include_directories(fif_guard_client PUBLIC client)
target_link_libraries(fif_guard_client PUBLIC CLI11::CLI11 Vulkan::Vulkan)

add_executable(fif_guard launcher/main.cpp launcher/process.cpp core/settings_file.cpp core/tally.cpp)
target_link_libraries(fif_guard PRIVATE fif_guard_client)
set_target_properties(fif_guard PROPERTIES RUNTIME_OUTPUT_DIRECTORY "$<1:${FIF_GUARD_OUTPUT_DIR}/bin>")
add_dependencies(fif_guard fif_guard_layer)
if(WIN32)  # So that its arguments are UTF-8.
  target_sources(fif_guard PRIVATE "launcher/windows/utf8.$<IF:$<BOOL:${MINGW}>,rc,manifest>")
endif()
if(MINGW)
  enable_language(RC)
endif()

if(NOT MSVC)  # These only pass things on, so more optimisation would only slow the build.
  target_compile_options(fif_guard_hooks PRIVATE $<$<CONFIG:Release>:-O1>)
  target_compile_options(fif_guard_client PRIVATE -O0)
  target_compile_options(fif_guard PRIVATE -O0)
endif()

include(manifests/Manifests.cmake)
install(TARGETS fif_guard fif_guard_layer
        RUNTIME DESTINATION bin COMPONENT guard
        LIBRARY DESTINATION ${layer_folder} COMPONENT guard)
install(FILES LICENSE DESTINATION share/doc/fif-guard COMPONENT guard)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_PACKAGE_NAME fif-guard)
  set(CPACK_GENERATOR TGZ)
  if(WIN32)
    set(CPACK_GENERATOR ZIP)
  endif()
  include(CPack)
endif()

# Alone, it has its tests wherever their tools are installed, unless FIF_BUILD_TESTS says otherwise.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND
   (FIF_BUILD_TESTS OR (PROJECT_IS_TOP_LEVEL AND NOT DEFINED FIF_BUILD_TESTS)))
  enable_testing()
  add_subdirectory(tests)
endif()
