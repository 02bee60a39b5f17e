# The package for find_package(frames_in_flight), and the archive. The executables and the guard
# have their own rules. The folders are fixed, because bin/ finds the guard by a relative path.
include(CMakePackageConfigHelpers)

set(package_folder lib/cmake/frames_in_flight)
set(header_folder include/frames-in-flight)
set(data_folder share/frames-in-flight)
set(guard_library
    lib/frames-in-flight/${CMAKE_SHARED_MODULE_PREFIX}VkLayer_fif_guard${CMAKE_SHARED_MODULE_SUFFIX})
set(guard_launcher bin/fif_guard${CMAKE_EXECUTABLE_SUFFIX})

install(TARGETS fif_common EXPORT fif_targets ARCHIVE DESTINATION lib INCLUDES DESTINATION ${header_folder})
install(EXPORT fif_targets NAMESPACE fif:: FILE frames_in_flightTargets.cmake DESTINATION ${package_folder})
install(DIRECTORY common/fif DESTINATION ${header_folder} FILES_MATCHING PATTERN "*.hpp")
get_target_property(shader_headers fif_common FIF_SHADER_HEADERS)
install(DIRECTORY "${shader_headers}" DESTINATION ${header_folder})

# The chapters and shaders are there to be copied.
install(DIRECTORY chapters shaders DESTINATION ${data_folder} REGEX "chapters/CMakeLists[.]txt$" EXCLUDE)
install(FILES LICENSE DESTINATION ${data_folder})
install(FILES cmake/Guard.cmake cmake/Shaders.cmake cmake/Utf8.cmake DESTINATION ${data_folder}/cmake)
install(DIRECTORY cmake/windows DESTINATION ${data_folder}/cmake FILES_MATCHING PATTERN "utf8.*")

set(config "${PROJECT_BINARY_DIR}/package/frames_in_flightConfig")
configure_package_config_file(cmake/frames_in_flightConfig.cmake.in "${config}.cmake"
  INSTALL_DESTINATION ${package_folder} PATH_VARS data_folder guard_library guard_launcher
  NO_SET_AND_CHECK_MACRO)
write_basic_package_version_file("${config}Version.cmake" COMPATIBILITY SameMajorVersion)
install(FILES "${config}.cmake" "${config}Version.cmake" DESTINATION ${package_folder})

set(CPACK_PACKAGE_NAME frames-in-flight)
set(CPACK_RESOURCE_FILE_LICENSE "${PROJECT_SOURCE_DIR}/LICENSE")
if(WIN32)
  set(CPACK_GENERATOR ZIP)
else()
  set(CPACK_GENERATOR TGZ)
endif()
set(CPACK_SOURCE_GENERATOR TGZ)
set(CPACK_SOURCE_IGNORE_FILES "/[.]git/" "/[.]cache/" "/node_modules/" "^${PROJECT_SOURCE_DIR}/build[^/]*/")
include(CPack)
