file(GLOB sources CONFIGURE_DEPENDS *.c)
set(simulator ${PROJECT_SOURCE_DIR}/examples/simulator)
set(support ${PROJECT_SOURCE_DIR}/tests/support)
add_executable(movifb-fuzz ${sources} ${simulator}/state_text.c ${simulator}/parse.c
               ${simulator}/literal.c ${simulator}/value.c ${simulator}/log.c ${support}/typed_table.c
               ${support}/fake_blocks.c
               ${simulator}/devices/ufo11a_route.c)
target_include_directories(movifb-fuzz PRIVATE ${simulator} ${support})
target_compile_definitions(movifb-fuzz PRIVATE _GNU_SOURCE)
target_link_libraries(movifb-fuzz PRIVATE movifb::posix safety_judge m)
set_target_properties(movifb-fuzz PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
movifb_strict(movifb-fuzz)

# corpus/NAME/ is replayed as the test fuzz.NAME.
file(GLOB folders CONFIGURE_DEPENDS corpus/*)
foreach(folder IN LISTS folders)
    cmake_path(GET folder FILENAME name)
    file(GLOB inputs CONFIGURE_DEPENDS ${folder}/*)
    add_test(NAME fuzz.${name} COMMAND movifb-fuzz corpus ${name} ${inputs})
endforeach()
