# What `cmake --install` and `cpack` deliver.
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/movifb)
set(source_dir ${CMAKE_INSTALL_DATADIR}/movifb/port)
set(libraries core ${MOVIFB_PROTOCOLS} devices)
install(DIRECTORY include/ TYPE INCLUDE)
if(TARGET movifb_posix)
    list(APPEND libraries posix)
    set_target_properties(movifb_posix PROPERTIES EXCLUDE_FROM_ALL OFF)
    install(DIRECTORY port/posix/include/ TYPE INCLUDE)
endif()

list(TRANSFORM libraries PREPEND movifb_ OUTPUT_VARIABLE targets)
install(TARGETS movifb ${targets} EXPORT movifb INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
foreach(port IN LISTS MOVIFB_SOURCE_PORTS)
    install(DIRECTORY port/${port}/include/ TYPE INCLUDE)
    install(DIRECTORY port/${port} DESTINATION ${source_dir}
            FILES_MATCHING PATTERN *.c PATTERN include EXCLUDE)
endforeach()
install(DIRECTORY port/template DESTINATION ${source_dir})
if(TARGET movifb-sim)
    install(TARGETS movifb-sim)
endif()
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs TYPE DOC PATTERN api EXCLUDE)

install(EXPORT movifb NAMESPACE movifb:: FILE movifb-targets.cmake DESTINATION ${package_dir})
configure_package_config_file(cmake/movifb-config.cmake.in movifb-config.cmake
                              INSTALL_DESTINATION ${package_dir} PATH_VARS source_dir)
write_basic_package_version_file(movifb-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/movifb-config.cmake
              ${PROJECT_BINARY_DIR}/movifb-config-version.cmake DESTINATION ${package_dir})

# movifb_pkgconfig(NAME REQUIRES LIBS [SOURCES]). Its paths follow the file, so the tree may move.
function(movifb_pkgconfig name requires libs)
    set(folder ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig)
    file(RELATIVE_PATH includedir ${folder} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
    file(RELATIVE_PATH datadir ${folder} ${CMAKE_INSTALL_FULL_DATADIR})
    list(TRANSFORM ARGN PREPEND "\${pcfiledir}/${datadir}/movifb/" OUTPUT_VARIABLE sources)
    list(JOIN sources " " sources)
    configure_file(cmake/movifb.pc.in pkgconfig/${name}.pc @ONLY)
    install(FILES ${PROJECT_BINARY_DIR}/pkgconfig/${name}.pc
            DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

movifb_pkgconfig(movifb-core "" -lmovifb_core)
foreach(protocol IN LISTS MOVIFB_PROTOCOLS)
    movifb_pkgconfig(movifb-${protocol} movifb-core -lmovifb_${protocol})
endforeach()
list(JOIN MOVIFB_PROTOCOLS " movifb-" all_protocols)
movifb_pkgconfig(movifb-devices "movifb-${all_protocols}" -lmovifb_devices)
movifb_pkgconfig(movifb movifb-devices "")
if(TARGET movifb_posix)
    movifb_pkgconfig(movifb-posix movifb -lmovifb_posix)
endif()
foreach(port IN LISTS MOVIFB_SOURCE_PORTS)
    file(GLOB sources RELATIVE ${PROJECT_SOURCE_DIR} port/${port}/*.c)
    movifb_pkgconfig(movifb-${port} movifb "" ${sources})
endforeach()

if(PROJECT_IS_TOP_LEVEL)
    set(CPACK_GENERATOR TGZ)
    set(CPACK_SOURCE_GENERATOR TGZ)
    set(CPACK_SOURCE_PACKAGE_FILE_NAME movifb-${PROJECT_VERSION})
    set(CPACK_VERBATIM_VARIABLES ON)
    set(CPACK_SOURCE_IGNORE_FILES
        "/\\.git(/|$)" "^${PROJECT_SOURCE_DIR}/build/" "^${PROJECT_BINARY_DIR}/"
        /__pycache__/ /node_modules/ "/\\.mypy_cache/")
    include(CPack)
endif()
