# ./dev soak builds these optimised, and runs them.
foreach(name soak flash_wear)
    add_executable(${name} ${name}.c)
    target_link_libraries(${name} PRIVATE test_support)
    movifb_strict(${name})
endforeach()
