# core/ is the tracking logic, with no Vulkan in it. layer/ feeds it. launcher/ starts programs.
# client/ asks the loader for the guard, for the launcher and for common.
include(GenerateExportHeader)

set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

function(add_guard_library name folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/loader/(entry|listener)[.]cpp$")
  add_library(${name} STATIC ${sources})
  fif_compile_by_folder(${name})
endfunction()

add_guard_library(fif_guard_core core)
target_include_directories(fif_guard_core PUBLIC .)
target_compile_definitions(fif_guard_core PUBLIC FIF_GUARD_VERSION="${PROJECT_VERSION}")
target_link_libraries(fif_guard_core PUBLIC Threads::Threads ${CMAKE_DL_LIBS})

# Apart from the library's entry, so that tests can link the hooks.
add_guard_library(fif_guard_hooks layer)
target_link_libraries(fif_guard_hooks PUBLIC fif_guard_core Vulkan::Headers)
if(NOT MSVC)  # The hooks only pass things on, so more would only slow the build.
  target_compile_options(fif_guard_hooks PRIVATE $<$<CONFIG:Release>:-O1>)
endif()

add_library(fif_guard_layer MODULE layer/loader/entry.cpp layer/loader/listener.cpp)
# A layer of its own, whose functions have the same names as the guard's.
set_source_files_properties(layer/loader/listener.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
generate_export_header(fif_guard_layer BASE_NAME fif_guard)
target_include_directories(fif_guard_layer PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(fif_guard_layer PRIVATE fif_guard_hooks)

# The layer is loaded into programs that bring no C++ runtime, or an older one: from Visual Studio
# 17.10 on, a mutex crashes in an older msvcp140.dll. So it carries its own.
set_target_properties(fif_guard_core fif_guard_hooks fif_guard_layer PROPERTIES
  MSVC_RUNTIME_LIBRARY "MultiThreaded$<$<CONFIG:Debug>:Debug>")
if(MINGW)
  target_link_options(fif_guard_layer PRIVATE -static)
endif()

# The launcher must have the runtime of vcpkg's CLI11, so it compiles what it needs of the core.
add_executable(fif_guard launcher/mailbox.cpp launcher/main.cpp launcher/process.cpp client/layers.cpp
  core/settings.cpp core/settings_file.cpp core/tally.cpp ../common/base/platform.cpp)
set_target_properties(fif_guard PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_include_directories(fif_guard PRIVATE . ../common)
target_compile_definitions(fif_guard PRIVATE FIF_GUARD_VERSION="${PROJECT_VERSION}")
target_link_libraries(fif_guard PRIVATE CLI11::CLI11 Vulkan::Vulkan)
if(NOT MSVC)  # It only reads flags and waits.
  target_compile_options(fif_guard PRIVATE -O0)
endif()
add_dependencies(fif_guard fif_guard_layer)

# A generator expression keeps multi-config generators from adding a folder for each configuration.
set(layer_folder lib/frames-in-flight)
set_target_properties(fif_guard_layer PROPERTIES
  OUTPUT_NAME VkLayer_fif_guard
  LIBRARY_OUTPUT_DIRECTORY "$<1:${PROJECT_BINARY_DIR}/${layer_folder}>")
set_target_properties(fif_guard PROPERTIES RUNTIME_OUTPUT_DIRECTORY "$<1:${PROJECT_BINARY_DIR}/bin>")

set(library_file ${CMAKE_SHARED_MODULE_PREFIX}VkLayer_fif_guard${CMAKE_SHARED_MODULE_SUFFIX})
if(WIN32)
  set(library_path ".\\\\${library_file}")
else()
  set(library_path "./${library_file}")
endif()
function(add_manifest name folder)
  configure_file(manifests/${name} ${PROJECT_BINARY_DIR}/${folder}/${name} @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${folder}/${name} DESTINATION ${folder})
endfunction()
add_manifest(VkLayer_fif_guard.json ${layer_folder})
# In a folder of its own: where validation is missing, the loader warns about this meta-layer.
add_manifest(VkLayer_fif_guard_validated.json ${layer_folder}/validated)

install(TARGETS fif_guard_layer LIBRARY DESTINATION ${layer_folder})
install(TARGETS fif_guard RUNTIME DESTINATION bin)
