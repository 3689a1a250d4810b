add_test(NAME lint.rules COMMAND ${MOVIFB_PYTEST} ${CMAKE_CURRENT_SOURCE_DIR}/test_rules.py)
add_test(NAME lint.docs COMMAND ${MOVIFB_PYTEST} ${CMAKE_CURRENT_SOURCE_DIR}/test_docs.py)
add_test(NAME lint.snippets COMMAND ${MOVIFB_PYTEST} ${CMAKE_CURRENT_SOURCE_DIR}/test_snippets.py)
