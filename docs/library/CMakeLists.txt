cmake_minimum_required(VERSION 3.22)
project(example LANGUAGES CXX)
find_package(scrim REQUIRED)
add_executable(example main.cpp)
target_link_libraries(example PRIVATE scrim::scrim)

find_package(Threads REQUIRED)
add_executable(edit edit.cpp)
target_link_libraries(edit PRIVATE scrim::scrim Threads::Threads)
