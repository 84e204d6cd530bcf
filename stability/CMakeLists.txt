stagecraft_module(stability
  PUBLIC stagecraft::tables
  PRIVATE Boost::headers MPFR::MPFR Eigen3::Eigen fmt::fmt)
