# Each folder is one library, made of all its sources.
function(movifb_folder name)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.c)
    movifb_library(${name} SOURCES ${sources} LINKS ${ARGN})
endfunction()

movifb_folder(core)
foreach(protocol IN LISTS MOVIFB_PROTOCOLS)
    movifb_folder(${protocol} movifb::core)
endforeach()
list(TRANSFORM MOVIFB_PROTOCOLS PREPEND movifb:: OUTPUT_VARIABLE protocols)
movifb_folder(devices ${protocols})

add_library(movifb INTERFACE)
add_library(movifb::movifb ALIAS movifb)
target_link_libraries(movifb INTERFACE movifb::devices)
