# For Windows and macOS, where the other tests cannot run: each program, on the machine's own GPU.
# Most mistakes are undefined behaviour, which can reset a GPU. So they run on lavapipe or not at all.

get_property(standalone GLOBAL PROPERTY FIF_STANDALONE_PROGRAMS)

function(leave_out program why)
  add_test(NAME ${program} COMMAND "${CMAKE_COMMAND}" -E echo "Left out: ${why}")
  set_tests_properties(${program} PROPERTIES SKIP_REGULAR_EXPRESSION "Left out")
endfunction()

function(add_program_test program)
  if(NOT TARGET ${program})
    leave_out(${program} "this build does not have it")
    return()
  elseif(program IN_LIST standalone AND program MATCHES "^mistake")
    leave_out(${program} "it has no --gpu, so it might run on a real one")
    return()
  elseif(program IN_LIST standalone)
    # It has no common, so it opens a window, and the launcher brings the guard.
    add_test(NAME ${program} COMMAND fif_guard --strict -- $<TARGET_FILE:${program}> --frames 20)
  elseif("--stress" IN_LIST ARGN)
    # That flag is the launcher's. With --validate, the program says if the layer is missing.
    list(REMOVE_ITEM ARGN --stress)
    add_test(NAME ${program} COMMAND fif_guard --stress -- $<TARGET_FILE:${program}> ${ARGN}
                                     --validate --width 320 --height 180)
  else()
    add_test(NAME ${program} COMMAND ${program} ${ARGN} --width 320 --height 180)
  endif()
  set_tests_properties(${program} PROPERTIES TIMEOUT 120
                       SKIP_REGULAR_EXPRESSION "needs the layer VK_LAYER_KHRONOS_validation;matches --gpu llvmpipe")
endfunction()

# The numbers from 20 on are the reader's own.
set(chapters "${PROJECT_SOURCE_DIR}/chapters/[01][0-9]_*")

file(GLOB correct CONFIGURE_DEPENDS "${chapters}" "${chapters}/solutions/*.patch")
list(TRANSFORM correct REPLACE "^.*/solutions/([^/]*)[.]patch$" "solution_\\1")
foreach(path IN LISTS correct)
  get_filename_component(program "${path}" NAME)
  add_program_test(${program} --strict --headless --frames 20)
endforeach()
# Vulkan 1.3 does not require the features of this one.
set_property(TEST solution_bindless APPEND PROPERTY SKIP_REGULAR_EXPRESSION "it lacks")

# A mistake is caught by the command that it prints. No layer can see those that print none.
file(GLOB patches CONFIGURE_DEPENDS "${chapters}/mistakes/*.patch")
foreach(patch IN LISTS patches)
  file(STRINGS "${patch}" advice REGEX "^Catch it:")
  if(advice MATCHES "[.]/run ([a-z_]+) (.*)")
    set(program mistake_${CMAKE_MATCH_1})
    separate_arguments(flags UNIX_COMMAND "${CMAKE_MATCH_2}")
    add_program_test(${program} ${flags} --gpu llvmpipe)
    # The second text is the launcher's, which it prints even if the mistake crashes the driver.
    set_tests_properties(${program} PROPERTIES PASS_REGULAR_EXPRESSION
                         "Findings by validation or the guard;.validation. VUID-")
    if(program STREQUAL "mistake_read_before_wait")  # Only on x86-64 Linux is a read trapped.
      set_property(TEST ${program} APPEND PROPERTY PASS_REGULAR_EXPRESSION "not watching early reads")
    endif()
  endif()
endforeach()
