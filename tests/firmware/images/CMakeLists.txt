# The Cortex-M4 examples, and images that test the ports. ./dev firmware builds them.
cmake_minimum_required(VERSION 3.21)
project(movifb_firmware_tests LANGUAGES C)

set(examples ../../../examples/firmware)
add_subdirectory(${examples}/mps2-an386 mps2-an386)
add_subdirectory(${examples}/stm32f405 stm32f405)

add_image(clock.elf clock.c mps2)
add_image(dfe11b_address.elf dfe11b_address.c mps2 network)

# Only an operating system could link it.
add_library(rtos_tasks OBJECT ${examples}/rtos/tasks.c)
target_link_libraries(rtos_tasks PRIVATE stm32f405)
movifb_strict(rtos_tasks)
