cmake_minimum_required(VERSION 3.20...4.0)
project(metacoex VERSION 0.1.0 LANGUAGES CXX)

option(METACOEX_TESTS "Build the tests and benchmarks" OFF)
option(METACOEX_WERROR "Treat compiler warnings as errors" OFF)
option(METACOEX_UNITY "Compile each folder as one unit: faster from scratch, slower after a small change" ON)
option(METACOEX_HEADER_ONLY_DEPENDENCIES
       "Compile fmt and toml++ from their headers, for when their binaries were built for another standard library" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)  # there are none, and scanning would turn off the unity build
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_package(Boost 1.74 REQUIRED CONFIG)
find_package(CLI11 REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)  # with no version, since Eigen 5 would refuse a request for 3.4
find_package(FastFloat REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(TBB REQUIRED)
find_path(SPECTRA_INCLUDE_DIR Spectra/LinAlg/Arnoldi.h REQUIRED)
find_library(MPFI_LIBRARY mpfi REQUIRED)
find_library(MPFR_LIBRARY mpfr REQUIRED)
find_library(GMP_LIBRARY gmp REQUIRED)
find_path(CVODE_INCLUDE_DIR cvode/cvode.h REQUIRED)
find_library(CVODE_LIBRARY sundials_cvode REQUIRED)
find_library(SUNDIALS_CORE_LIBRARY sundials_core)  # SUNDIALS 7 has split this off
set(sundials_libraries ${CVODE_LIBRARY})
if(SUNDIALS_CORE_LIBRARY)
  list(APPEND sundials_libraries ${SUNDIALS_CORE_LIBRARY})
endif()

if(METACOEX_HEADER_ONLY_DEPENDENCIES)
  set(fmt_library fmt::fmt-header-only)
  find_path(TOML_INCLUDE_DIR toml++/toml.h REQUIRED)
  add_library(metacoex_toml INTERFACE IMPORTED)
  target_include_directories(metacoex_toml INTERFACE ${TOML_INCLUDE_DIR})
  set(toml_library $<BUILD_INTERFACE:metacoex_toml>)
else()
  set(fmt_library fmt::fmt)
  find_package(tomlplusplus REQUIRED)
  set(toml_library tomlplusplus::tomlplusplus)
endif()

# Without contraction into fused multiply-adds, our own arithmetic rounds in the same way on every processor. The C
# library's exp, log and pow need not: glibc picks their code by processor, so last digits can differ between machines.
add_compile_options(-Wall -Wextra -Wpedantic -ffp-contract=off -fno-math-errno $<$<BOOL:${METACOEX_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-restrict)  # a false alarm on "text" + std::string (GCC bug 105329)
endif()
if(Boost_VERSION VERSION_LESS 1.81)
  # Its container_hash uses std::unary_function, which C++17 removed and libc++ lacks, unless it is given this macro.
  add_compile_definitions(BOOST_NO_CXX98_FUNCTION_BASE=)
endif()

# Compiles the sources under each top folder as one unit. Most of the time for a file goes on headers and templates that
# the others in its folder use too.
function(compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${METACOEX_UNITY} UNITY_BUILD_MODE GROUP)
  if(METACOEX_UNITY AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    target_compile_options(${target} PRIVATE -Wno-subobject-linkage)  # GCC treats an included source as a header
  endif()
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(RELATIVE_PATH source OUTPUT_VARIABLE relative)
    string(REGEX MATCH "^[a-z_]+" name ${relative})
    if(NOT name)  # a generated source
      continue()
    endif()
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${name})
  endforeach()
endfunction()

add_subdirectory(src)
if(METACOEX_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
