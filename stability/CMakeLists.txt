stagecraft_module(stability
  PUBLIC stagecraft::tables
  PRIVATE Boost::headers MPFR::MPFR fmt::fmt)

# Only the inner loops of a joint region repay more optimisation.
target_compile_options(stagecraft_stability PRIVATE $<$<CONFIG:Release>:-O1>)
set_source_files_properties(src/region/expansion.cpp src/region/sampled.cpp
                            src/region/worst_case.cpp
                            PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O2>)
# Boost.Multiprecision takes longer to compile than most of the files that include it.
set_target_properties(stagecraft_stability PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
