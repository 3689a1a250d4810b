# port/posix on real sockets and pseudo-terminals, with a clock that the test moves.
foreach(name input_age profibus_stalls rtu_serial slcan_lines backed_up listener dead_peers)
    add_executable(test_posix_${name} test_${name}.c host.c)
    target_link_libraries(test_posix_${name} PRIVATE movifb::posix test_support)
    target_compile_definitions(test_posix_${name} PRIVATE _GNU_SOURCE)
    target_link_options(test_posix_${name} PRIVATE
        LINKER:--wrap=poll,--wrap=clock_gettime)
    movifb_strict(test_posix_${name})
    add_test(NAME posix.${name} COMMAND test_posix_${name})
endforeach()

# port/template, on a board that the test plays.
add_executable(test_template test_template.c)
target_link_libraries(test_template PRIVATE movifb::template test_support)
movifb_strict(test_template)
add_test(NAME posix.template COMMAND test_template)

# The RTU adapters of the two bare-metal ports pass the same tests.
foreach(port template cortex_m)
    set(folder ${PROJECT_SOURCE_DIR}/port/${port})
    add_executable(test_rtu_${port} test_rtu_boards.c rtu_board_${port}.c ${folder}/${port}_rtu.c)
    target_include_directories(test_rtu_${port} PRIVATE ${folder}/include)
    target_link_libraries(test_rtu_${port} PRIVATE movifb::movifb test_support)
    movifb_strict(test_rtu_${port})
    add_test(NAME posix.rtu_${port} COMMAND test_rtu_${port})
endforeach()
