# NAME.c becomes the test compat.NAME. They see only what a user's program sees.
add_library(compat_rig STATIC rig.c)
target_link_libraries(compat_rig PUBLIC movifb::posix)
movifb_strict(compat_rig)

add_custom_target(compat_tests)
file(GLOB sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/rig\\.c$")
foreach(source IN LISTS sources)
    cmake_path(GET source STEM name)
    add_executable(test_compat_${name} ${source})
    target_link_libraries(test_compat_${name} PRIVATE compat_rig)
    movifb_strict(test_compat_${name})
    add_dependencies(compat_tests test_compat_${name})
    add_test(NAME compat.${name} COMMAND test_compat_${name})
endforeach()

foreach(name state_files whole_api)
    add_test(NAME compat.${name}
             COMMAND ${MOVIFB_PYTEST} ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py)
endforeach()
set_tests_properties(compat.state_files PROPERTIES
                     ENVIRONMENT MOVIFB_SIM=$<TARGET_FILE:movifb-sim>)
