add_executable(movifb-sbus-drive sbus_drive.c)
target_link_libraries(movifb-sbus-drive PRIVATE movifb::posix)
set_target_properties(movifb-sbus-drive PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
movifb_strict(movifb-sbus-drive)

# It needs a vcan interface, so check.sh runs it and ctest does not.
add_executable(test_socketcan_link test_link.c)
target_link_libraries(test_socketcan_link PRIVATE movifb::posix test_support)
target_compile_definitions(test_socketcan_link PRIVATE _GNU_SOURCE)
set_target_properties(test_socketcan_link PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
movifb_strict(test_socketcan_link)
