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
