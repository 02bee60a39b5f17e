# cmake -DPATCH_TOOL=patch -DSOURCE=main.cpp -DPATCH=name.patch -DOUTPUT=copy.cpp -P ApplyPatch.cmake
# Writes a patched copy of a chapter, which prints the patch's opening prose when it starts.
file(REMOVE "${OUTPUT}")
execute_process(
  COMMAND "${PATCH_TOOL}" -f -F 0 -o "${OUTPUT}.part" -i "${PATCH}" "${SOURCE}"
  RESULT_VARIABLE failed OUTPUT_VARIABLE log ERROR_VARIABLE log)
if(failed EQUAL 1)
  message(FATAL_ERROR "${PATCH} no longer applies to ${SOURCE}:\n${log}"
                      "Update the patch, or build only your chapter with `./run NN`.")
elseif(failed)
  message(FATAL_ERROR "${PATCH_TOOL} failed (${failed}) on ${PATCH}:\n${log}"
                      "If the file is a whole patch, try another program, such as Git's: "
                      "configure with -DPatch_EXECUTABLE=PATH.")
endif()

file(READ "${PATCH}" patch)
string(FIND "${patch}" "--- " prose_length)
string(SUBSTRING "${patch}" 0 ${prose_length} prose)
file(APPEND "${OUTPUT}.part"
     "\n#include <cstdio>\n"
     "[[maybe_unused]] static const int announced = std::fputs(R\"prose(${prose})prose\", stdout);\n")
file(RENAME "${OUTPUT}.part" "${OUTPUT}")
