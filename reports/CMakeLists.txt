stagecraft_module(reports
  PUBLIC stagecraft::tables stagecraft::ordercheck stagecraft::stability stagecraft::testset
  PRIVATE nlohmann_json::nlohmann_json fmt::fmt)

# Laying out text takes no time, so more optimisation would only lengthen the build.
target_compile_options(stagecraft_reports PRIVATE $<$<CONFIG:Release>:-O1>)
