# The unit tests that fit an AVR's 16 KiB of RAM. ./dev portability builds and runs them.
cmake_minimum_required(VERSION 3.21)
project(movifb_avr_tests LANGUAGES C)
enable_testing()

cmake_path(SET root NORMALIZE ${CMAKE_CURRENT_SOURCE_DIR}/../../..)
add_subdirectory(${root} movifb)

set(CMAKE_C_STANDARD 99)
add_compile_options(-ffunction-sections -fdata-sections)
add_library(support STATIC ${root}/tests/support/hex.c ${root}/tests/support/dp_master.c)
target_include_directories(support PUBLIC ../cmocka ${root}/tests/support)
target_link_libraries(support PUBLIC movifb::movifb)

file(GLOB sources CONFIGURE_DEPENDS ${root}/tests/unit/limits/test_*.c)
foreach(source IN LISTS sources)
    cmake_path(GET source STEM name)
    add_executable(${name} ${source} console.c)
    target_link_libraries(${name} PRIVATE support)
    target_link_options(${name} PRIVATE -Wl,--gc-sections)
    add_test(NAME avr.${name} COMMAND ${name})
    # simavr's exit status says nothing about the program's.
    set_tests_properties(avr.${name} PROPERTIES PASS_REGULAR_EXPRESSION "PASSED [1-9]")
endforeach()
