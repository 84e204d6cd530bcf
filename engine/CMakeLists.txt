stagecraft_module(engine PUBLIC stagecraft::tables PRIVATE Eigen3::Eigen fmt::fmt)
