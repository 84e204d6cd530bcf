stagecraft_module(tables PRIVATE Boost::headers MPFR::MPFR nlohmann_json::nlohmann_json fmt::fmt)
