# Everything here is found by glob: a new test is a new file.

find_library(CMOCKA_LIBRARY cmocka REQUIRED)
find_path(CMOCKA_INCLUDE_DIR cmocka.h REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS judge/*.c)
add_library(safety_judge STATIC ${sources})
target_include_directories(safety_judge PUBLIC judge)
target_link_libraries(safety_judge PUBLIC movifb::movifb)
movifb_strict(safety_judge)

file(GLOB sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${sources})
target_include_directories(test_support PUBLIC support ${PROJECT_SOURCE_DIR}/src)
target_include_directories(test_support SYSTEM PUBLIC ${CMOCKA_INCLUDE_DIR})
target_link_libraries(test_support PUBLIC safety_judge ${CMOCKA_LIBRARY})
movifb_strict(test_support)

# unit/AREA/test_NAME.c becomes the target test_AREA_NAME and the test unit.AREA.NAME.
add_custom_target(unit_tests)
file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} unit/*/test_*.c)
foreach(source IN LISTS sources)
    string(REGEX REPLACE "^unit/(.*)/test_(.*)\\.c$" "\\1.\\2" name ${source})
    string(MAKE_C_IDENTIFIER test_${name} target)
    add_executable(${target} ${source})
    target_link_libraries(${target} PRIVATE test_support)
    movifb_strict(${target})
    add_dependencies(unit_tests ${target})
    add_test(NAME unit.${name} COMMAND ${target})
endforeach()

set(MOVIFB_PYTHON /usr/bin/python3 CACHE FILEPATH "The Python that has pytest and the bus masters")
set(MOVIFB_PYTEST ${MOVIFB_PYTHON} -B -m pytest -q -p no:cacheprovider)

# A folder with a build file of its own brings programs or tests that need a host.
if(MOVIFB_BUILD_EXAMPLES)
    file(GLOB build_files CONFIGURE_DEPENDS */CMakeLists.txt compat/*/CMakeLists.txt)
    foreach(build_file IN LISTS build_files)
        cmake_path(GET build_file PARENT_PATH folder)
        add_subdirectory(${folder})
    endforeach()
    include(sim/tests.cmake)
endif()
