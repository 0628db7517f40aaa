cmake_minimum_required(VERSION 3.18)
project(descry VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Terminal explorer for survey and panel data")

option(DESCRY_TESTS "Build the tests" OFF)
option(DESCRY_WERROR "Treat warnings as errors" OFF)
option(DESCRY_PORTABLE "Leave out the vector code that is chosen at run time" OFF)
set(DESCRY_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
include(GNUInstallDirs)

# Fused multiply-adds would make results depend on the processor.
add_compile_options(-Wall -Wextra -Wconversion -Wshadow -ffp-contract=off -fno-math-errno)
add_compile_definitions(_GNU_SOURCE DESCRY_VERSION="${PROJECT_VERSION}")
if(DESCRY_WERROR)
  add_compile_options(-Werror)
endif()
if(DESCRY_PORTABLE)
  add_compile_definitions(DY_PORTABLE)
endif()
if(DESCRY_SANITIZE)
  add_compile_options(-fsanitize=${DESCRY_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_compile_definitions(DY_SANITIZED)
  add_link_options(-fsanitize=${DESCRY_SANITIZE})
endif()

find_package(OpenMP REQUIRED)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(LIBRARIES REQUIRED IMPORTED_TARGET libcjson zlib expat libpcre2-8 libutf8proc)
pkg_check_modules(NCURSES REQUIRED IMPORTED_TARGET ncursesw)
find_library(CSV_LIBRARY csv REQUIRED)
find_path(CSV_HEADERS csv.h REQUIRED)
find_library(READSTAT_LIBRARY readstat REQUIRED)
find_path(READSTAT_HEADERS readstat.h REQUIRED)

# core/io/stream/libraries.c loads these on first use, by the versioned names that they have here.
foreach(module libarchive xlsxwriter libzstd snappy liblz4 libbrotlidec sqlite3)
  string(REGEX REPLACE ^lib "" name ${module})
  string(TOUPPER ${name} prefix)
  pkg_check_modules(${prefix} REQUIRED ${module})
  list(GET ${prefix}_LINK_LIBRARIES 0 library)
  execute_process(COMMAND ${CMAKE_OBJDUMP} -p ${library} OUTPUT_VARIABLE headers)
  string(REGEX MATCH "SONAME +([^\n]+)" soname "${headers}")
  list(APPEND loaded_libraries ${CMAKE_MATCH_1})
  set_property(SOURCE core/io/stream/libraries.c APPEND PROPERTY COMPILE_DEFINITIONS
               DY_${prefix}_FILE="${CMAKE_MATCH_1}")
  list(APPEND loaded_headers ${${prefix}_INCLUDE_DIRS})
  list(APPEND loaded_folders ${${prefix}_LIBRARY_DIRS})
endforeach()

# Libraries outside the system's folders must be found at run time too, and so must those that they
# need in turn, which only the older kind of run path serves.
list(REMOVE_ITEM loaded_folders ${CMAKE_C_IMPLICIT_LINK_DIRECTORIES})
list(APPEND CMAKE_BUILD_RPATH ${loaded_folders})
list(APPEND CMAKE_INSTALL_RPATH ${loaded_folders})
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
add_link_options(-Wl,--disable-new-dtags)

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS core/*.c)
list(FILTER core_sources EXCLUDE REGEX /core/api/)
add_library(descry_core STATIC ${core_sources})
set_target_properties(descry_core PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
target_include_directories(descry_core PUBLIC ${PROJECT_SOURCE_DIR})
target_include_directories(descry_core SYSTEM PUBLIC ${CSV_HEADERS} ${READSTAT_HEADERS} ${loaded_headers})
target_link_libraries(descry_core PUBLIC
  OpenMP::OpenMP_C Threads::Threads PkgConfig::LIBRARIES ${CSV_LIBRARY} ${READSTAT_LIBRARY}
  ${CMAKE_DL_LIBS} m)

add_library(libdescry SHARED core/api/descry.c)
set_target_properties(libdescry PROPERTIES OUTPUT_NAME descry EXPORT_NAME descry
  VERSION 1.0.0 SOVERSION 1 PUBLIC_HEADER core/api/descry.h)
target_include_directories(libdescry INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/core/api> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(libdescry PRIVATE descry_core)
target_link_options(libdescry PRIVATE -Wl,--version-script=${PROJECT_SOURCE_DIR}/core/api/exports.map)

file(GLOB_RECURSE ui_sources CONFIGURE_DEPENDS ui/*.c)
add_library(descry_ui STATIC ${ui_sources})
target_link_libraries(descry_ui PUBLIC descry_core PkgConfig::NCURSES)

file(GLOB app_sources CONFIGURE_DEPENDS app/*.c)
add_executable(descry ${app_sources})
# Only a static libgomp starts late enough to see the setting that app/main.c gives it.
find_library(STATIC_OPENMP libgomp.a HINTS ${CMAKE_C_IMPLICIT_LINK_DIRECTORIES})
target_link_libraries(descry PRIVATE descry_ui)
if(STATIC_OPENMP AND CMAKE_C_COMPILER_ID STREQUAL GNU AND NOT DESCRY_SANITIZE)
  target_link_libraries(descry PRIVATE descry_core ${STATIC_OPENMP})
  target_link_options(descry PRIVATE -Wl,--as-needed)
endif()
file(RELATIVE_PATH samples_from_binary
     ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/descry/sample-data)
target_compile_definitions(descry PRIVATE DESCRY_SAMPLES_FROM_BINARY="${samples_from_binary}")

include(app/packaging/install.cmake)

if(DESCRY_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
