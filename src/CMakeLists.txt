# The shipped models, each with a case to start from, are built into the library.
file(GLOB model_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/cases/models/*.model)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${model_files})
set(shipped_models "")
foreach(file IN LISTS model_files)
  get_filename_component(name ${file} NAME_WE)
  file(READ ${file} text)
  set(starter_file ${PROJECT_SOURCE_DIR}/cases/models/${name}.toml)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${starter_file})
  file(READ ${starter_file} starter)
  string(APPEND shipped_models "      {\"${name}\", R\"model(${text})model\", R\"case(${starter})case\"},\n")
endforeach()
configure_file(model/language/shipped.cpp.in shipped.cpp @ONLY)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS *.cpp)
list(FILTER library_sources EXCLUDE REGEX "/src/(cli|parallel/mpi)/[^/]*$")
add_library(metacoex_library ${library_sources} ${CMAKE_CURRENT_BINARY_DIR}/shipped.cpp)
add_library(metacoex::metacoex ALIAS metacoex_library)
compile_by_folder(metacoex_library)
target_compile_definitions(metacoex_library PRIVATE METACOEX_VERSION="${PROJECT_VERSION}")
set_target_properties(metacoex_library PROPERTIES OUTPUT_NAME metacoex EXPORT_NAME metacoex)
# So that it can be linked into a shared module, such as a package for R or Python. GCC would then stop inlining any
# function that another module might replace, unless it is told that none will. Clang inlines them anyway.
set_target_properties(metacoex_library PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(metacoex_library PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
target_compile_features(metacoex_library PUBLIC cxx_std_20)
target_include_directories(metacoex_library PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> PRIVATE .)
target_include_directories(metacoex_library SYSTEM PRIVATE ${SPECTRA_INCLUDE_DIR} ${CVODE_INCLUDE_DIR})
# BUILD_INTERFACE marks the header-only dependencies, which a user of the installed library does not need.
target_link_libraries(metacoex_library PRIVATE $<BUILD_INTERFACE:Boost::headers> $<BUILD_INTERFACE:Eigen3::Eigen>
                      $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> $<BUILD_INTERFACE:FastFloat::fast_float>
                      ${fmt_library} TBB::tbb ${toml_library} ${MPFI_LIBRARY} ${MPFR_LIBRARY} ${GMP_LIBRARY}
                      ${sundials_libraries})

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(metacoex ${cli_sources})
compile_by_folder(metacoex)
target_compile_options(metacoex PRIVATE $<$<CONFIG:Release>:-O1>)  # the work is done in the library
set_target_properties(metacoex PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_include_directories(metacoex PRIVATE .)
target_compile_definitions(metacoex PRIVATE METACOEX_VERSION="${PROJECT_VERSION}")
target_link_libraries(metacoex PRIVATE metacoex::metacoex CLI11::CLI11 ${CMAKE_DL_LIBS})
target_link_options(metacoex PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--build-id>)  # tells a journal which build wrote it

# Loading MPI takes milliseconds, so it is in a module that the program loads only under mpirun.
option(METACOEX_MPI "Let mpirun share maps and ensembles among processes, if MPI is found" ON)
if(METACOEX_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI COMPONENTS CXX)
endif()
if(METACOEX_MPI AND MPI_CXX_FOUND)
  add_library(metacoex_mpi MODULE parallel/mpi/mpi_communicator.cpp)
  set_target_properties(metacoex_mpi PROPERTIES PREFIX "" OUTPUT_NAME metacoex-mpi SUFFIX .so
                        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_include_directories(metacoex_mpi PRIVATE .)
  target_link_libraries(metacoex_mpi PRIVATE MPI::MPI_CXX)
  add_dependencies(metacoex metacoex_mpi)
endif()

include(install.cmake)
