# ./dev explore builds this optimised, and runs it.
file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(explorer ${sources})
target_link_libraries(explorer PRIVATE safety_judge)
movifb_strict(explorer)
