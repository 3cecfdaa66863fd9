# The Python package, as a client of the library. Its prefix is the package's folder, which holds
# Scrim's own install too. pip builds both, unless it is given this folder and a `scrim_ROOT`.
cmake_minimum_required(VERSION 3.22)
project(scrim_python LANGUAGES CXX)

if(NOT TARGET scrim::scrim)
    find_package(scrim REQUIRED)
    install(DIRECTORY ${scrim_ROOT}/ DESTINATION . USE_SOURCE_PERMISSIONS)
endif()
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
    OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
set(CMAKE_UNITY_BUILD OFF)  # nanobind's own files do not allow it.
find_package(nanobind CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS bindings/*.cpp)
# A domain of its own keeps its types and exceptions apart from those of other nanobind modules.
nanobind_add_module(_core NB_SUPPRESS_WARNINGS NB_DOMAIN scrim ${sources})
target_include_directories(_core PRIVATE ../..)
target_compile_options(_core PRIVATE -Wall -Wextra -Wshadow -Wno-missing-field-initializers
    $<$<BOOL:${SCRIM_WERROR}>:-Werror>)
target_link_libraries(_core PRIVATE scrim::scrim)
set_target_properties(_core PROPERTIES UNITY_BUILD ON INSTALL_RPATH "$ORIGIN/lib")

install(TARGETS _core LIBRARY DESTINATION .)
install(DIRECTORY scrim/ DESTINATION . PATTERN __pycache__ EXCLUDE)
install(PROGRAMS scrim/__main__.py DESTINATION ${SKBUILD_SCRIPTS_DIR} RENAME scrim)
