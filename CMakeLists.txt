cmake_minimum_required(VERSION 3.22)
project(scrim VERSION 0.1.0 LANGUAGES CXX)

set(SCRIM_ARCH native CACHE STRING "The processor to build for, as -march names it")
option(SCRIM_TESTS "Build the tests" ON)
option(SCRIM_WERROR "Treat warnings in the source as errors" OFF)
option(SCRIM_CHECKED "Check assertions" OFF)
option(SCRIM_SANITIZE "Build with ASan, UBSan and assertions" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

# Headers are most of the time that a small file takes, so files are compiled many at a time.
option(CMAKE_UNITY_BUILD "Compile files in batches; OFF rebuilds less after an edit" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 16)

if(SCRIM_SANITIZE)
    add_compile_options(-O2 -fsanitize=address,undefined -fno-sanitize-recover=all)
    add_link_options(-fsanitize=address,undefined)
endif()

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
    set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR}
        ${CCACHE})
endif()

if(SKBUILD)
    include(cmake/check_packages.cmake)
endif()
include(cmake/dependencies.cmake)

set(warnings -Wall -Wextra -Wshadow -Wno-missing-field-initializers $<$<BOOL:${SCRIM_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # GCC 12 sees overflows in std::string that cannot happen, and unset operands in its own intrinsics.
    list(APPEND warnings -Wno-restrict -Wno-stringop-overflow -Wno-array-bounds)
    # Unoptimised, those intrinsics are macros, which xsimd's AVX-512 code cannot call.
    set_source_files_properties(core/math/functions.cpp PROPERTIES
        COMPILE_OPTIONS "-Wno-uninitialized;-Wno-maybe-uninitialized;$<$<CONFIG:Debug>:-O1>")
endif()

# One library per folder, from all the sources in it. Each links only the room before it.
function(scrim_room name)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cpp)
    list(FILTER sources EXCLUDE REGEX "/(main|huge_pages)\\.cpp$|/oiio_module/|/apps/python/")
    add_library(scrim_${name} STATIC ${sources})
    target_compile_options(scrim_${name} PRIVATE ${warnings})
    target_link_libraries(scrim_${name} ${ARGN})
endfunction()

scrim_room(core PRIVATE OpenEXR::OpenEXR xsimd ${SPNG_LIBRARY} ${TURBOJPEG_LIBRARY}
    ${WEBP_LIBRARY} ${LCMS_LIBRARY} TBB::tbb ${CMAKE_DL_LIBS})
scrim_room(bsdf PUBLIC scrim_core)
scrim_room(lights PUBLIC scrim_bsdf)
scrim_room(scene PUBLIC scrim_lights PRIVATE embree nlohmann_json::nlohmann_json pugixml::pugixml
    opensubdiv TBB::tbb ZLIB::ZLIB ${DRACO_LIBRARY} ${MESHOPTIMIZER_LIBRARY})
scrim_room(integrator PUBLIC scrim_scene PRIVATE nlohmann_json::nlohmann_json TBB::tbb)
scrim_room(apps PUBLIC scrim_integrator PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json TBB::tbb
    ZLIB::ZLIB)

file(GLOB web_files CONFIGURE_DEPENDS apps/pages/web/*)
add_custom_command(OUTPUT web_files.cpp DEPENDS apps/pages/embed.cmake ${web_files}
    COMMAND ${CMAKE_COMMAND} -DOUTPUT=web_files.cpp -P ${PROJECT_SOURCE_DIR}/apps/pages/embed.cmake)
target_sources(scrim_apps PRIVATE ${PROJECT_BINARY_DIR}/web_files.cpp)

# The lane width is part of every type, so whatever includes the headers shares these flags.
target_include_directories(scrim_core PUBLIC ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
if(SCRIM_CHECKED OR SCRIM_SANITIZE)
    target_compile_definitions(scrim_core PUBLIC SCRIM_CHECKED _GLIBCXX_ASSERTIONS)
endif()
target_compile_options(scrim_core PUBLIC -march=${SCRIM_ARCH} -fno-math-errno -fno-trapping-math)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # Copy structs of lanes in whole vectors, and not by calling memcpy.
    target_compile_options(scrim_core PUBLIC -mprefer-vector-width=512 -mmove-max=512 -mstore-max=512
        -mmemcpy-strategy=vector_loop:2048:noalign,libcall:-1:noalign)
endif()
target_compile_definitions(scrim_integrator PUBLIC SCRIM_VERSION="${PROJECT_VERSION}")
target_compile_definitions(scrim_scene PRIVATE SCRIM_EMBREE=${embree_VERSION_MAJOR})

# Opened at run time, from beside the program; core/image/oiio_module/interface.h says why.
add_library(scrim_oiio MODULE core/image/oiio_module/module.cpp core/image/oiio_module/ocio.cpp)
target_compile_options(scrim_oiio PRIVATE ${warnings})
target_include_directories(scrim_oiio PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(scrim_oiio PRIVATE openimageio opencolorio)

# Run for each grid that is read; scene/formats/vdb_reader/protocol.h says why.
add_executable(scrim_vdb scene/formats/vdb_reader/main.cpp)
# With hidden symbols, it and OpenVDB would share only some of their templates' statics.
set_target_properties(scrim_vdb PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}
    CXX_VISIBILITY_PRESET default VISIBILITY_INLINES_HIDDEN OFF)
target_compile_options(scrim_vdb PRIVATE ${warnings} $<$<BOOL:${SCRIM_SANITIZE}>:-fno-sanitize=all>)
target_link_options(scrim_vdb PRIVATE $<$<BOOL:${SCRIM_SANITIZE}>:-fno-sanitize=all>)
target_include_directories(scrim_vdb PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(scrim_vdb PRIVATE openvdb)

file(CONFIGURE OUTPUT empty.cpp CONTENT "")
# All code is in the library, so that a package can hold it once for each instruction set.
add_library(scrim_library SHARED ${PROJECT_BINARY_DIR}/empty.cpp)
set_target_properties(scrim_library PROPERTIES OUTPUT_NAME scrim EXPORT_NAME scrim SOVERSION 0)
target_link_libraries(scrim_library PRIVATE
    -Wl,--whole-archive scrim_apps scrim_integrator scrim_scene scrim_lights scrim_bsdf scrim_core
    -Wl,--no-whole-archive)
target_compile_features(scrim_library INTERFACE cxx_std_20)
target_link_options(scrim_library PRIVATE
    LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exported.map)
target_include_directories(scrim_library INTERFACE $<INSTALL_INTERFACE:include>
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)

add_executable(scrim apps/cli/main.cpp)
if(NOT SCRIM_SANITIZE)  # The sanitizers need their own allocator.
    target_sources(scrim PRIVATE apps/cli/huge_pages.cpp)
endif()
target_include_directories(scrim PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(scrim PRIVATE scrim_library)
add_dependencies(scrim scrim_oiio scrim_vdb)

# What `scrim lookdev` reads, where an install has it too.
file(GLOB_RECURSE data_files CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/assets
    assets/lookdev/* assets/ball/* assets/materials/* assets/scenes/outdoors/sky.exr)
foreach(name ${data_files})
    configure_file(assets/${name} share/scrim/${name} COPYONLY)
endforeach()

# Run for each USD stage that is read; scene/formats/usd/reader.h says why.
file(GLOB importer_files CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/scene/formats/usd
    scene/formats/usd/usd_importer/*.py)
foreach(name ${importer_files})
    configure_file(scene/formats/usd/${name} share/scrim/${name} COPYONLY)
endforeach()

include(cmake/install.cmake)

if(SKBUILD)
    add_library(scrim::scrim ALIAS scrim_library)
    add_subdirectory(apps/python)
endif()

if(SCRIM_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
