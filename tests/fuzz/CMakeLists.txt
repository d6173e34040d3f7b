# A project of its own, for ./dev fuzz: it needs clang, and builds only the sources that the parsers use.
cmake_minimum_required(VERSION 3.20)
project(metacoex_fuzz LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 20)
find_package(fmt REQUIRED)

get_filename_component(root ${PROJECT_SOURCE_DIR}/../.. ABSOLUTE)
include_directories(${root}/include ${root}/src)
add_compile_options(-O1 -gline-tables-only -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
add_compile_definitions(_GLIBCXX_ASSERTIONS)
add_link_options(-fsanitize=fuzzer,address,undefined)

# add_fuzzer(NAME SOURCE..). Each entry point has a name of its own, so that lint can read them as one unit.
function(add_fuzzer name)
  list(TRANSFORM ARGN REPLACE ".+" "${root}/src/\\0.cpp")
  add_executable(${name} ${name}.cpp ${ARGN})
  set_source_files_properties(${name}.cpp PROPERTIES COMPILE_DEFINITIONS fuzz_${name}=LLVMFuzzerTestOneInput)
  target_link_libraries(${name} PRIVATE reading)
endfunction()

add_library(reading STATIC ${root}/src/input/encoding.cpp ${root}/src/model/diagnostics.cpp
            ${root}/src/model/expression.cpp ${root}/src/model/lexer.cpp)
target_link_libraries(reading PUBLIC fmt::fmt)

add_fuzzer(tables input/cell_number input/csv_file input/labels input/name_index input/network_tables
           input/parameter_file input/table input/table_columns input/table_layout)
add_fuzzer(models input/pasted_signs expr/derivative expr/formulas expr/graph expr/rounding expr/run expr/substitution expr/tape
           expr/wide model/carriers model/definition model/draw model/elements model/equation_translator model/equations
           model/kernel model/kernel_cache model/program model/model model/network model/parameter_table model/parameters model/printing model/translator)
target_link_libraries(models PRIVATE mpfr gmp)
