# cmake -DPAGE=index.html -DOUTPUT=page.c -P embed.cmake
# Puts the style sheets and scripts that the page names into it, and writes it as a C array.

cmake_path(GET PAGE PARENT_PATH folder)
file(READ ${PAGE} page)

function(put_inline pattern element)
    string(REGEX MATCHALL "${pattern}" tags "${page}")
    foreach(tag IN LISTS tags)
        string(REGEX REPLACE "${pattern}" "\\1" name "${tag}")
        file(READ ${folder}/${name} content)
        string(REPLACE "${tag}" "<${element}>\n${content}</${element}>" page "${page}")
    endforeach()
    set(page "${page}" PARENT_SCOPE)
endfunction()

put_inline("<link rel=\"stylesheet\" href=\"([^\"]+)\">" style)
put_inline("<script src=\"([^\"]+)\"></script>" script)

string(HEX "${page}" bytes)
string(REGEX REPLACE "(................................)" "\\1\n" bytes "${bytes}")
string(REGEX REPLACE "([0-9a-f][0-9a-f])" "0x\\1," bytes "${bytes}")
file(WRITE ${OUTPUT} "#include <stddef.h>
unsigned char web_page[] = {\n${bytes}};
const size_t web_page_bytes = sizeof web_page;
")
