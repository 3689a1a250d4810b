add_test(NAME compat.state_format_2
         COMMAND ${MOVIFB_PYTEST} ${CMAKE_CURRENT_SOURCE_DIR}/test_state_format_2.py)
set_tests_properties(compat.state_format_2 PROPERTIES
                     ENVIRONMENT MOVIFB_SIM=$<TARGET_FILE:movifb-sim>)
