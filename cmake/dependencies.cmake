find_package(CLI11 REQUIRED)
find_package(embree REQUIRED)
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
find_library(WEBP_LIBRARY webp REQUIRED)
find_library(LCMS_LIBRARY lcms2 REQUIRED)

# Debian puts this one's CMake package where CMake does not look.
find_path(OPENCOLORIO_INCLUDE_DIR OpenColorIO/OpenColorIO.h REQUIRED)
find_library(OPENCOLORIO_LIBRARY OpenColorIO REQUIRED)
add_library(opencolorio INTERFACE IMPORTED)
target_include_directories(opencolorio INTERFACE ${OPENCOLORIO_INCLUDE_DIR})
target_link_libraries(opencolorio INTERFACE ${OPENCOLORIO_LIBRARY})

# Its CMake package asks for the GPU library too.
find_path(OPENSUBDIV_INCLUDE_DIR opensubdiv/bfr/surface.h REQUIRED)
find_library(OPENSUBDIV_LIBRARY osdCPU REQUIRED)
add_library(opensubdiv INTERFACE IMPORTED)
target_include_directories(opensubdiv INTERFACE ${OPENSUBDIV_INCLUDE_DIR})
target_link_libraries(opensubdiv INTERFACE ${OPENSUBDIV_LIBRARY})

find_path(OPENVDB_INCLUDE_DIR openvdb/openvdb.h REQUIRED)
find_library(OPENVDB_LIBRARY openvdb REQUIRED)
add_library(openvdb INTERFACE IMPORTED)
target_include_directories(openvdb INTERFACE ${OPENVDB_INCLUDE_DIR})
target_link_libraries(openvdb INTERFACE ${OPENVDB_LIBRARY} Imath::Imath TBB::tbb)
