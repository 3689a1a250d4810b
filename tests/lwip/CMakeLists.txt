# port/lwip against the system's lwIP, on a wire that exists only in memory.
find_package(PkgConfig REQUIRED)
pkg_check_modules(LWIP REQUIRED IMPORTED_TARGET GLOBAL lwip)
target_link_libraries(movifb_lwip PUBLIC PkgConfig::LWIP)
# lwIP's Unix port needs more of the C library than C99 has.
target_compile_definitions(movifb_lwip PUBLIC _DEFAULT_SOURCE)

foreach(name modbus address)
    add_executable(test_lwip_${name} test_${name}.c wire.c)
    target_link_libraries(test_lwip_${name} PRIVATE movifb::lwip test_support)
    movifb_strict(test_lwip_${name})
    add_test(NAME lwip.${name} COMMAND test_lwip_${name})
endforeach()

# Debian's lwIP has the DHCP client's header but not its code, so that path can only be compiled.
add_library(lwip_with_dhcp OBJECT ${PROJECT_SOURCE_DIR}/port/lwip/lwip_dfe11b.c)
target_link_libraries(lwip_with_dhcp PRIVATE movifb::lwip)
target_compile_definitions(lwip_with_dhcp PRIVATE LWIP_DHCP=1)
movifb_strict(lwip_with_dhcp)

# The port once more, built for lwIP's default pools. small_pools.c holds the library to them.
get_target_property(port_sources movifb_lwip SOURCES)
add_library(lwip_for_small_pools OBJECT ${port_sources})
target_include_directories(lwip_for_small_pools SYSTEM BEFORE PRIVATE small_pools)
target_include_directories(lwip_for_small_pools PUBLIC ${PROJECT_SOURCE_DIR}/port/lwip/include)
target_link_libraries(lwip_for_small_pools PUBLIC movifb::movifb PkgConfig::LWIP)
target_compile_definitions(lwip_for_small_pools PUBLIC _DEFAULT_SOURCE)
movifb_strict(lwip_for_small_pools)

foreach(name dead_peers input_age)
    add_executable(test_lwip_${name} test_${name}.c plain_server.c remote.c small_pools.c)
    target_link_libraries(test_lwip_${name} PRIVATE lwip_for_small_pools test_support)
    movifb_strict(test_lwip_${name})
    add_test(NAME lwip.${name} COMMAND test_lwip_${name})
endforeach()

# refuses(NAME MESSAGE FLAG...): with these flags, the port does not compile and says why.
function(refuses name message)
    add_test(NAME lwip.refuses_${name} COMMAND ${CMAKE_C_COMPILER} -fsyntax-only ${ARGN}
        -I${CMAKE_CURRENT_SOURCE_DIR}/small_pools ${LWIP_CFLAGS} -I${PROJECT_SOURCE_DIR}/include
        -I${PROJECT_SOURCE_DIR}/port/lwip/include ${port_sources})
    set_tests_properties(lwip.refuses_${name} PROPERTIES PASS_REGULAR_EXPRESSION "error.*${message}")
endfunction()

refuses(no_timeout "Add 1 to MEMP_NUM_SYS_TIMEOUT" -DMEMP_NUM_SYS_TIMEOUT=LWIP_NUM_SYS_TIMEOUT_INTERNAL)
refuses(one_pcb "MEMP_NUM_TCP_PCB needs" -DMEMP_NUM_TCP_PCB=1)
refuses(version_2_1_0 "needs lwIP 2.1.1" -I${CMAKE_CURRENT_SOURCE_DIR}/version_2_1_0)
