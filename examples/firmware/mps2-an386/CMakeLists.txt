# A project of its own, as a product's would be. Configure it with cmake/toolchains/cortex-m4.cmake.
cmake_minimum_required(VERSION 3.21)
project(movifb_firmware LANGUAGES C)

add_subdirectory(../../.. movifb EXCLUDE_FROM_ALL)

set(memory_map ${CMAKE_CURRENT_SOURCE_DIR}/memory.ld)
add_library(board OBJECT board.c)
target_include_directories(board PUBLIC .)
target_link_libraries(board PUBLIC movifb::cortex_m)
# Nothing supplies system calls, so a use of the heap or of stdio does not link.
target_link_options(board PUBLIC -T${memory_map} -nostartfiles --specs=nano.specs -Wl,--gc-sections)
set_target_properties(board PROPERTIES INTERFACE_LINK_DEPENDS ${memory_map})
movifb_strict(board)

add_executable(drive.elf main.c motor.c)
target_link_libraries(drive.elf PRIVATE board)
movifb_strict(drive.elf)
