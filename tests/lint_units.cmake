# For ./dev lint: one unit for each folder, which includes all its sources. clang-tidy spends nearly all its time on the
# headers that every file shares, and reads them once a unit. The units are never built, only listed with their flags
# in compile_commands.json.
set(lint_targets metacoex_library metacoex test_support metacoex_tests metacoex_bench)
set(lint_folder ${PROJECT_BINARY_DIR}/lint)
set(lint_units "")
file(GLOB_RECURSE linted CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
     ${PROJECT_SOURCE_DIR}/src/*.cpp ${PROJECT_SOURCE_DIR}/tests/*.cpp ${PROJECT_SOURCE_DIR}/docs/*.cpp)
foreach(source IN LISTS linted)
  get_filename_component(folder ${source} DIRECTORY)
  string(REPLACE "/" "-" unit ${folder})
  list(APPEND lint_units ${lint_folder}/${unit}.cpp)
  string(APPEND text_of_${unit} "#include \"${PROJECT_SOURCE_DIR}/${source}\"  // NOLINT(bugprone-suspicious-include)\n")
endforeach()
list(REMOVE_DUPLICATES lint_units)
file(REMOVE_RECURSE ${lint_folder})
foreach(path IN LISTS lint_units)
  get_filename_component(unit ${path} NAME_WE)
  file(WRITE ${path} "${text_of_${unit}}")
endforeach()

add_library(lint_units OBJECT EXCLUDE_FROM_ALL ${lint_units})
foreach(target IN LISTS lint_targets)
  target_include_directories(lint_units PRIVATE $<TARGET_PROPERTY:${target},INCLUDE_DIRECTORIES>)
  target_compile_definitions(lint_units PRIVATE $<TARGET_PROPERTY:${target},COMPILE_DEFINITIONS>)
endforeach()
