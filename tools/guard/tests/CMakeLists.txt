find_package(doctest QUIET)
find_package(nlohmann_json QUIET)
find_package(pugixml QUIET)
find_program(FIF_GLSLANG NAMES glslangValidator glslang HINTS "$ENV{VULKAN_SDK}/bin")
find_library(FIF_XCB_LIBRARY xcb)
find_file(FIF_VULKAN_REGISTRY vk.xml HINTS "${Vulkan_INCLUDE_DIR}/.." PATH_SUFFIXES share/vulkan/registry registry)
find_path(FIF_VALIDATION_FOLDER VkLayer_khronos_validation.json HINTS ENV VULKAN_SDK
          PATH_SUFFIXES share/vulkan/explicit_layer.d ../share/vulkan/explicit_layer.d)
find_file(FIF_LAVAPIPE NAMES lvp_icd.${CMAKE_SYSTEM_PROCESSOR}.json lvp_icd.json
          PATHS /usr/share /usr/local/share PATH_SUFFIXES vulkan/icd.d)
foreach(found doctest_FOUND nlohmann_json_FOUND pugixml_FOUND FIF_GLSLANG FIF_XCB_LIBRARY
              FIF_VULKAN_REGISTRY FIF_VALIDATION_FOLDER FIF_LAVAPIPE)
  if(NOT ${found})
    set(why "${found} is not set. The guard's README lists what they need.")
    if(FIF_BUILD_TESTS)
      message(FATAL_ERROR "The guard's tests cannot be built: ${why}")
    endif()
    message(STATUS "The guard's tests are left out: ${why}")
    return()
  endif()
endforeach()

add_compile_options(-O0 -g1)  # Quick to build, and with lines for the stack of a finding.
# With doctest's own handler for SIGSEGV in place, the guard would trap nothing.
add_compile_definitions(DOCTEST_CONFIG_SUPER_FAST_ASSERTS DOCTEST_CONFIG_NO_POSIX_SIGNALS)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")  # Out of bin/, which is the user's.

add_library(guard_test_main STATIC main.cpp)
target_include_directories(guard_test_main PUBLIC "${CMAKE_CURRENT_BINARY_DIR}")
target_link_libraries(guard_test_main PUBLIC doctest::doctest fif_guard_core)

