# The example's image, and one that measures the port's clock. ./dev firmware builds both.
cmake_minimum_required(VERSION 3.21)
project(movifb_firmware_tests LANGUAGES C)

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR})
add_subdirectory(../../../examples/firmware/mps2-an386 example)

add_executable(clock.elf clock.c)
target_link_libraries(clock.elf PRIVATE board)
movifb_strict(clock.elf)
