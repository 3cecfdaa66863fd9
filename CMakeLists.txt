cmake_minimum_required(VERSION 3.22)
project(scrim VERSION 0.1.0 LANGUAGES CXX)

set(SCRIM_ARCH native CACHE STRING "The processor to build for, as -march names it")
option(SCRIM_TESTS "Build the tests" ON)
option(SCRIM_WERROR "Treat warnings in the source as errors" OFF)
option(SCRIM_SANITIZE "Build with ASan and UBSan" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_BUILD_RPATH "$ORIGIN/../lib")

if(SCRIM_SANITIZE)
    add_compile_options(-O1 -fsanitize=address,undefined -fno-sanitize-recover=all)
    add_link_options(-fsanitize=address,undefined)
endif()

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
    set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR}
        CCACHE_SLOPPINESS=pch_defines,time_macros ${CCACHE})
endif()

find_package(CLI11 REQUIRED)
find_package(embree 3.13 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenEXR 3 REQUIRED)
find_package(pugixml REQUIRED)
find_package(TBB REQUIRED)
find_package(ZLIB REQUIRED)

# Debian's CMake packages for these two fail unless xtl and OpenCV's headers are installed as well.
find_path(XSIMD_INCLUDE_DIR xsimd/xsimd.hpp REQUIRED)
add_library(xsimd INTERFACE IMPORTED)
target_include_directories(xsimd INTERFACE ${XSIMD_INCLUDE_DIR})
find_path(OPENIMAGEIO_INCLUDE_DIR OpenImageIO/imageio.h REQUIRED)
find_library(OPENIMAGEIO_LIBRARY OpenImageIO REQUIRED)
find_library(OPENIMAGEIO_UTIL_LIBRARY OpenImageIO_Util REQUIRED)
add_library(openimageio INTERFACE IMPORTED)
target_include_directories(openimageio INTERFACE ${OPENIMAGEIO_INCLUDE_DIR})
target_link_libraries(openimageio INTERFACE ${OPENIMAGEIO_LIBRARY} ${OPENIMAGEIO_UTIL_LIBRARY})

find_library(SPNG_LIBRARY spng REQUIRED)
find_library(TURBOJPEG_LIBRARY turbojpeg REQUIRED)

# Debian puts this one's CMake package where CMake does not look.
find_path(OPENCOLORIO_INCLUDE_DIR OpenColorIO/OpenColorIO.h REQUIRED)
find_library(OPENCOLORIO_LIBRARY OpenColorIO REQUIRED)
add_library(opencolorio INTERFACE IMPORTED)
target_include_directories(opencolorio INTERFACE ${OPENCOLORIO_INCLUDE_DIR})
target_link_libraries(opencolorio INTERFACE ${OPENCOLORIO_LIBRARY})

set(warnings -Wall -Wextra -Wshadow -Wno-missing-field-initializers $<$<BOOL:${SCRIM_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # GCC 12 sees overflows in std::string that cannot happen, and unset operands in its own intrinsics.
    list(APPEND warnings -Wno-restrict -Wno-stringop-overflow -Wno-array-bounds)
    set_source_files_properties(core/math/functions.cpp PROPERTIES
        COMPILE_OPTIONS "-Wno-uninitialized;-Wno-maybe-uninitialized")
endif()

# Parsing these is most of the time that a small file takes.
set(common_headers <algorithm> <array> <cmath> <functional> <memory> <optional> <string> <variant>
    <vector> ${PROJECT_SOURCE_DIR}/core/lanes/native.h)

# One library per folder, from all the sources in it. Each links only the room before it.
function(scrim_room name)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cpp)
    list(FILTER sources EXCLUDE REGEX "/main\\.cpp$|/oiio_module/")
    add_library(scrim_${name} STATIC ${sources})
    target_compile_options(scrim_${name} PRIVATE ${warnings})
    target_precompile_headers(scrim_${name} PRIVATE ${common_headers})
    target_link_libraries(scrim_${name} ${ARGN})
endfunction()

scrim_room(core PRIVATE OpenEXR::OpenEXR xsimd ${SPNG_LIBRARY} ${TURBOJPEG_LIBRARY} ${CMAKE_DL_LIBS})
scrim_room(bsdf PUBLIC scrim_core)
scrim_room(lights PUBLIC scrim_bsdf)
scrim_room(scene PUBLIC scrim_lights PRIVATE embree nlohmann_json::nlohmann_json pugixml::pugixml
    TBB::tbb ZLIB::ZLIB)
scrim_room(integrator PUBLIC scrim_scene PRIVATE nlohmann_json::nlohmann_json TBB::tbb)
scrim_room(apps PUBLIC scrim_integrator PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json TBB::tbb
    ZLIB::ZLIB)

file(GLOB web_files CONFIGURE_DEPENDS apps/pages/web/*)
add_custom_command(OUTPUT web_files.cpp DEPENDS apps/pages/embed.cmake ${web_files}
    COMMAND ${CMAKE_COMMAND} -DOUTPUT=web_files.cpp -P ${PROJECT_SOURCE_DIR}/apps/pages/embed.cmake)
target_sources(scrim_apps PRIVATE ${PROJECT_BINARY_DIR}/web_files.cpp)

# The lane width is part of every type, so whatever includes the headers shares these flags.
target_include_directories(scrim_core PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_options(scrim_core PUBLIC -march=${SCRIM_ARCH} -fno-math-errno -fno-trapping-math)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # Copy structs of lanes in whole vectors, and not by calling memcpy.
    target_compile_options(scrim_core PUBLIC -mprefer-vector-width=512 -mmove-max=512 -mstore-max=512
        -mmemcpy-strategy=vector_loop:2048:noalign,libcall:-1:noalign)
endif()
target_compile_definitions(scrim_integrator PUBLIC SCRIM_VERSION="${PROJECT_VERSION}")

# Opened at run time, from beside the program; core/image/oiio_module/interface.h says why.
add_library(scrim_oiio MODULE core/image/oiio_module/module.cpp core/image/oiio_module/ocio.cpp)
target_compile_options(scrim_oiio PRIVATE ${warnings})
target_include_directories(scrim_oiio PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(scrim_oiio PRIVATE openimageio opencolorio)

add_executable(scrim apps/main.cpp)
target_link_libraries(scrim PRIVATE scrim_apps)
add_dependencies(scrim scrim_oiio)

# What `scrim lookdev` reads, from ../share/scrim beside the program.
file(GLOB_RECURSE data_files CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/assets
    assets/lookdev/* assets/ball/* assets/materials/* assets/scenes/outdoors/sky.exr)
foreach(name ${data_files})
    configure_file(assets/${name} share/scrim/${name} COPYONLY)
endforeach()

# The same layout as the build's, which can be moved as a whole.
set_target_properties(scrim PROPERTIES INSTALL_RPATH "$ORIGIN/../lib")
install(TARGETS scrim scrim_oiio RUNTIME DESTINATION bin LIBRARY DESTINATION lib)
install(DIRECTORY ${PROJECT_BINARY_DIR}/share/scrim DESTINATION share)
install(DIRECTORY docs DESTINATION share/doc/scrim)
install(FILES README.md LICENSE DESTINATION share/doc/scrim)

if(SCRIM_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
