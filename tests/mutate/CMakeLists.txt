add_test(NAME mutate.tool COMMAND ${MOVIFB_PYTEST} ${CMAKE_CURRENT_SOURCE_DIR}/test_mutate.py)
