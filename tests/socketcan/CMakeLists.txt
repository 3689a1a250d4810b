add_executable(movifb-sbus-drive sbus_drive.c)
target_link_libraries(movifb-sbus-drive PRIVATE movifb::posix)
set_target_properties(movifb-sbus-drive PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
movifb_strict(movifb-sbus-drive)
