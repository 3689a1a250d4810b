# All but the page, which the tests also link without it.
file(GLOB sources CONFIGURE_DEPENDS *.c buses/*.c devices/*.c drives/*.c views/*.c)
add_library(simulator_core OBJECT ${sources})
target_include_directories(simulator_core PUBLIC .)
target_compile_definitions(simulator_core PUBLIC _GNU_SOURCE SIM_VERSION="${PROJECT_VERSION}")
target_link_libraries(simulator_core PUBLIC movifb::posix m)
movifb_strict(simulator_core)

add_executable(movifb-sim)
target_link_libraries(movifb-sim PRIVATE simulator_core)
set_target_properties(movifb-sim PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
movifb_strict(movifb-sim)

find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND)
    pkg_check_modules(WEB QUIET IMPORTED_TARGET libmicrohttpd>=0.9.74 libcjson>=1.7.13)
endif()
if(WEB_FOUND)
    file(GLOB sources CONFIGURE_DEPENDS web/*.c)
    list(FILTER sources EXCLUDE REGEX "/absent\\.c$")
    file(GLOB page_files CONFIGURE_DEPENDS web/page/*)
    add_custom_command(OUTPUT page.c
        COMMAND ${CMAKE_COMMAND} -DPAGE=${CMAKE_CURRENT_SOURCE_DIR}/web/page/index.html
                -DOUTPUT=page.c -P ${CMAKE_CURRENT_SOURCE_DIR}/web/embed.cmake
        DEPENDS web/embed.cmake ${page_files} VERBATIM)
    target_sources(movifb-sim PRIVATE ${sources} page.c)
    target_link_libraries(movifb-sim PRIVATE PkgConfig::WEB)
else()
    message(STATUS "movifb-sim gets no --web: pkg-config does not find libmicrohttpd and libcjson")
    target_sources(movifb-sim PRIVATE web/absent.c)
endif()
