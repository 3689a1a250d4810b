# What the bare-metal toolchain files share. Without startup code, CMake's probes cannot link.
set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
