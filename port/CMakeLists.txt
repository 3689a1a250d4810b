# movifb_port(NAME) makes movifb::NAME of the folder NAME. It is built only if something links it,
# so a port that does not suit the compiler does no harm.
function(movifb_port name)
    file(GLOB sources CONFIGURE_DEPENDS ${name}/*.c)
    movifb_library(${name} SOURCES ${sources} LINKS movifb::movifb)
    target_include_directories(movifb_${name} PUBLIC
        $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/${name}/include>)
    set_target_properties(movifb_${name} PROPERTIES EXCLUDE_FROM_ALL ON)
endfunction()

if(UNIX)
    add_subdirectory(posix)
endif()
movifb_port(cortex_m)
# lwIP's headers depend on the application's lwipopts.h, so the application links its own lwIP:
# target_link_libraries(movifb_lwip PUBLIC ...)
movifb_port(lwip)
movifb_port(template)
