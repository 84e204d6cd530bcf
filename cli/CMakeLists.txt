file(GLOB sources CONFIGURE_DEPENDS src/*.cpp)
add_executable(stagecraft ${sources})
add_executable(stagecraft::cli ALIAS stagecraft)
stagecraft_compile_options(stagecraft)
stagecraft_build_quickly(stagecraft -O0)
set_target_properties(stagecraft PROPERTIES
  EXPORT_NAME cli RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
target_link_libraries(stagecraft PRIVATE
  stagecraft::reports CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json)
install(TARGETS stagecraft EXPORT stagecraft-targets)

# CLI11 is slow to compile and never slow to run.
set_source_files_properties(src/parser.cpp PROPERTIES
  COMPILE_OPTIONS -O0 COMPILE_DEFINITIONS STAGECRAFT_VERSION="${PROJECT_VERSION}")

stagecraft_tests(cli nlohmann_json::nlohmann_json)
if(TARGET cli_tests)
  add_dependencies(cli_tests stagecraft)
  target_compile_definitions(cli_tests PRIVATE STAGECRAFT_PROGRAM="$<TARGET_FILE:stagecraft>"
    STAGECRAFT_ARKODE_DRIVER="${CMAKE_CURRENT_SOURCE_DIR}/tests/arkode_driver.c")
endif()
if(TARGET cli_tests AND MPI_FOUND AND MPIEXEC_EXECUTABLE)
  set(launcher ${CMAKE_COMMAND} -E env ${STAGECRAFT_MPI_TEST_ENVIRONMENT}
               ${MPIEXEC_EXECUTABLE} ${MPIEXEC_PREFLAGS} ${MPIEXEC_NUMPROC_FLAG})
  list(JOIN launcher "\",\"" launcher)
  target_compile_definitions(cli_tests PRIVATE "STAGECRAFT_LAUNCHER=\"${launcher}\"")
endif()
