#include "figure/script.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "markup.hpp"
#include "stagecraft/tables/detail/text.hpp"

namespace stagecraft::detail {
namespace {

// Okabe & Ito (2008), Color Universal Design, without the yellow that fades on white.
constexpr std::array palette{"#0072B2", "#D55E00", "#009E73", "#CC79A7",
                             "#E69F00", "#56B4E9", "#000000"};
constexpr std::array marker_types{7, 5, 9, 13, 11, 6, 4, 8, 12};

// Outlines often coincide, so later ones are broken and let the earlier show.
constexpr std::array dash_types{"solid", "(7,4)", "(2,3)", "(9,3,2,3)", "(4,5)"};

// The layout, in points of the SVG figure.
constexpr double frame_height = 290;
constexpr double left_margin = 70;
constexpr double right_margin = 18;
constexpr double top_margin = 32;
constexpr double bottom_margin = 58;
constexpr double legend_row_height = 18;
constexpr double character_width = 9;
constexpr double legend_sample_width = 48;

/// Nothing is substituted within single quotes: no `command`, no @macro and no escape. A quote
/// is joined on by itself, since gnuplot misreads a doubled one at the start of a string.
std::string gnuplot_quoted(std::string_view text) {
  return "'" + replaced(text, "'", R"('."'".')") + "'";
}

/// gnuplot copies "&#" into an SVG file as markup, so a zero-width space parts the two.
std::string gnuplot_text(std::string_view text, std::size_t room) {
  return gnuplot_quoted(replaced(shortened(printable(text), room), "&#", "&\u200b#"));
}

bool in_legend(const Series& series) {
  return !series.name.empty() && series.stroke != Stroke::guide;
}

bool any_drawable(const std::vector<PlotPoint>& points, const Panel& panel) {
  return std::ranges::any_of(points, [&](const PlotPoint& point) {
    return std::isfinite(point.x) && std::isfinite(point.y) &&
           (point.x > 0 || !panel.x.logarithmic) && (point.y > 0 || !panel.y.logarithmic);
  });
}

/// One polygon that fills as the loops do: it goes to each loop and back along the same line.
std::vector<PlotPoint> joined_loops(std::vector<PlotPoint> points) {
  for (PlotPoint& point : points) {
    if (!std::isfinite(point.x)) point = points.front();
  }
  return points;
}

/// Without the stretches along the frame, where a region is merely cut off.
std::vector<PlotPoint> off_the_frame(const std::vector<PlotPoint>& points, const Panel& panel) {
  std::vector<PlotPoint> kept;
  bool skipping = false;
  for (std::size_t k = 1; k < points.size(); ++k) {
    const PlotPoint& a = points[k - 1];
    const PlotPoint& b = points[k];
    const bool along = (a.x == b.x && (a.x == panel.x.min || a.x == panel.x.max)) ||
                       (a.y == b.y && (a.y == panel.y.min || a.y == panel.y.max));
    if (!along) {
      if (skipping && !kept.empty()) kept.push_back({NAN, NAN});
      if (skipping || kept.empty()) kept.push_back(a);
      kept.push_back(b);
    }
    skipping = along;
  }
  return kept;
}

class ScriptWriter {
 public:
  ScriptWriter(const Figure& figure, FigureFormat format)
      : figure_(figure),
        format_(format),
        columns_(std::max<std::size_t>(1, std::min(figure.columns, figure.panels.size()))),
        frame_width_(frame_height * figure.aspect),
        cell_width_(left_margin + frame_width_ + right_margin) {
    std::size_t rows = 0;
    for (const Panel& panel : figure.panels) rows = std::max(rows, legend_rows(panel));
    cell_height_ = top_margin + frame_height + bottom_margin +
                   legend_row_height * (static_cast<double>(rows) + (rows > 0 ? 0.5 : 0));
    width_ = cell_width_ * static_cast<double>(columns_);
    height_ = cell_height_ *
              std::ceil(static_cast<double>(figure.panels.size()) / static_cast<double>(columns_));
  }

  FigureSources write(const std::string& figure_name, const std::string& csv_name) {
    line("{} Restyle it here, then run gnuplot on this file in its folder.", figure_script_header);
    line("set encoding utf8");
    terminal();
    // "./" keeps a name that begins with | or < from being read as a command.
    line("set output {}", gnuplot_quoted("./" + figure_name));
    line("data = {}", gnuplot_quoted("./" + csv_name));
    line("set datafile separator comma");
    line("set border front linewidth 1 linecolor rgb '#333333'");
    line("set tics out nomirror scale 0.6, 0.3");
    line("set xtics offset 0,0.25; set ytics offset 0.4,0");
    line("set grid back linetype 1 linewidth 0.6 linecolor rgb '#E2E2E2'");
    line("set clip two");
    line("set multiplot");
    for (std::size_t i = 0; i < figure_.panels.size(); ++i) panel(i);
    line("\nunset multiplot\nunset output");
    return std::move(sources_);
  }

