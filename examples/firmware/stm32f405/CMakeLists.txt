# A project of its own, as a product's would be. Configure it with cmake/toolchains/cortex-m4.cmake.
cmake_minimum_required(VERSION 3.21)
project(movifb_stm32f405 LANGUAGES C)
include(../common/firmware.cmake)

add_board(stm32f405 board.c rs485.c ../common/cortex_m_vectors.c)
target_link_libraries(stm32f405 PUBLIC movifb::cortex_m movifb::template)
add_image(modbus_rtu.elf modbus_rtu.c stm32f405)
add_image(profibus.elf profibus.c stm32f405)
