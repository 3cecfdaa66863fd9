find_package(GTest REQUIRED)
include(GoogleTest)

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(scrim_test_support OBJECT ${support})
target_link_libraries(scrim_test_support PUBLIC scrim_apps GTest::gmock nlohmann_json::nlohmann_json OpenEXR::OpenEXR TBB::tbb ZLIB::ZLIB)
# The work is in the libraries; optimising GoogleTest's templates would only slow the build.
target_compile_options(scrim_test_support PUBLIC -O1)
target_compile_definitions(scrim_test_support PUBLIC
    SCRIM_PROGRAM="$<TARGET_FILE:scrim>" SCRIM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_test.cpp)
add_executable(scrim_tests ${sources})
target_link_libraries(scrim_tests PRIVATE scrim_test_support GTest::gtest_main)
add_dependencies(scrim_tests scrim)
gtest_discover_tests(scrim_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES TEST_FILTER "-*/Battery.*")
# In one process its cases share their albedo tables, which halves its time. The cost starts it first.
add_test(NAME Battery COMMAND scrim_tests --gtest_brief --gtest_filter=*/Battery.*)
set_tests_properties(Battery PROPERTIES COST 100)

foreach(name record_cost edit_cost read_cost)
    add_executable(scrim_${name} bench/${name}.cpp)
    target_link_libraries(scrim_${name} PRIVATE scrim_test_support)
endforeach()

# Only compiled, so that the guide cannot fall behind.
add_library(scrim_guide_example OBJECT ../docs/material/minnaert.cpp)
target_link_libraries(scrim_guide_example PRIVATE scrim_bsdf)

add_test(NAME Manual.CommandsRunAndLinksLead
    COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/manual/run.sh ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
add_test(NAME Install.RunsAfterItIsMoved
    COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/apps/install_test.sh ${CMAKE_COMMAND} ${PROJECT_BINARY_DIR}
        "$<$<BOOL:${SCRIM_SANITIZE}>:-fsanitize=address,undefined>")
