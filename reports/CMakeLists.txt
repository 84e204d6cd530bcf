stagecraft_module(reports
  PUBLIC stagecraft::tables stagecraft::ordercheck
  PRIVATE nlohmann_json::nlohmann_json fmt::fmt)
