cmake_minimum_required(VERSION 3.19)
project(shapes C)
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_VISIBILITY_PRESET hidden)

include(CheckCCompilerFlag)
check_c_compiler_flag(-ftrapv HAS_TRAPV)
message(STATUS "pointer ${CMAKE_SIZEOF_VOID_P}, trapv '${HAS_TRAPV}'")

add_library(shapes shapes.c)
add_executable(main main.c)
target_link_libraries(main shapes)

enable_testing()
add_test(NAME area COMMAND main)
set_tests_properties(area PROPERTIES PASS_REGULAR_EXPRESSION "area 42, pointers of ${CMAKE_SIZEOF_VOID_P} bytes")
