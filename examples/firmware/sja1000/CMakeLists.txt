# A project of its own, as a product's would be. Configure it with cmake/toolchains/cortex-a15.cmake.
cmake_minimum_required(VERSION 3.21)
project(movifb_sja1000 LANGUAGES C)
include(../common/firmware.cmake)

add_board(virt board.c sja1000.c)
target_link_libraries(virt PUBLIC movifb::template)
add_image(cia402.elf cia402.c virt)
