add_executable(movifb-minimal minimal.c)
target_link_libraries(movifb-minimal PRIVATE movifb::posix)
set_target_properties(movifb-minimal PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
movifb_strict(movifb-minimal)
