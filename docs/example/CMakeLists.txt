cmake_minimum_required(VERSION 3.16)
project(means LANGUAGES C)

find_package(descry REQUIRED)
add_executable(means means.c)
target_link_libraries(means PRIVATE descry::descry)
