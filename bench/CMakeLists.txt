find_package(benchmark REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(stagecraft_bench ${sources})
stagecraft_compile_options(stagecraft_bench)
set_target_properties(stagecraft_bench PROPERTIES
  OUTPUT_NAME stagecraft-bench RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
target_link_libraries(stagecraft_bench PRIVATE
  stagecraft::engine Boost::headers benchmark::benchmark_main)
