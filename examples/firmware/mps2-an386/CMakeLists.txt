# A project of its own, as a product's would be. Configure it with cmake/toolchains/cortex-m4.cmake.
cmake_minimum_required(VERSION 3.21)
project(movifb_mps2 LANGUAGES C)
include(../common/firmware.cmake)

add_board(mps2 board.c ../common/cortex_m_vectors.c)
target_link_libraries(mps2 PUBLIC movifb::cortex_m)
add_image(drive.elf profibus.c mps2)

set(LWIP_DIR "" CACHE PATH "lwIP's source tree, for the Modbus/TCP image")
if(LWIP_DIR)
    add_subdirectory(ethernet)
    add_image(modbus_tcp.elf modbus_tcp.c mps2 network)
else()
    message(STATUS "Without LWIP_DIR there is no Modbus/TCP image")
endif()
