if(UNIX)
    add_subdirectory(posix)
endif()
