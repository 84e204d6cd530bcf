// Figures as plain data, and their drawing by gnuplot. Every text is drawn as it is given.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace stagecraft::detail {

struct PlotPoint {
  double x = 0;
  double y = 0;
};

enum class Stroke {
  line,
  dashed,
  markers,
  line_and_markers,
  guide,   ///< Thin, grey, and named beside the line, not in the legend.
  region,  ///< Closed loops, outlined and shaded. A hole runs against the loop around it.
};

struct Series {
  std::string name;               ///< When empty, the series is left out of the legend.
  std::vector<PlotPoint> points;  ///< A point that is not finite breaks the line.
  Stroke stroke = Stroke::line;
  std::optional<std::size_t> colour{};  ///< Picks colour and marker. By default, its place.
};

struct Axis {
  std::string label;
  bool logarithmic = false;
  std::optional<double> min{};
  std::optional<double> max{};
  bool markup = false;  ///< Read ^{..} and _{..} in the label. Never for a user's text.
};

struct Panel {
  std::string title{};
  Axis x{};
  Axis y{};
  std::vector<Series> series{};
  bool zero_axes = false;
  std::string note{};  ///< Written across the middle, such as why the panel is empty.
};

struct Figure {
  std::vector<Panel> panels;
  std::size_t columns = 2;
  double aspect = 1;  ///< The width of a panel's frame over its height.
};

/// A guide of the given slope on logarithmic axes, a little below the points.
Series reference_slope(const std::vector<PlotPoint>& points, double slope, std::string name);

/// gnuplot is not installed, or failed.
class GnuplotError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Throws InputError unless the name ends in .svg, .pdf or .png. Call it before long work.
void check_figure_path(const std::filesystem::path& path);

/// Writes NAME.csv, the gnuplot script NAME.gp, and then the figure. Returns the figure's bytes.
std::string write_figure(const Figure& figure, const std::filesystem::path& path);

}  // namespace stagecraft::detail
