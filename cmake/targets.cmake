# Turns on the project's warnings for one target, if MOVIFB_STRICT asks for them.
function(movifb_strict target)
    if(MOVIFB_STRICT)
        target_compile_options(${target} PRIVATE
            -Wall -Wextra -Wpedantic -Wconversion -Wsign-conversion -Wshadow -Wcast-qual
            -Wcast-align -Wstrict-prototypes -Wmissing-prototypes -Wundef -Wvla -Wformat=2 -Werror)
    endif()
endfunction()

# movifb_library(NAME SOURCES ... [LINKS ...]) defines the static library movifb::NAME.
function(movifb_library name)
    cmake_parse_arguments(ARG "" "" "SOURCES;LINKS" ${ARGN})
    set(target movifb_${name})
    add_library(${target} STATIC ${ARG_SOURCES})
    add_library(movifb::${name} ALIAS ${target})
    set_target_properties(${target} PROPERTIES EXPORT_NAME ${name} C_STANDARD 99 C_EXTENSIONS OFF)
    target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
    target_link_libraries(${target} PUBLIC ${ARG_LINKS})
    # A section for each function lets the user's linker drop what is not called.
    target_compile_options(${target} PRIVATE
        "$<$<C_COMPILER_ID:GNU,Clang,ARMClang>:-ffunction-sections;-fdata-sections>")
    movifb_strict(${target})
endfunction()
