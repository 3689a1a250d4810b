add_executable(movifb-vendor-drive main.c drive.c buses.c)
target_link_libraries(movifb-vendor-drive PRIVATE movifb::posix)
set_target_properties(movifb-vendor-drive PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
movifb_strict(movifb-vendor-drive)
