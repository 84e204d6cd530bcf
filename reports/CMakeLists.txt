stagecraft_module(reports
  PUBLIC stagecraft::tables
  PRIVATE nlohmann_json::nlohmann_json fmt::fmt)
