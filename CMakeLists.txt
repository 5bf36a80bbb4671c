cmake_minimum_required(VERSION 3.22)

# CMake's own error names no package. check_language cannot serve: before project() it fails under Ninja.
if(NOT CMAKE_CXX_COMPILER AND NOT DEFINED ENV{CXX} AND NOT CMAKE_TOOLCHAIN_FILE)
  find_program(any_compiler NAMES c++ g++ clang++ NO_CACHE)
  if(NOT any_compiler)
    message(FATAL_ERROR "A C++ compiler is missing. On Debian, run: sudo apt install g++")
  endif()
endif()

project(rockhop VERSION 0.3.0 LANGUAGES C CXX
        DESCRIPTION "Exact shortest-path distances on changing graphs, stored on disk")

option(ROCKHOP_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(ROCKHOP_BUILD_BENCH "Build the benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(ROCKHOP_BUILD_SQLITE "Build the SQLite extension" ${PROJECT_IS_TOP_LEVEL})
option(ROCKHOP_BUILD_POSTGRES "Build the PostgreSQL extension, if the server's headers are there"
       ${PROJECT_IS_TOP_LEVEL})
option(ROCKHOP_BUILD_PYTHON "Build the Python module; pip sets this" OFF)
option(ROCKHOP_BUILD_FUZZERS "Build the libFuzzer targets; needs Clang" OFF)
option(ROCKHOP_INSTALL "Add the install rules" ${PROJECT_IS_TOP_LEVEL})
option(ROCKHOP_WERROR "Treat warnings as errors" OFF)
set(ROCKHOP_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

# Most of the time of compiling and linting goes into library headers, so each target is one unit.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
  set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_compile_options(-Wall -Wextra -Wshadow -Wno-missing-field-initializers
                    $<$<BOOL:${ROCKHOP_WERROR}>:-Werror>)
add_compile_options(-fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=)  # For the messages of assertions.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-restrict)  # GCC 12 warns falsely about std::string (its bug 105329).
endif()
if(ROCKHOP_SANITIZE)
  add_compile_options(-fsanitize=${ROCKHOP_SANITIZE} -fno-sanitize-recover=all -g1)
  add_compile_definitions(ROCKHOP_COSTLY_CHECKS=1)
  add_link_options(-fsanitize=${ROCKHOP_SANITIZE})
endif()
if(ROCKHOP_BUILD_FUZZERS)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

function(rockhop_missing what debian_package)
  message(FATAL_ERROR "${what} is missing. On Debian, run: sudo apt install ${debian_package}\n"
                      "In a checkout, ./dev setup installs all that building needs.")
endfunction()

# Finds a package as find_package does, or says what to install.
macro(rockhop_require debian_package name)
  find_package(${name} ${ARGN})
  if(NOT ${name}_FOUND)
    rockhop_missing(${name} ${debian_package})
  endif()
endmacro()

include(GNUInstallDirs)
find_package(Threads REQUIRED)
rockhop_require(librocksdb-dev RocksDB)
rockhop_require(libfmt-dev fmt)
rockhop_require(libhwy-dev hwy)
rockhop_require(zlib1g-dev ZLIB)
rockhop_require(libarchive-dev LibArchive)
rockhop_require(libexpat1-dev EXPAT 2.4)
rockhop_require(libcli11-dev CLI11)
rockhop_require(nlohmann-json3-dev nlohmann_json)
rockhop_require(pkg-config PkgConfig)
pkg_check_modules(xxhash IMPORTED_TARGET libxxhash)
if(NOT xxhash_FOUND)
  rockhop_missing(xxHash libxxhash-dev)
endif()

include(engine/layers.cmake)
add_custom_target(rockhop_layer_order COMMAND ${CMAKE_COMMAND} -P engine/layers.cmake
                  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} COMMENT "Checking the order of the layers")

# One layer of the library: the sources in its folder. The other arguments are libraries.
function(rockhop_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${${name}_folder}/*.cc)
  add_library(rockhop_${name} OBJECT ${sources})
  target_include_directories(rockhop_${name} PUBLIC ${PROJECT_SOURCE_DIR}
                                                    ${PROJECT_SOURCE_DIR}/engine/include)
  list(TRANSFORM ${name}_uses PREPEND rockhop_ OUTPUT_VARIABLE lower_layers)
  target_link_libraries(rockhop_${name} PUBLIC ${lower_layers} ${ARGN})
  add_dependencies(rockhop_${name} rockhop_layer_order)
endfunction()

add_subdirectory(index)
add_subdirectory(wal)
add_subdirectory(engine)
if(ROCKHOP_BUILD_TESTS OR ROCKHOP_BUILD_FUZZERS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(ROCKHOP_BUILD_BENCH)
  add_subdirectory(bench)
endif()