 private:
  template <class... Values>
  void line(std::string_view pattern, const Values&... values) {
    sources_.script += fmt::vformat(pattern, fmt::make_format_args(values...)) + '\n';
  }

  std::size_t characters_in(double width) const {
    return static_cast<std::size_t>(width / character_width);
  }
  std::size_t legend_room() const { return characters_in(cell_width_ - legend_sample_width); }

  std::size_t legend_rows(const Panel& panel) const {
    std::size_t count = 0;
    std::size_t longest = 0;
    for (const Series& series : panel.series) {
      if (!in_legend(series)) continue;
      ++count;
      longest = std::max(longest, character_count(series.name));
    }
    const double entry = legend_sample_width + character_width * static_cast<double>(longest);
    const auto columns = std::max<std::size_t>(1, static_cast<std::size_t>(cell_width_ / entry));
    return (count + columns - 1) / columns;
  }

  void terminal() {
    if (format_ == FigureFormat::svg) {
      line("set terminal svg size {:.0f},{:.0f} font 'Helvetica,13' background 'white'", width_,
           height_);
    } else if (format_ == FigureFormat::pdf) {
      line(
          "set terminal pdfcairo size {:.2f}in,{:.2f}in font 'Helvetica,12' linewidth 1.4 "
          "dashlength 0.6",
          width_ / 112, height_ / 112);
    } else {
      line(
          "set terminal pngcairo size {:.0f},{:.0f} font 'Helvetica,9' fontscale 3 linewidth 3 "
          "pointscale 3 dashlength 0.6",
          3 * width_, 3 * height_);
    }
  }

  void axis(char name, const Axis& axis, bool has_points) {
    const auto bound = [&](const std::optional<double>& given, const char* when_empty) {
      return given ? fmt::format("{:e}", *given) : has_points ? "*" : when_empty;
    };
    line("{}set logscale {}", axis.logarithmic ? "" : "un", name);
    line("set format {} '{}'", name, axis.logarithmic ? "10^{%T}" : "%h");
    line("set {}range [{}:{}]", name, bound(axis.min, "1"), bound(axis.max, "10"));
  }

  /// Appends the points to the CSV file, and gives the words that select them.
  std::string add_rows(const std::vector<PlotPoint>& points, const Panel& panel,
                       const std::string& name) {
    const std::string names = csv_field(panel.title) + ',' + csv_field(name);
    for (const PlotPoint& point : points) {
      sources_.csv += fmt::format("{},{},{}\n", point.x, point.y, names);
    }
    const std::size_t first = std::exchange(rows_, rows_ + points.size());
    return fmt::format("data skip 1 every ::{}::{} using 1:2", first, rows_ - 1);
  }

  static std::string style(const Series& series, std::size_t colour, std::size_t dash) {
    const std::string pen =
        fmt::format("linecolor rgb '{}' linewidth 1.7 dashtype {}",
                    palette[colour % palette.size()], dash_types[dash % dash_types.size()]);
    const std::string marker =
        fmt::format("pointtype {} pointsize 0.6", marker_types[colour % marker_types.size()]);
    switch (series.stroke) {
      case Stroke::markers:
        return fmt::format("points linecolor rgb '{}' {}", palette[colour % palette.size()],
                           marker);
      case Stroke::line_and_markers:
        return fmt::format("linespoints {} {}", pen, marker);
      case Stroke::guide:
        return "lines linecolor rgb '#666666' linewidth 1 dashtype (6,5)";
      default:
        return "lines " + pen;
    }
  }

  /// Several regions share one tint, which deepens where they overlap; their colours would muddy.
  std::vector<std::string> shading_items(const Panel& panel) {
    const bool several = std::ranges::count(panel.series, Stroke::region, &Series::stroke) > 1;
    std::vector<std::string> items;
    for (std::size_t i = 0; i < panel.series.size(); ++i) {
      const Series& series = panel.series[i];
      if (series.stroke != Stroke::region || series.points.empty()) continue;
      items.push_back(fmt::format(
          "{} with filledcurves closed fillcolor rgb '{}' fillstyle transparent solid {} noborder "
          "notitle",
          add_rows(joined_loops(series.points), panel, series.name + " (shading)"),
          palette[several ? 0 : series.colour.value_or(i) % palette.size()],
          several ? 0.06 : 0.14));
    }
    return items;
  }

