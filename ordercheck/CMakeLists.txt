stagecraft_module(ordercheck
  PUBLIC stagecraft::tables
  PRIVATE Boost::headers MPFR::MPFR Eigen3::Eigen fmt::fmt)
