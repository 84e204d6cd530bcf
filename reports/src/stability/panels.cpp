#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "stagecraft/reports/detail/stability.hpp"

namespace stagecraft::detail {
namespace {

using stability::Outline;
using stability::Window;

Series outline_series(std::string name, const Outline& outline, Stroke stroke = Stroke::region) {
  Series series{std::move(name), {}, stroke};
  for (const std::vector<std::complex<double>>& loop : outline.loops) {
    if (!series.points.empty()) series.points.push_back({NAN, NAN});
    for (const std::complex<double> z : loop) series.points.push_back({z.real(), z.imag()});
  }
  return series;
}

Panel plane_panel(std::string title, const std::string& variable, const Window& window) {
  const bool is_ours = variable == "zE" || variable == "zI";
  const std::string z = is_ours ? "z^{" + variable.substr(1) + "}" : variable;
  return {.title = std::move(title),
          .x = {.label = "Re " + z, .min = window.left, .max = window.right, .markup = is_ours},
          .y = {.label = "Im " + z, .min = -window.top, .max = window.top, .markup = is_ours},
          .zero_axes = true};
}

Window window_around(const Window& a, const Window& b) {
  return {std::min(a.left, b.left), std::max(a.right, b.right), std::max(a.top, b.top)};
}

/// Square, unless that would squash a long, thin region.
Window squared(const Window& window) {
  const double half_width = (window.right - window.left) / 2;
  if (half_width > 4 * window.top) return window;
  const double half = std::max(half_width, window.top);
  const double middle = window.left + half_width;
  return {middle - half, middle + half, half};
}

std::string part_title(const StabilityAnalysis& analysis, const std::string& variable) {
  return analysis.table.name + (analysis.has_one_part() ? "" : ", " + variable + " alone");
}

/// Around the regions with a margin; but an unbounded region runs out of the frame.
Window joint_frame(const StabilityAnalysis& analysis) {
  Window frame{0, 0, 0};
  for (const JointStability& joint : analysis.joint) {
    if (std::isinf(joint.region.area)) return joint.region.outline.window;
    for (const auto& loop : joint.region.outline.loops) {
      for (const std::complex<double> z : loop) {
        frame = window_around(frame, {1.08 * z.real(), 0, 1.08 * z.imag()});
      }
    }
  }
  return frame.top > 0 ? frame : Window{-2, 0, 2};
}

}  // namespace

std::vector<Panel> joint_panels(const StabilityAnalysis& analysis) {
  const Window frame = joint_frame(analysis);
  std::vector<Panel> panels;
  std::optional<double> panel_alpha;
  for (const auto& [alpha, beta, region] : analysis.joint) {
    if (panels.empty() || (beta && alpha != panel_alpha)) {
      const std::string suffix = alpha && beta ? ", α = " + degrees_text(*alpha) : "";
      panels.push_back(plane_panel(analysis.table.name + suffix, analysis.variables->plane, frame));
      panels.back().note = "every region is empty";
      panel_alpha = alpha;
    }
    const std::string name = beta ? "β = " + degrees_text(*beta) : "α = " + degrees_text(*alpha);
    const char* const remark = region.area == 0          ? " (empty)"
                               : std::isinf(region.area) ? " (unbounded)"
                                                         : "";
    panels.back().series.push_back(outline_series(name + remark, region.outline));
    if (region.area > 0) panels.back().note.clear();
  }
  return panels;
}

std::vector<Panel> region_panels(const StabilityAnalysis& analysis) {
  std::vector<Panel> panels;
  for (const PartStability& part : analysis.parts) {
    const std::string& variable = part.method.variable;
    Outline outline = stability::region(analysis.table, {variable});
    // An embedding widens the view to show itself, unless the method would then be lost in it.
    if (part.embedding) {
      const Window own = outline.window;
      const Window both =
          window_around(own, stability::region(analysis.table, {variable, true}).window);
      if (both.top < 2 * own.top && both.right - both.left < 2 * (own.right - own.left)) {
        outline = stability::region(analysis.table, {variable}, squared(both));
      }
    }
    Panel panel = plane_panel(part_title(analysis, variable), variable, outline.window);
    panel.series.push_back(outline_series("|R| ≤ 1", outline));
    if (part.embedding) {
      panel.series.push_back(outline_series(
          "embedding", stability::region(analysis.table, {variable, true}, outline.window),
          Stroke::dashed));
    }
    panels.push_back(std::move(panel));
  }
  return panels;
}

std::vector<Panel> order_star_panels(const StabilityAnalysis& analysis) {
  std::vector<Panel> panels;
  for (const PartStability& part : analysis.parts) {
    const std::string& variable = part.method.variable;
    const Outline star = stability::order_star(analysis.table, {variable});
    panels.push_back(plane_panel(part_title(analysis, variable), variable, star.window));
    panels.back().series.push_back(outline_series("order star, |R| > |exp|", star));
    panels.back().series.back().colour = 2;
  }
  return panels;
}

Panel overlaid_regions(const std::vector<const StabilityAnalysis*>& analyses) {
  Window window{0, 0, 0};
  for (const StabilityAnalysis* analysis : analyses) {
    window = window_around(window, stability::region(analysis->table).window);
  }
  window = squared(window);
  Panel panel = plane_panel("|R| ≤ 1", "z", window);
  for (const StabilityAnalysis* analysis : analyses) {
    panel.series.push_back(
        outline_series(analysis->table.name, stability::region(analysis->table, {}, window)));
  }
  return panel;
}

void share_ranges(std::vector<Panel>& panels) {
  // A region that is cut off by its frame keeps that frame.
  const auto is_whole = [](const Panel& panel) {
    return std::ranges::none_of(panel.series, [&](const Series& series) {
      return std::ranges::any_of(series.points, [&](const PlotPoint& point) {
        return point.x == panel.x.min || point.y == panel.y.max;
      });
    });
  };
  Window shared{0, 0, 0};
  for (const Panel& panel : panels) {
    if (is_whole(panel)) shared = window_around(shared, {*panel.x.min, 0, *panel.y.max});
  }
  for (Panel& panel : panels) {
    if (!is_whole(panel)) continue;
    panel.x.min = shared.left;
    panel.y.min = -shared.top;
    panel.y.max = shared.top;
  }
}

Figure stability_figure(const StabilityAnalysis& analysis, std::vector<std::string> plots) {
  if (analysis.parts.empty())
    throw InputError("this table's R is an exponential, so it has no region to draw.");
  if (plots.empty()) plots.emplace_back(analysis.joint.empty() ? "region" : "joint");
  Figure figure;
  for (const std::string& plot : plots) {
    if (plot == "joint" && analysis.joint.empty()) {
      throw InputError("this table has no joint region to draw. Plot region or order-star.");
    }
    const std::vector<Panel> panels = plot == "joint"    ? joint_panels(analysis)
                                      : plot == "region" ? region_panels(analysis)
                                                         : order_star_panels(analysis);
    figure.panels.insert(figure.panels.end(), panels.begin(), panels.end());
  }
  figure.columns = figure.panels.size() == 3 ? 3 : 2;
  return figure;
}

}  // namespace stagecraft::detail