  /// The items of the plot command: the shading first, so that it covers no line.
  std::vector<std::string> items(const Panel& panel) {
    std::vector<std::string> items = shading_items(panel);
    for (std::size_t i = 0; i < panel.series.size(); ++i) {
      const Series& series = panel.series[i];
      const bool is_region = series.stroke == Stroke::region;
      const std::size_t colour = series.colour.value_or(i);
      const std::size_t dash =
          is_region ? i : (series.stroke == Stroke::dashed ? 1 : 0) + colour / palette.size();
      const std::vector<PlotPoint> points = is_region || series.stroke == Stroke::dashed
                                                ? off_the_frame(series.points, panel)
                                                : series.points;
      const bool empty = !any_drawable(points, panel);
      if (series.stroke == Stroke::guide && !empty) label_guide(series);
      const std::string title =
          in_legend(series) ? "title " + gnuplot_text(series.name, legend_room()) + " noenhanced"
                            : "notitle";
      items.push_back(fmt::format("{} with {} {}",
                                  empty ? "NaN" : add_rows(points, panel, series.name),
                                  style(series, colour, dash), title));
    }
    if (items.empty()) items.emplace_back("NaN notitle");
    return items;
  }

  /// Placed by us, since where gnuplot puts its own depends on the format and on the tick labels.
  void axis_label(const Axis& axis, double x, double y, int degrees) {
    line("set label {} at screen {:.4f},{:.4f} center rotate by {} {}",
         gnuplot_text(axis.label, characters_in(degrees == 0 ? frame_width_ : frame_height)),
         x / width_, y / height_, degrees, axis.markup ? "enhanced" : "noenhanced");
  }

  void label_guide(const Series& guide) {
    const PlotPoint& middle = guide.points[guide.points.size() / 2];
    line("set label {} at {:e},{:e} left offset 0.6,-0.6 noenhanced textcolor rgb '#555555' front",
         gnuplot_text(guide.name, legend_room()), middle.x, middle.y);
  }

  void panel(std::size_t index) {
    const Panel& panel = figure_.panels[index];
    const std::size_t row = index / columns_;
    const double cell_left = cell_width_ * static_cast<double>(index % columns_);
    const double left = cell_left + left_margin;
    const double top = height_ - cell_height_ * static_cast<double>(row) - top_margin;
    line("\nset lmargin at screen {:.4f}; set rmargin at screen {:.4f}", left / width_,
         (left + frame_width_) / width_);
    line("set tmargin at screen {:.4f}; set bmargin at screen {:.4f}", top / height_,
         (top - frame_height) / height_);
    line(
        "set key at screen {:.4f},{:.4f} center top vertical maxrows {} Left reverse samplen 2 "
        "noenhanced",
        (cell_left + cell_width_ / 2) / width_, (top - frame_height - bottom_margin) / height_,
        std::max<std::size_t>(1, legend_rows(panel)));
    line("set title {} noenhanced offset 0,-0.6",
         gnuplot_text(panel.title, characters_in(frame_width_ + 2 * right_margin + 20)));
    const bool has_points = std::ranges::any_of(
        panel.series, [&](const Series& series) { return any_drawable(series.points, panel); });
    axis('x', panel.x, has_points);
    axis('y', panel.y, has_points);
    line(panel.zero_axes ? "set zeroaxis linetype 1 linewidth 0.8 linecolor rgb '#888888'"
                         : "unset zeroaxis");
    line("unset label");
    axis_label(panel.x, left + frame_width_ / 2, top - frame_height - 40, 0);
    axis_label(panel.y, cell_left + 13, top - frame_height / 2, 90);
    if (!panel.note.empty()) {
      line("set label {} at graph 0.5,0.56 center noenhanced front",
           gnuplot_text(panel.note, characters_in(frame_width_)));
    }
    line("plot {}", fmt::format("{}", fmt::join(items(panel), ", \\\n     ")));
  }

  const Figure& figure_;
  FigureFormat format_;
  std::size_t columns_;
  double frame_width_;
  double cell_width_;
  double cell_height_ = 0;
  double width_ = 0;
  double height_ = 0;
  std::size_t rows_ = 0;
  FigureSources sources_{std::string(figure_csv_header), ""};
};

}  // namespace

FigureSources figure_sources(const Figure& figure, FigureFormat format,
                             const std::string& figure_name, const std::string& csv_name) {
  return ScriptWriter(figure, format).write(figure_name, csv_name);
}

Series reference_slope(const std::vector<PlotPoint>& points, double slope, std::string name) {
  Series guide{std::move(name), {}, Stroke::guide};
  double factor = std::numeric_limits<double>::infinity();
  double first = factor;
  double last = 0;
  for (const PlotPoint& point : points) {
    if (!(point.x > 0 && point.y > 0)) continue;
    factor = std::min(factor, point.y / std::pow(point.x, slope));
    first = std::min(first, point.x);
    last = std::max(last, point.x);
  }
  if (!(first < last)) return guide;
  const double gap = std::max(3.0, std::pow(last / first, std::abs(slope) / 16));
  for (const double x : {first, std::sqrt(first * last), last}) {
    guide.points.push_back({x, factor / gap * std::pow(x, slope)});
  }
  return guide;
}

}  // namespace stagecraft::detail
