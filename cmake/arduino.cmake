# Makes the Arduino library: cmake [-DOUTPUT=FOLDER] -P cmake/arduino.cmake
# The IDE compiles all of src/, has only that on its include path, and finds a library by a header
# at its top.
cmake_minimum_required(VERSION 3.21)

get_filename_component(root ${CMAKE_CURRENT_LIST_DIR} DIRECTORY)
if(NOT OUTPUT)
    set(OUTPUT ${root}/build/package)
endif()
get_filename_component(OUTPUT ${OUTPUT} ABSOLUTE)
file(READ ${root}/library.json manifest)
string(JSON version GET "${manifest}" version)
string(JSON description GET "${manifest}" description)

set(staging ${OUTPUT}/arduino-staging)
set(library ${staging}/movifb)
file(REMOVE_RECURSE ${staging})
file(COPY ${root}/src/ ${root}/include/ DESTINATION ${library}/src FILES_MATCHING PATTERN *.[ch])
file(COPY ${root}/examples/firmware/arduino/ DESTINATION ${library}/examples)
file(COPY ${root}/LICENSE DESTINATION ${library})
file(WRITE ${library}/src/movifb.h "#include \"movifb/movifb.h\"\n")
file(WRITE ${library}/library.properties "\
name=movifb
version=${version}
author=The movifb authors
maintainer=The movifb authors
sentence=${description}
paragraph=Portable C, with no heap.
category=Communication
url=
architectures=*
includes=movifb.h
")

set(archive ${OUTPUT}/movifb-${version}-arduino.zip)
execute_process(COMMAND ${CMAKE_COMMAND} -E tar cf ${archive} --format=zip movifb
                WORKING_DIRECTORY ${staging} COMMAND_ERROR_IS_FATAL ANY)
file(REMOVE_RECURSE ${staging})
message(STATUS "The Arduino library is ${archive}")
