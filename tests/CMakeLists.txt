find_package(GTest REQUIRED)
find_library(CVODE_LIBRARY sundials_cvode REQUIRED)
include(GoogleTest)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
compile_by_folder(test_support)
target_include_directories(test_support PUBLIC . ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(test_support PUBLIC metacoex::metacoex fmt::fmt PRIVATE Eigen3::Eigen ${CVODE_LIBRARY})
target_compile_definitions(test_support PUBLIC SOURCE_DIR="${PROJECT_SOURCE_DIR}" PROGRAM="$<TARGET_FILE:metacoex>")

file(GLOB test_sources CONFIGURE_DEPENDS */*_test.cpp)
add_executable(metacoex_tests ${test_sources})
compile_by_folder(metacoex_tests)
target_link_libraries(metacoex_tests PRIVATE test_support GTest::gtest_main nlohmann_json::nlohmann_json)
target_compile_options(metacoex_tests PRIVATE -O0)  # the work is done in the library
add_dependencies(metacoex_tests metacoex)
gtest_discover_tests(metacoex_tests PROPERTIES TIMEOUT 300)

# Each case is verified once, and a paper's result is then compared with its report.
set(check_reports ${CMAKE_CURRENT_SOURCE_DIR}/reports/check ${PROJECT_SOURCE_DIR})
file(GLOB_RECURSE cases CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/cases ${PROJECT_SOURCE_DIR}/cases/*.toml)
foreach(case IN LISTS cases)
  file(STRINGS ${PROJECT_SOURCE_DIR}/cases/${case} claims REGEX "^\\[\\[claim")
  if(claims AND case MATCHES "^models/")
    add_test(NAME Verify.${case} COMMAND metacoex verify ${PROJECT_SOURCE_DIR}/cases/${case})
  elseif(claims)
    string(REGEX REPLACE "\\.toml$" "" name ${case})
    add_test(NAME Verify.${case} COMMAND ${check_reports} claims $<TARGET_FILE:metacoex> ${name})
  endif()
endforeach()
add_test(NAME Reports.MatchTheCasesAndTheIndex COMMAND ${check_reports} index)
add_test(NAME Reports.StaleOnesAreNoticed COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/reports/staleness $<TARGET_FILE:metacoex>)
add_test(NAME Tutorial.GivesWhatItQuotes
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/docs/tutorial $<TARGET_FILE:metacoex> ${PROJECT_SOURCE_DIR}/docs/tutorial.md)

file(GLOB bench_sources CONFIGURE_DEPENDS bench/*.cpp)
add_executable(metacoex_bench ${bench_sources})
compile_by_folder(metacoex_bench)
target_link_libraries(metacoex_bench PRIVATE test_support)
add_dependencies(metacoex_bench metacoex)

# The example sees only the public headers.
add_executable(example ${PROJECT_SOURCE_DIR}/docs/examples/generalist.cpp)
target_link_libraries(example PRIVATE metacoex::metacoex)
add_test(NAME Example.FindsTheGeneralist COMMAND example ${PROJECT_SOURCE_DIR}/cases/haegeman-loreau-2014/fig2d.toml)
set_tests_properties(Example.FindsTheGeneralist PROPERTIES
                     PASS_REGULAR_EXPRESSION "alpha = 10: S2\\+G is stable, return time 8\\.89")

add_test(NAME Install.RunsOutsideTheCheckout COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install/check install ${PROJECT_BINARY_DIR})
find_program(DPKG_SHLIBDEPS dpkg-shlibdeps)
if(DPKG_SHLIBDEPS)
  add_test(NAME Install.TheDebianPackageRuns COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install/check deb ${PROJECT_BINARY_DIR})
  set_tests_properties(Install.RunsOutsideTheCheckout Install.TheDebianPackageRuns PROPERTIES RESOURCE_LOCK manifest)
endif()

include(lint_units.cmake)
