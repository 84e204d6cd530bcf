stagecraft_module(ordercheck
  PUBLIC stagecraft::tables
  PRIVATE Boost::headers MPFR::MPFR Eigen3::Eigen fmt::fmt)
stagecraft_build_quickly(stagecraft_ordercheck -O1) # The time goes into GMP and MPFR.
