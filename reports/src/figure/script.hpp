// A figure as a CSV file, and the gnuplot script that draws it from that file.
#pragma once

#include <string>
#include <string_view>

#include "stagecraft/reports/detail/plot.hpp"

namespace stagecraft::detail {

enum class FigureFormat { svg, pdf, png };

/// How the two files begin, which tells them from a user's own files.
inline constexpr std::string_view figure_csv_header = "x,y,panel,series\n";
inline constexpr std::string_view figure_script_header = "# A stagecraft figure.";

struct FigureSources {
  std::string csv;
  std::string script;
};

/// The script names both files relative to its own folder.
FigureSources figure_sources(const Figure& figure, FigureFormat format,
                             const std::string& figure_name, const std::string& csv_name);

}  // namespace stagecraft::detail
