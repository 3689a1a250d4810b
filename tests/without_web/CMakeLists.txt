# The simulator as it is built where libmicrohttpd or cJSON is lacking.
add_executable(movifb-sim-without-web ${PROJECT_SOURCE_DIR}/examples/simulator/web/absent.c)
target_link_libraries(movifb-sim-without-web PRIVATE simulator_core)
movifb_strict(movifb-sim-without-web)
