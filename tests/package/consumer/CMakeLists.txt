# A user's project. It fetches the library if MOVIFB_URL is given, and finds it otherwise.
cmake_minimum_required(VERSION 3.21)
project(consumer C)

if(MOVIFB_URL)
    include(FetchContent)
    FetchContent_Declare(movifb GIT_REPOSITORY ${MOVIFB_URL} GIT_TAG main)
    FetchContent_MakeAvailable(movifb)
elseif(MOVIFB_FOLDER)
    add_subdirectory(${MOVIFB_FOLDER} movifb)
else()
    find_package(movifb 1.0 REQUIRED)
endif()

foreach(name movifb core modbus profibus_dp canopen movilink profidrive cia402 devices cortex_m lwip)
    if(NOT TARGET movifb::${name})
        message(FATAL_ERROR "movifb::${name} is missing")
    endif()
endforeach()

add_executable(drive drive.c)
target_link_libraries(drive PRIVATE movifb::modbus)

if(CMAKE_CROSSCOMPILING)
    target_link_libraries(drive PRIVATE movifb::cortex_m)
    target_link_options(drive PRIVATE --specs=nosys.specs)
else()
    add_executable(minimal minimal.c)
    target_link_libraries(minimal PRIVATE movifb::posix)

    find_package(PkgConfig REQUIRED)
    pkg_check_modules(LWIP REQUIRED IMPORTED_TARGET GLOBAL lwip)
    add_executable(on_lwip drive.c)
    target_link_libraries(on_lwip PRIVATE movifb::lwip)
    target_link_libraries(movifb_lwip PUBLIC PkgConfig::LWIP)
    # lwIP's Unix port needs more of the C library than C99 has.
    target_compile_definitions(movifb_lwip PUBLIC _DEFAULT_SOURCE)
endif()
