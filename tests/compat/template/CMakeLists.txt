add_executable(test_compat_template board.c)
target_link_libraries(test_compat_template PRIVATE movifb::template compat_rig)
movifb_strict(test_compat_template)
add_test(NAME compat.template COMMAND test_compat_template)
