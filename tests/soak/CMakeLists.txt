# ./dev soak builds this optimised, and runs it.
add_executable(soak soak.c)
target_link_libraries(soak PRIVATE test_support)
movifb_strict(soak)
