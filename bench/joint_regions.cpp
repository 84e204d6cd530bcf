// Twelve joint-stability regions, beside a plain loop over a grid and the edges of both sectors.
#include <numbers>

#include "race.hpp"
#include "stagecraft/stability/detail/joint.hpp"

namespace stagecraft::bench {
namespace {

using Complex = std::complex<double>;

/// Both edges of a sector, from 0 to 10⁶.
std::vector<Complex> sector_edges(double degrees) {
  std::vector<Complex> points{0};
  for (int k = 0; k <= 32; ++k) {
    for (const double sign : {-1, 1})
      points.push_back(
          -std::polar(std::pow(10, -2 + k / 4.0), sign * degrees * std::numbers::pi / 180));
  }
  return points;
}

/// An IMEX-MRI-GARK stage for one z^F: z_i = growth z_i−1 + Σ weight z^part z_stage.
struct PlainStage {
  Complex growth = 1;
  std::vector<detail::Slope<Complex>> terms{};
};

std::vector<PlainStage> plain_stages(const detail::Scheme<double>& scheme, Complex z_fast) {
  std::vector<PlainStage> stages(scheme.solution + 1);
  for (std::size_t i = 1; i < stages.size(); ++i) {
    for (const auto& [part, stage, weight] : scheme.stages[i].slopes)
      stages[i].terms.push_back({part, stage, weight});
    if (!scheme.stages[i].fast) continue;
    const Complex w = z_fast * scheme.stages[i].fast->length;
    stages[i].growth = std::exp(w);
    for (const auto& [part, stage, polynomial] :
         scheme.stages[i].fast->forcing)  // constant in these tables
      stages[i].terms.push_back(
          {part, stage, polynomial.at(0) * (w == 0.0 ? 1 : (std::exp(w) - 1.0) / w)});
  }
  return stages;
}

bool is_damped(const std::vector<PlainStage>& stages, const std::array<Complex, 2>& z) {
  std::array<Complex, 16> value{1};
  for (std::size_t i = 1; i < stages.size(); ++i) {
    Complex sum = stages[i].growth * value[i - 1];
    Complex pivot = 1;
    for (const auto& [part, stage, weight] : stages[i].terms)
      stage == i ? pivot -= weight * z[part] : sum += weight * z[part] * value[stage];
    value[i] = sum * std::conj(pivot) / std::norm(pivot);
  }
  return std::norm(value[stages.size() - 1]) <= 1 + 1e-10;
}

/// It knows the window, uses the symmetry, and stops at the first sample that rejects a point.
double sampled_area(const detail::Scheme<double>& scheme, const stability::Sectors& sectors) {
  constexpr int cells = 64;
  constexpr double width = 3.0 / cells;
  std::vector<std::vector<PlainStage>> by_fast_sample;
  std::ranges::transform(sector_edges(sectors.alpha), std::back_inserter(by_fast_sample),
                         [&](Complex z_fast) { return plain_stages(scheme, z_fast); });
  const std::vector<Complex> implicit = sector_edges(sectors.beta);
  double area = 0;
  for (int k = 0; k < cells * cells; ++k) {
    const int row = k / cells;
    const Complex z(-(k % cells + 0.5) * width, (row + 0.5) * width);
    const auto is_stable = [&](const std::vector<PlainStage>& stages) {
      return std::ranges::all_of(implicit, [&](Complex w) { return is_damped(stages, {z, w}); });
    };
    if (std::ranges::all_of(by_fast_sample, is_stable)) area += 2 * width * width;
  }
  return area;
}

/// The errors are the largest in any area, against our own method on a grid eight times as fine.
void joint_regions(benchmark::State& state) {
  struct Region {
    tables::Table table;
    detail::Scheme<double> scheme;
    stability::Sectors sectors;
    double ours = 0;
    double plain = 0;
  };
  std::vector<Region> regions;
  for (const char* name : {"IMEX-MRI-GARK3a", "IMEX-MRI-GARK3b"}) {
    const auto scheme =
        map_scheme(tables::method(name).scheme, [](const auto& x) { return x.high; });
    for (const double alpha : {10, 45}) {
      for (const double beta : {20, 45, 60})
        regions.push_back({tables::load(name), scheme, {alpha, beta}});
    }
  }
  race(
      state, 1,
      [&] {
        for (Region& r : regions) r.ours = stability::joint_region(r.table, r.sectors).area;
      },
      [&] {
        for (Region& r : regions) r.plain = sampled_area(r.scheme, r.sectors);
      });
  for (const Region& r : regions) {
    const double area = detail::joint_region(r.scheme, r.sectors, {.cells = 512}).area;
    for (const auto& [name, found] : {std::pair("our_error", r.ours), {"peer_error", r.plain}})
      state.counters[name] = std::max(state.counters[name].value, std::abs(found - area));
  }
}

BENCHMARK(joint_regions)->Iterations(1);

}  // namespace
}  // namespace stagecraft::bench
