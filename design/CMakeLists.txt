stagecraft_module(design
  PUBLIC stagecraft::tables stagecraft::ordercheck stagecraft::stability
  PRIVATE Boost::headers MPFR::MPFR Eigen3::Eigen fmt::fmt Threads::Threads)

# A search amplifies round-off. So that a seed gives one table on every processor, no product is
# fused with a sum, and Eigen keeps each sum in one order, under a name that no other module shares.
target_compile_options(stagecraft_design PRIVATE -ffp-contract=off -fno-tree-slp-vectorize)
target_compile_definitions(stagecraft_design PRIVATE EIGEN_DONT_VECTORIZE Eigen=SequentialEigen)

# Only the inner loops repay more optimisation.
stagecraft_build_quickly(stagecraft_design -O1)
set_source_files_properties(
  src/optimise/amplification.cpp src/optimise/dense.cpp src/optimise/measures.cpp
  PROPERTIES COMPILE_OPTIONS "$<$<CONFIG:Release>:-O2;-ftree-vectorize>")

if(TARGET design_tests)
  target_compile_definitions(design_tests PRIVATE
    STAGECRAFT_SPECIFICATIONS="${PROJECT_SOURCE_DIR}/examples/design")
endif()
