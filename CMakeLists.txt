cmake_minimum_required(VERSION 3.21)
project(movifb VERSION 1.0.0 LANGUAGES C
        DESCRIPTION "Makes a motor drive a slave on Modbus/TCP, PROFIBUS DP and CANopen")

set(host_build OFF)
if(PROJECT_IS_TOP_LEVEL AND UNIX AND NOT CMAKE_CROSSCOMPILING)
    set(host_build ON)
endif()
option(MOVIFB_BUILD_EXAMPLES "Build the examples and the simulator" ${host_build})
option(MOVIFB_BUILD_TESTS "Build the tests, which need cmocka" OFF)
option(MOVIFB_STRICT "Compile with every warning, as an error" OFF)

include(cmake/targets.cmake)

add_subdirectory(src)
add_subdirectory(port)
if(MOVIFB_BUILD_EXAMPLES)
    add_subdirectory(examples)
endif()
if(MOVIFB_BUILD_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
