set(METACOEX_GTEST_SOURCE "" CACHE PATH "Build GoogleTest from this folder, instead of using its installed binaries")
if(METACOEX_GTEST_SOURCE)
  # Not through its own CMake files, since CMake 4 warns of those in version 1.12.
  set(gtest ${METACOEX_GTEST_SOURCE}/googletest)
  add_library(gtest_main STATIC ${gtest}/src/gtest-all.cc ${gtest}/src/gtest_main.cc)
  target_include_directories(gtest_main SYSTEM PUBLIC ${gtest}/include PRIVATE ${gtest})
  target_compile_options(gtest_main PRIVATE -O0)
  add_library(GTest::gtest_main ALIAS gtest_main)
else()
  find_package(GTest REQUIRED)
endif()
include(GoogleTest)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
compile_by_folder(test_support)
target_include_directories(test_support PUBLIC . ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(test_support PUBLIC metacoex::metacoex ${fmt_library} PRIVATE Eigen3::Eigen ${sundials_libraries})
target_compile_definitions(test_support PUBLIC SOURCE_DIR="${PROJECT_SOURCE_DIR}" PROGRAM="$<TARGET_FILE:metacoex>")

file(GLOB test_sources CONFIGURE_DEPENDS */*_test.cpp)
add_executable(metacoex_tests ${test_sources})
compile_by_folder(metacoex_tests)
target_link_libraries(metacoex_tests PRIVATE test_support GTest::gtest_main nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})
target_link_options(metacoex_tests PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--build-id>)
target_compile_options(metacoex_tests PRIVATE -O0)  # the work is done in the library
add_dependencies(metacoex_tests metacoex)
set(test_seconds 300)
if(CMAKE_BUILD_TYPE STREQUAL Debug)
  set(test_seconds 3000)
endif()
gtest_discover_tests(metacoex_tests DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT ${test_seconds})
set_property(DIRECTORY APPEND PROPERTY TEST_INCLUDE_FILES ${CMAKE_CURRENT_SOURCE_DIR}/mpi_leaks.cmake)

add_test(NAME Layers.EachFolderIncludesOnlyThoseAboveIt
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/core/layers ${PROJECT_SOURCE_DIR})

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

add_executable(fuzz_analyses fuzz_analyses/main.cpp fuzz_analyses/completeness_check.cpp fuzz_analyses/random_model.cpp)
target_link_libraries(fuzz_analyses PRIVATE test_support)
add_test(NAME Fuzz.GeneratedModelsAreAnalysedWithoutAFault COMMAND fuzz_analyses 0 64)

file(GLOB trial_sources CONFIGURE_DEPENDS trials/*.cpp)
add_executable(trials ${trial_sources})
compile_by_folder(trials)
set_target_properties(trials PROPERTIES OUTPUT_NAME metacoex_trials)
target_link_libraries(trials PRIVATE test_support)
add_test(NAME Trials.RandomFamiliesAgreeWithIntegration COMMAND trials 2)
# These diagrams have what is rarely drawn: a curve on the far side of a junction, a curve that is shorter than the
# circle around its junction, an eigenvalue that changes sign just before a population leaves, and a slow third
# eigenvalue at a Bogdanov-Takens point; a curve that is traced twice in part, two curves from a Bogdanov-Takens point
# that cannot be told apart, and two islands that hold no point of the grid.
foreach(seed 128 366 468 497 63 397 339 404)
  add_test(NAME Trials.Diagram${seed}IsFinished COMMAND trials 1 ${seed} diagrams)
endforeach()

# The example sees only the public headers.
add_executable(example ${PROJECT_SOURCE_DIR}/docs/examples/generalist.cpp)
target_link_libraries(example PRIVATE metacoex::metacoex)
add_test(NAME Example.FindsTheGeneralist COMMAND example ${PROJECT_SOURCE_DIR}/cases/haegeman-loreau-2014/fig2d.toml)
set_tests_properties(Example.FindsTheGeneralist PROPERTIES
                     PASS_REGULAR_EXPRESSION "alpha = 10: S2\\+G is stable, return time 8\\.89")

# A program as it was written for release 0.1. It too sees only the public headers.
add_executable(released_interface install/released_interface.cpp)
target_link_libraries(released_interface PRIVATE metacoex::metacoex)
target_compile_options(released_interface PRIVATE -O0)
add_test(NAME Compatibility.AProgramForTheReleasedHeadersRuns
         COMMAND released_interface ${PROJECT_SOURCE_DIR}/cases/haegeman-loreau-2014/fig2d.toml
                 ${CMAKE_CURRENT_BINARY_DIR}/released_interface_output)

# The library inside a shared module, loaded as R or Python would load it.
add_library(shared_module MODULE install/module/module.cpp)
target_link_libraries(shared_module PRIVATE metacoex::metacoex)
add_executable(load_module install/module/load_module.cpp)
target_link_libraries(load_module PRIVATE ${CMAKE_DL_LIBS})
add_dependencies(load_module shared_module)
add_test(NAME Library.WorksInsideASharedModule COMMAND load_module $<TARGET_FILE:shared_module>)

# These build a user's program, which must have our compiler and flags to match the standard library and sanitizers.
function(add_install_test name way)
  add_test(NAME ${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install/check ${way} ${PROJECT_BINARY_DIR})
  set_tests_properties(${name} PROPERTIES RESOURCE_LOCK manifest
                       ENVIRONMENT "CXX=${CMAKE_CXX_COMPILER};CXXFLAGS=${CMAKE_CXX_FLAGS}")
endfunction()
add_install_test(Install.RunsOutsideTheCheckout install)
find_program(DPKG_SHLIBDEPS dpkg-shlibdeps)
if(DPKG_SHLIBDEPS AND NOT CMAKE_BUILD_TYPE STREQUAL Debug)
  add_install_test(Install.TheDebianPackageRuns deb)
endif()

include(lint_units.cmake)
