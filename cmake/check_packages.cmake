# pip cannot install Debian's packages. So this names all that are missing, before one search fails.
execute_process(COMMAND sh ${PROJECT_SOURCE_DIR}/.ci/install build --list
    OUTPUT_VARIABLE missing OUTPUT_STRIP_TRAILING_WHITESPACE)
separate_arguments(missing)
list(REMOVE_ITEM missing ccache cmake ninja-build libgtest-dev libgmock-dev)  # pip needs none of them.

execute_process(COMMAND ${Python_EXECUTABLE} -c "import sysconfig; print(sysconfig.get_path('include'))"
    OUTPUT_VARIABLE python_headers OUTPUT_STRIP_TRAILING_WHITESPACE)
if(NOT EXISTS ${python_headers}/Python.h)
    list(APPEND missing python3-dev)
endif()

if(missing AND NOT SCRIM_OWN_LIBRARIES)
    list(JOIN missing " " missing)
    message(FATAL_ERROR "Scrim is built from packages that are missing here. Install them first:\n"
        "  sudo apt-get install ${missing}\n"
        "If CMake can find your own builds of them, set CMAKE_ARGS=-DSCRIM_OWN_LIBRARIES=ON.")
endif()
