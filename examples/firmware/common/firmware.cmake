# What the boards' projects share.
include_guard(GLOBAL)
add_subdirectory(${CMAKE_CURRENT_LIST_DIR}/../../.. movifb EXCLUDE_FROM_ALL)

# add_board(NAME SOURCE...) makes a library of the sources, the common ones and ./memory.ld.
function(add_board name)
    set(common ${CMAKE_CURRENT_FUNCTION_LIST_DIR})
    set(scripts ${CMAKE_CURRENT_SOURCE_DIR}/memory.ld ${common}/sections.ld)
    add_library(${name} OBJECT ${ARGN} ${common}/console.c ${common}/motor.c ${common}/start.c)
    target_include_directories(${name} PUBLIC . ${common})
    target_compile_options(${name} PUBLIC -ffunction-sections -fdata-sections)
    target_link_libraries(${name} PUBLIC movifb::movifb)
    set_target_properties(${name} PROPERTIES INTERFACE_LINK_DEPENDS "${scripts}")
    list(TRANSFORM scripts PREPEND -T)
    # Nothing supplies system calls, so a use of the heap or of stdio does not link.
    target_link_options(${name} PUBLIC ${scripts} -nostartfiles --specs=nano.specs -Wl,--gc-sections)
    movifb_strict(${name})
endfunction()

# add_image(NAME SOURCE LIBRARY...), where one of the libraries is a board.
function(add_image name source)
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE ${ARGN})
    movifb_strict(${name})
endfunction()
