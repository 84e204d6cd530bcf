stagecraft_module(engine PUBLIC stagecraft::tables PRIVATE Eigen3::Eigen fmt::fmt)

if(TARGET engine_tests)
  target_compile_definitions(engine_tests PRIVATE
    STAGECRAFT_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/tests/data")
  if(TARGET SUNDIALS::arkode)
    target_link_libraries(engine_tests PRIVATE SUNDIALS::arkode SUNDIALS::nvecserial)
    target_compile_definitions(engine_tests PRIVATE STAGECRAFT_HAS_SUNDIALS)
  endif()
endif()