# shaders/flow.comp becomes <shaders/flow.comp.h>, which holds the array flow_comp.
file(GLOB shaders CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" shaders/*)
file(MAKE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/shaders")
foreach(shader IN LISTS shaders)
  get_filename_component(name ${shader} NAME)
  string(MAKE_C_IDENTIFIER ${name} array)
  set(version 1.2)
  if(name MATCHES "hlsl$")  # Older glslang makes invalid SPIR-V 1.5 of it.
    set(version 1.1)
  endif()
  add_custom_command(
    OUTPUT ${shader}.h
    COMMAND "${FIF_GLSLANG}" --quiet --target-env vulkan${version} -e main --vn ${array} -o ${shader}.h
            "${CMAKE_CURRENT_SOURCE_DIR}/${shader}"
    DEPENDS ${shader}
    VERBATIM)
  target_sources(guard_test_main PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/${shader}.h")
endforeach()

function(add_guard_test name)
  add_test(NAME guard.${name} COMMAND ${ARGN})
  set_tests_properties(guard.${name} PROPERTIES LABELS guard TIMEOUT 300
                       ENVIRONMENT "VK_ICD_FILENAMES=${FIF_LAVAPIPE}")
endfunction()

# The tracking logic, with no Vulkan.
file(GLOB sources CONFIGURE_DEPENDS core/*.cpp)
add_executable(guard_core_test ${sources})
target_link_libraries(guard_core_test PRIVATE guard_test_main)
add_guard_test(core guard_core_test)

# The layer's tables, against Khronos's own, and its order of images, against stand-ins for drivers.
file(GLOB sources CONFIGURE_DEPENDS tables/*.cpp)
add_executable(guard_tables_test ${sources})
target_link_libraries(guard_tables_test PRIVATE guard_test_main fif_guard_hooks pugixml nlohmann_json::nlohmann_json)
target_compile_definitions(guard_tables_test PRIVATE REGISTRY="${FIF_VULKAN_REGISTRY}"
  GRAMMAR="${FIF_SPIRV_INCLUDE_DIR}/spirv/unified1/spirv.core.grammar.json"
  MANIFEST="${PROJECT_SOURCE_DIR}/manifests/VkLayer_fif_guard.json")
add_guard_test(tables guard_tables_test)

# The rest runs on lavapipe, and needs Xvfb, vkcube and ImageMagick.
# Without -noreset, Xvfb restarts whenever its last client leaves, and turns the next one away.
set(with_display xvfb-run -a -s "-screen 0 640x640x24 -noreset")

file(GLOB sources CONFIGURE_DEPENDS layer/*.cpp)
add_executable(guard_layer_test keep_loaded.cpp ${sources})
target_link_libraries(guard_layer_test PRIVATE guard_test_main Vulkan::Vulkan ${FIF_XCB_LIBRARY})
add_dependencies(guard_layer_test fif_guard_layer)
add_guard_test(layer guard_layer_test --test-suite-exclude=window)
set_tests_properties(guard.layer PROPERTIES COST 50)  # Long, so it starts early.
add_guard_test(window ${with_display} $<TARGET_FILE:guard_layer_test> --test-suite=window)
# With two frames to a stack, the suppression cannot hide a leak in the guard beneath validation.
set_property(TEST guard.layer guard.window APPEND PROPERTY ENVIRONMENT
  "VK_LAYER_PATH=$<TARGET_FILE_DIR:fif_guard_layer>:${FIF_VALIDATION_FOLDER}"
  "TSAN_OPTIONS=suppressions='${CMAKE_CURRENT_SOURCE_DIR}/races.supp'"
  "LSAN_OPTIONS=malloc_context_size=2:suppressions='${CMAKE_CURRENT_SOURCE_DIR}/leaks.supp'")

foreach(program unaligned_program racing_program)
  add_executable(guard_${program} keep_loaded.cpp ${program}.cpp)
  target_link_libraries(guard_${program} PRIVATE Vulkan::Vulkan ${CMAKE_DL_LIBS})
endforeach()
add_guard_test(launcher ${CMAKE_CURRENT_SOURCE_DIR}/launcher_test.sh
  $<TARGET_FILE:fif_guard> $<TARGET_FILE:guard_unaligned_program> $<TARGET_FILE:guard_racing_program>
  ${FIF_VALIDATION_FOLDER})

add_executable(guard_blocking_program keep_loaded.cpp racing_program.cpp)
target_link_libraries(guard_blocking_program PRIVATE Vulkan::Vulkan ${CMAKE_DL_LIBS})
target_compile_definitions(guard_blocking_program PRIVATE WITH_WORKER)
add_guard_test(stacks ${CMAKE_CURRENT_SOURCE_DIR}/stacks_test.sh
  $<TARGET_FILE:fif_guard> $<TARGET_FILE:guard_racing_program> $<TARGET_FILE:guard_blocking_program>)
set_tests_properties(guard.stacks PROPERTIES SKIP_RETURN_CODE 77)

add_guard_test(verdict ${CMAKE_CURRENT_SOURCE_DIR}/verdict_test.sh
  $<TARGET_FILE:fif_guard> $<TARGET_FILE:guard_racing_program> $<TARGET_FILE:guard_unaligned_program>
  ${FIF_VALIDATION_FOLDER})

# A sanitized layer cannot be loaded into a program that was built without the sanitizer.
string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
if(NOT "${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${build_type}}" MATCHES "-fsanitize")
  add_guard_test(install ${CMAKE_CURRENT_SOURCE_DIR}/install_test.sh ${PROJECT_BINARY_DIR}
    $<TARGET_FILE:guard_racing_program>)
  add_guard_test(vkcube ${with_display} ${CMAKE_CURRENT_SOURCE_DIR}/vkcube_test.sh
    $<TARGET_FILE:fif_guard>)
endif()
