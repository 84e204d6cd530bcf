stagecraft_module(ordercheck
  PUBLIC stagecraft::tables
  PRIVATE Boost::headers MPFR::MPFR Eigen3::Eigen fmt::fmt)

# Its time goes to GMP and MPFR, so higher optimisation would only slow the build. The loops over
# dual numbers are the exception. Each file would parse the same heavy headers, so all compile as one.
target_compile_options(stagecraft_ordercheck PRIVATE "$<$<NOT:$<CONFIG:Debug>>:-O1;-ftree-vectorize>")
set_target_properties(stagecraft_ordercheck PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
if(TARGET ordercheck_tests)
  target_compile_options(ordercheck_tests PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)
  set_target_properties(ordercheck_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endif()
