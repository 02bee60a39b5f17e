add_compile_options(-O0 -g1)  # Quick to build, and with lines for the stack of a finding.

add_library(guard_test_main STATIC main.cpp)
target_link_libraries(guard_test_main PUBLIC doctest::doctest fif_guard_core)
file(GLOB shaders CONFIGURE_DEPENDS shaders/*)
fif_add_shaders(guard_test_main ${shaders})

function(add_guard_test name)
  add_test(NAME guard.${name} COMMAND ${ARGN})
  set_tests_properties(guard.${name} PROPERTIES LABELS guard TIMEOUT 300)
endfunction()

# The tracking logic, with no Vulkan.
file(GLOB sources CONFIGURE_DEPENDS core/*.cpp)
add_executable(guard_core_test ${sources})
target_link_libraries(guard_core_test PRIVATE guard_test_main)
add_guard_test(core guard_core_test)

# The layer's tables, against Khronos's own.
find_package(pugixml REQUIRED)
find_file(FIF_VULKAN_REGISTRY vk.xml HINTS "${Vulkan_INCLUDE_DIR}/.." PATH_SUFFIXES share/vulkan/registry registry REQUIRED)
find_file(FIF_SPIRV_GRAMMAR spirv.core.grammar.json PATH_SUFFIXES spirv/unified1 REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS tables/*.cpp)
add_executable(guard_tables_test ${sources})
target_link_libraries(guard_tables_test PRIVATE guard_test_main fif_guard_hooks pugixml nlohmann_json::nlohmann_json)
target_compile_definitions(guard_tables_test PRIVATE REGISTRY="${FIF_VULKAN_REGISTRY}"
  GRAMMAR="${FIF_SPIRV_GRAMMAR}" MANIFEST="${PROJECT_SOURCE_DIR}/guard/manifests/VkLayer_fif_guard.json")
add_guard_test(tables guard_tables_test)

# The rest needs lavapipe, the validation layer, Xvfb, vkcube and ImageMagick.
find_library(FIF_XCB_LIBRARY xcb REQUIRED)
find_path(FIF_VALIDATION_FOLDER VkLayer_khronos_validation.json HINTS ENV VULKAN_SDK
          PATH_SUFFIXES share/vulkan/explicit_layer.d ../share/vulkan/explicit_layer.d REQUIRED)
# Without -noreset, Xvfb restarts whenever its last client leaves, and turns the next one away.
set(with_display xvfb-run -a -s "-screen 0 640x640x24 -noreset")

file(GLOB sources CONFIGURE_DEPENDS layer/*.cpp)
add_executable(guard_layer_test keep_loaded.cpp ${sources})
target_link_libraries(guard_layer_test PRIVATE guard_test_main Vulkan::Vulkan ${FIF_XCB_LIBRARY}
  ${CMAKE_DL_LIBS})
add_dependencies(guard_layer_test fif_guard_layer)
add_guard_test(layer guard_layer_test --test-suite-exclude=window)
set_tests_properties(guard.layer PROPERTIES COST 50)  # Long, so it starts early.
add_guard_test(window ${with_display} $<TARGET_FILE:guard_layer_test> --test-suite=window)
# With two frames to a stack, the suppression cannot hide a leak in the guard beneath validation.
set_property(TEST guard.layer guard.window PROPERTY ENVIRONMENT
  "VK_LAYER_PATH=$<TARGET_FILE_DIR:fif_guard_layer>:${FIF_VALIDATION_FOLDER}"
  "TSAN_OPTIONS=suppressions='${CMAKE_CURRENT_SOURCE_DIR}/races.supp'"
  "LSAN_OPTIONS=malloc_context_size=2:suppressions='${CMAKE_CURRENT_SOURCE_DIR}/leaks.supp'")

add_executable(guard_unaligned_program keep_loaded.cpp unaligned_program.cpp)
target_link_libraries(guard_unaligned_program PRIVATE Vulkan::Vulkan ${CMAKE_DL_LIBS})
add_executable(guard_racing_program keep_loaded.cpp racing_program.cpp)
target_link_libraries(guard_racing_program PRIVATE Vulkan::Vulkan ${CMAKE_DL_LIBS})
add_guard_test(launcher ${CMAKE_CURRENT_SOURCE_DIR}/launcher_test.sh
  $<TARGET_FILE:fif_guard> $<TARGET_FILE:guard_unaligned_program> $<TARGET_FILE:guard_racing_program>
  ${FIF_VALIDATION_FOLDER})

# A sanitized layer cannot be loaded into a program that was built without the sanitizer.
string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
if(NOT "${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${build_type}}" MATCHES "-fsanitize")
  add_guard_test(vkcube ${with_display} ${CMAKE_CURRENT_SOURCE_DIR}/vkcube_test.sh
    $<TARGET_FILE:fif_guard>)
endif()

# Each test file spends most of its build on the same headers.
set_target_properties(guard_core_test guard_tables_test guard_layer_test PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
# Out of bin/, which is the reader's.
set_target_properties(guard_core_test guard_tables_test guard_layer_test guard_unaligned_program
  guard_racing_program PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
