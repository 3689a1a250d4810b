# ThreadSanitizer cannot share a program with the other sanitizers, so this one has its own copy of
# the library. It cannot map its shadow memory under some kernels' address randomisation either.
file(GLOB library CONFIGURE_DEPENDS
     ${PROJECT_SOURCE_DIR}/src/core/*.c ${PROJECT_SOURCE_DIR}/src/profidrive/*.c)
add_executable(test_threads_handover test_handover.c ${library})
target_include_directories(test_threads_handover PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_compile_definitions(test_threads_handover PRIVATE _GNU_SOURCE)
target_compile_options(test_threads_handover PRIVATE -O1 -fno-sanitize=all -fsanitize=thread)
target_link_options(test_threads_handover PRIVATE -pthread -fno-sanitize=all -fsanitize=thread)
movifb_strict(test_threads_handover)

set(run setarch --addr-no-randomize $<TARGET_FILE:test_threads_handover>)
add_test(NAME threads.handover COMMAND ${run})
set_tests_properties(threads.handover PROPERTIES TIMEOUT 300)
add_test(NAME threads.a_race_is_noticed COMMAND ${run} race)
set_tests_properties(threads.a_race_is_noticed PROPERTIES
                     PASS_REGULAR_EXPRESSION "ThreadSanitizer: data race")
