cmake_minimum_required(VERSION 3.22)
project(service CXX)

find_package(rockhop REQUIRED)
find_package(Threads REQUIRED)
add_executable(service service.cc)
target_link_libraries(service PRIVATE rockhop::rockhop Threads::Threads)
