# Each program checks its answer against a known one, and its exit status says whether they agree.
foreach(name nonstiff stiff imex multirate events own_vector own_stepper)
  add_executable(example_${name} ${name}.cpp)
  stagecraft_compile_options(example_${name})
  stagecraft_build_quickly(example_${name} -O0)
  target_link_libraries(example_${name} PRIVATE stagecraft::engine)
  add_test(NAME examples.${name} COMMAND example_${name})
endforeach()
