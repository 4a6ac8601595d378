# A CMake toolchain file for hoist. ctest runs the tests under QEMU.
#
#   hoist -print-cmake-toolchain > hoist.cmake
#   cmake -B build --toolchain hoist.cmake -DHOIST_TARGET=thumb
#
# HOIST_TARGET is a name that "hoist targets" lists. HOIST is the compiler, if it is not on the PATH.
cmake_minimum_required(VERSION 3.19)

set(HOIST_TARGET arm7 CACHE STRING "The machine to compile for")
find_program(HOIST hoist REQUIRED NO_CMAKE_FIND_ROOT_PATH)
list(APPEND CMAKE_TRY_COMPILE_PLATFORM_VARIABLES HOIST HOIST_TARGET)

function(hoist_ask answer flag)
  execute_process(COMMAND "${HOIST}" --target=${HOIST_TARGET} ${flag}
    OUTPUT_VARIABLE text OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
  set(${answer} "${text}" PARENT_SCOPE)
endfunction()

set(CMAKE_C_COMPILER "${HOIST}" --target=${HOIST_TARGET})
set(CMAKE_ASM_COMPILER "${HOIST}" --target=${HOIST_TARGET})
foreach(tool ar ranlib nm objcopy objdump strip)
  string(TOUPPER ${tool} name)
  if(NOT CMAKE_${name})
    hoist_ask(path -print-prog-name=${tool})
    set(CMAKE_${name} "${path}" CACHE FILEPATH "")
  endif()
endforeach()

if(HOIST_TARGET MATCHES "^(arm7|thumb)$")
  set(CMAKE_SYSTEM_NAME Generic)
  set(CMAKE_SYSTEM_PROCESSOR arm)
  set(CMAKE_CROSSCOMPILING_EMULATOR qemu-arm -cpu ti925t)
  hoist_ask(libc "-marm;-print-file-name=libc.a")
else()
  set(CMAKE_SYSTEM_NAME Linux)
  set(CMAKE_SYSTEM_PROCESSOR ${HOIST_TARGET})
  set(CMAKE_CROSSCOMPILING_EMULATOR qemu-${HOIST_TARGET})
  hoist_ask(libc -print-file-name=crt1.o)
endif()

# The folder above the C library's has the target's headers, libraries and dynamic loader.
if(NOT libc MATCHES "/lib/x86_64-linux-gnu/|^/usr/lib(64)?/[^/]*$")
  get_filename_component(root "${libc}/../.." ABSOLUTE)
  list(APPEND CMAKE_FIND_ROOT_PATH "${root}")
  list(APPEND CMAKE_CROSSCOMPILING_EMULATOR -L "${root}")
  set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
  set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)
  set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)
  set(CMAKE_FIND_ROOT_PATH_MODE_PACKAGE ONLY)
endif()

# CMake takes hoist for gcc 4.7, which had none of the later standards.
foreach(year 17 23)
  set(CMAKE_C${year}_STANDARD_COMPILE_OPTION -std=c${year})
  set(CMAKE_C${year}_EXTENSION_COMPILE_OPTION -std=gnu${year})
endforeach()
