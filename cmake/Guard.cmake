# fif_add_guard(TARGET)
#
# Puts the guard beside the executable TARGET, where its --guard and --strict look for it, and with
# it the launcher fif_guard, for --stress. In a build without the guard it does nothing.
function(fif_add_guard target)
  if(NOT TARGET fif::guard_layer)
    return()
  endif()
  set(binaries "$<TARGET_FILE:fif::guard_layer>" "$<TARGET_FILE:fif::guard_launcher>")
  set(from "$<TARGET_FILE_DIR:fif::guard_layer>")
  set(to "$<TARGET_FILE_DIR:${target}>")
  add_custom_command(
    TARGET ${target} POST_BUILD
    COMMAND "${CMAKE_COMMAND}" -E copy_if_different ${binaries} "${from}/VkLayer_fif_guard.json" "${to}"
    COMMAND "${CMAKE_COMMAND}" -E copy_directory "${from}/validated" "${to}/validated"
    VERBATIM)
  set_property(TARGET ${target} APPEND PROPERTY LINK_DEPENDS ${binaries})  # A new guard is copied too.
endfunction()
