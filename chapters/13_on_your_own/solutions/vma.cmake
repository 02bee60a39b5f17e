# Builds solution_vma where the Vulkan Memory Allocator's header is found. The Vulkan SDK has it.
find_file(FIF_VMA_HEADER vk_mem_alloc.h HINTS "${Vulkan_INCLUDE_DIR}" PATH_SUFFIXES vma)
if(NOT FIF_VMA_HEADER)
  message(STATUS "Leaving out solution_vma. It needs libvulkan-memory-allocator-dev, or -DFIF_VMA_HEADER=FILE.")
  return()
endif()

# A copy, so that no other header of that folder takes the place of this system's.
configure_file("${FIF_VMA_HEADER}" vma/vk_mem_alloc.h COPYONLY)
fif_add_standalone_variation(solution_vma ${chapter} "${folder}/main.cpp" "${patch}")
target_include_directories(solution_vma SYSTEM PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/vma")
