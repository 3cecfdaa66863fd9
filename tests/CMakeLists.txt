find_package(GTest REQUIRED)
include(GoogleTest)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(scrim_tests ${sources})
target_link_libraries(scrim_tests PRIVATE scrim_apps GTest::gmock GTest::gtest_main
    OpenEXR::OpenEXR TBB::tbb ZLIB::ZLIB)
target_precompile_headers(scrim_tests PRIVATE ${common_headers} <gmock/gmock.h>)
# The work is in the libraries; optimising GoogleTest's templates would only slow the build.
target_compile_options(scrim_tests PRIVATE -O1)
target_compile_definitions(scrim_tests PRIVATE
    SCRIM_PROGRAM="$<TARGET_FILE:scrim>" SCRIM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
add_dependencies(scrim_tests scrim)
gtest_discover_tests(scrim_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES)
