add_library(fif_bench_parts STATIC charts.cpp drivers.cpp machine.cpp plan.cpp results.cpp runner.cpp tables.cpp)
set_target_properties(fif_bench_parts PROPERTIES UNITY_BUILD ON)
target_link_libraries(fif_bench_parts PUBLIC fif_siblings Threads::Threads)

add_executable(fif_bench main.cpp)
target_link_libraries(fif_bench PRIVATE fif_bench_parts CLI11::CLI11)
target_compile_definitions(fif_bench PRIVATE FIF_VERSION="${PROJECT_VERSION}")
if(PROJECT_IS_TOP_LEVEL)
  install(TARGETS fif_bench DESTINATION bin)
endif()

fif_add_variation(fif_bench_table "${PROJECT_SOURCE_DIR}/chapters/08_instancing/main.cpp"
                  "${CMAKE_CURRENT_SOURCE_DIR}/static_table.patch" static_table.vert)
fif_add_variation(fif_bench_meshes "${PROJECT_SOURCE_DIR}/chapters/01_wait_idle/main.cpp"
                  "${CMAKE_CURRENT_SOURCE_DIR}/meshes.patch")
fif_add_variation(fif_bench_mapping "${PROJECT_SOURCE_DIR}/chapters/01_wait_idle/main.cpp"
                  "${CMAKE_CURRENT_SOURCE_DIR}/mapping.patch")
fif_add_variation(fif_bench_set_per_object "${PROJECT_SOURCE_DIR}/chapters/06_many_objects/main.cpp"
                  "${CMAKE_CURRENT_SOURCE_DIR}/set_per_object.patch")

# It only starts programs and formats their figures. Optimising it would only slow the build.
if(NOT MSVC)
  target_compile_options(fif_bench_parts PRIVATE -O0)
  target_compile_options(fif_bench PRIVATE -O0)
endif()
