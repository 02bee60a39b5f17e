# This folder builds wherever it is copied, and the program takes the folder's name.
cmake_minimum_required(VERSION 3.22)
get_filename_component(name "${CMAKE_CURRENT_SOURCE_DIR}" NAME)
string(REGEX REPLACE "[^A-Za-z0-9_-]" "_" name "${name}")
project(${name} LANGUAGES CXX)

find_package(Vulkan 1.3 REQUIRED)
find_package(glfw3 3.3 REQUIRED)
find_package(glm REQUIRED)
find_path(STB_INCLUDE_DIR stb_image.h PATH_SUFFIXES stb REQUIRED)
find_program(GLSLANG NAMES glslangValidator glslang HINTS "$ENV{VULKAN_SDK}/bin" REQUIRED)

# The shaders and the texture become arrays in headers, so the program needs no file at run time.
set(generated "${CMAKE_CURRENT_BINARY_DIR}/generated")
file(MAKE_DIRECTORY "${generated}/shaders")

add_executable(${name} main.cpp)
target_compile_features(${name} PRIVATE cxx_std_20)
target_include_directories(${name} SYSTEM PRIVATE "${generated}" "${STB_INCLUDE_DIR}")
target_link_libraries(${name} PRIVATE Vulkan::Vulkan glfw glm::glm)

# Debug information in every build type, so that the guard and a debugger can name a line.
if(MSVC)
  target_compile_options(${name} PRIVATE /Z7)
  target_link_options(${name} PRIVATE /DEBUG)
else()
  target_compile_options(${name} PRIVATE -g)
endif()

# <shaders/cube.vert.h> holds the array cube_vert.
foreach(shader cube.vert cube.frag)
  string(MAKE_C_IDENTIFIER ${shader} array)
  set(header "${generated}/shaders/${shader}.h")
  # For Vulkan 1.2, because SPIR-V for 1.3 can need features that a device has to switch on.
  add_custom_command(
    OUTPUT "${header}"
    COMMAND "${GLSLANG}" --quiet --target-env vulkan1.2 --vn ${array} -o "${header}"
            "${CMAKE_CURRENT_SOURCE_DIR}/${shader}"
    DEPENDS ${shader}
    VERBATIM)
  target_sources(${name} PRIVATE "${header}")
endforeach()

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS block.png)
file(READ block.png hex HEX)
string(REGEX REPLACE "(..)" "0x\\1," bytes "${hex}")
file(CONFIGURE OUTPUT "${generated}/textures/block.png.h"
     CONTENT "const unsigned char block_png[] = {${bytes}};\n")
