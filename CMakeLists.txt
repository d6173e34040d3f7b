cmake_minimum_required(VERSION 3.20)
project(metacoex VERSION 0.1.0 LANGUAGES CXX)

option(METACOEX_TESTS "Build the tests and benchmarks" OFF)
option(METACOEX_WERROR "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_package(Boost 1.74 REQUIRED)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(tomlplusplus REQUIRED)
find_library(MPFR_LIBRARY mpfr REQUIRED)
find_library(GMP_LIBRARY gmp REQUIRED)

# Without contraction into fused multiply-adds, every platform rounds alike.
add_compile_options(-Wall -Wextra -Wpedantic -ffp-contract=off -fno-math-errno $<$<BOOL:${METACOEX_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-restrict)  # a false alarm on "text" + std::string (GCC bug 105329)
endif()

add_subdirectory(src)
if(METACOEX_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
