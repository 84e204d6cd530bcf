// The stages of methods that a few parameters generate: splittings, deferred corrections and
// Chebyshev methods. Each stage goes on from earlier ones, so that it has only a few terms.
#pragma once

#include <array>

#include "stagecraft/tables/detail/chebyshev.hpp"
#include "stagecraft/tables/detail/flows.hpp"
#include "stagecraft/tables/detail/lower/runge_kutta.hpp"

namespace stagecraft::detail {
namespace lowering {

template <class S>
void go_on_from(Stage<S>& stage, std::size_t earlier, const S& weight) {
  if (earlier > 0) stage.start.push_back({earlier, weight});  // z_0 − y_n is zero
}

/// The nodes, with 0 and 1 added where they lack them.
template <class S>
Row<S> with_ends(const Nodes<S>& nodes) {
  Row<S> points = nodes.at;
  if (!nodes.has_zero) points.insert(points.begin(), S(0));
  if (!nodes.has_one) points.push_back(S(1));
  return points;
}

/// For each node, the integral from 0 to θ of its Lagrange polynomial.
template <class S>
Rows<S> lagrange_integrals(const Row<S>& nodes) {
  Rows<S> integrals(nodes.size(), {S(0)});
  for (std::size_t j = 0; j < nodes.size(); ++j) {
    for (const S& coefficient : lagrange_polynomial(nodes, j))
      integrals[j].push_back(coefficient / S(static_cast<int>(integrals[j].size())));
  }
  return integrals;
}

/// What a sweep does between two neighbouring points. Its slopes name points, not stages.
template <class S>
struct SweepInterval {
  S length;
  S end;
  std::array<std::size_t, 2> corrected_at;  ///< The point whose change of slope each part adds.
  std::vector<Slope<S>> quadrature{};
};

template <class S>
std::vector<SweepInterval<S>> sweep_intervals(const Sdc<S>& table) {
  const Row<S> coarse = with_ends(table.slow);
  const Row<S> fine = with_ends(table.fast);
  const std::array integrals{lagrange_integrals(table.slow.at), lagrange_integrals(table.fast.at)};
  const std::size_t stride = table.blocks * (fine.size() - 1);
  std::vector<SweepInterval<S>> intervals;
  for (std::size_t q = 0; q < (coarse.size() - 1) * stride; ++q) {
    const std::size_t p = q / stride;
    const std::size_t k = q % (fine.size() - 1);
    const S block = (coarse[p + 1] - coarse[p]) / S(static_cast<int>(table.blocks));
    const S origin = coarse[p] + block * S(static_cast<int>(q % stride / (fine.size() - 1)));
    const S begin = origin + block * fine[k];
    const S end = origin + block * fine[k + 1];
    SweepInterval<S> interval{end - begin, end, {p * stride, q}};
    for (std::size_t j = 0; j < integrals[0].size(); ++j) {
      const Row<S>& L = integrals[0][j];
      interval.quadrature.push_back({0, (table.slow.has_zero ? j : j + 1) * stride,
                                     polynomial_value(L, end) - polynomial_value(L, begin)});
    }
    for (std::size_t j = 0; j < integrals[1].size(); ++j) {
      const Row<S>& L = integrals[1][j];
      interval.quadrature.push_back(
          {1, q - k + (table.fast.has_zero ? j : j + 1),
           block * (polynomial_value(L, fine[k + 1]) - polynomial_value(L, fine[k]))});
    }
    intervals.push_back(std::move(interval));
  }
  return intervals;
}

}  // namespace lowering

/// A composition is lowered for three parts. Each flow is a fast solve with no forcing.
template <class S>
Scheme<S> lower(const Splitting<S>& table) {
  const std::size_t parts = table.A.empty() ? 3 : table.A[0].size();
  FlowList<S> list(parts);
  list.compose(table.alpha);
  for (const Row<S>& row : table.A) {
    for (std::size_t q = 0; q < parts; ++q) list.add(q, row[q]);
  }
  Scheme<S> scheme{{}, {{.c = Row<S>(parts, S(0))}}};
  for (std::size_t q = 0; q < parts; ++q)
    scheme.parts.push_back(
        {parts == 3 ? std::string(1, "EIF"[q]) : std::to_string(q + 1), Role::fast_part});
  for (const auto& [part, c_begin, c_end] : list.flows()) {
    Stage<S> stage{.c = scheme.stages.back().c,
                   .fast = FastSolve<S>{part, c_end - c_begin, c_begin, c_end}};
    stage.c[part] = c_end;
    lowering::go_on_from(stage, scheme.solution++, S(1));
    scheme.stages.push_back(std::move(stage));
  }
  return scheme;
}

/// y_q+1 = y_q + h_q (f_q − the last sweep's f_q) + the quadrature of the last sweep's slopes
/// (Loffeld et al. 2024, eq. 4). Before the first sweep, every point has the slopes of y_n.
template <class S>
Scheme<S> lower(const Sdc<S>& table) {
  Scheme<S> scheme{{{"f", Role::whole}}};
  if (!table.fast.at.empty()) scheme.parts = {{"E", Role::explicit_part}, {"F", Role::fast_part}};
  const std::size_t parts = scheme.parts.size();
  scheme.stages.push_back({.c = Row<S>(parts, S(0))});
  const std::vector<lowering::SweepInterval<S>> intervals = lowering::sweep_intervals(table);
  const auto stage_of = [m = intervals.size()](std::size_t sweep, std::size_t point) {
    return sweep == 0 || point == 0 ? 0 : (sweep - 1) * m + point;
  };
  for (std::size_t sweep = 1; sweep <= table.sweeps; ++sweep) {
    for (std::size_t q = 0; q < intervals.size(); ++q) {
      const auto& [length, end, corrected_at, quadrature] = intervals[q];
      Stage<S> stage{.c = Row<S>(parts, end)};
      lowering::go_on_from(stage, stage_of(sweep, q), S(1));
      for (std::size_t part = 0; part < parts; ++part) {
        lowering::add_slope(stage, part, stage_of(sweep, corrected_at[part]), length);
        lowering::add_slope<S>(stage, part, stage_of(sweep - 1, corrected_at[part]), S(0) - length);
      }
      for (const auto& [part, point, weight] : quadrature)
        lowering::add_slope(stage, part, stage_of(sweep - 1, point), weight);
      scheme.stages.push_back(std::move(stage));
    }
  }
  scheme.solution = scheme.stages.size() - 1;
  if (table.embedded_sweep > 0) scheme.embedding = stage_of(table.embedded_sweep, intervals.size());
  return scheme;
}

/// IRKC's stages are RKC's in the explicit part. Its implicit part has the diagonal μ̃_1.
template <class S>
Scheme<S> lower(const Chebyshev<S>& table) {
  using lowering::add_slope;
  Scheme<S> scheme{{{"f", Role::whole}}};
  if (table.imex) scheme.parts = {{"E", Role::explicit_part}, {"I", Role::implicit_part}};
  const std::size_t parts = scheme.parts.size();
  const int s = table.stages > 0 ? table.stages : table.sample_stages;
  ChebyshevRecurrence<S> recurrence(s, table.damping, table.imex);
  const S first = recurrence.first();
  scheme.stages = {{.c = Row<S>(parts, S(0))}, {.c = Row<S>(parts, first)}};
  for (std::size_t q = 0; q < parts; ++q) add_slope(scheme.stages[1], q, q, first);
  scheme.solution = static_cast<std::size_t>(s);
  for (std::size_t j = 2; j <= scheme.solution; ++j) {
    const auto [mu, nu, mu_tilde, gamma_tilde, c] = recurrence.next();
    Stage<S> stage{.c = Row<S>(parts, c)};
    lowering::go_on_from(stage, j - 1, mu);
    lowering::go_on_from(stage, j - 2, nu);
    add_slope(stage, 0, j - 1, mu_tilde);
    add_slope(stage, 0, 0, gamma_tilde);
    if (table.imex) {
      add_slope<S>(stage, 1, 0, gamma_tilde - (S(1) - mu - nu) * first);
      add_slope<S>(stage, 1, j - 2, S(0) - nu * first);
      add_slope(stage, 1, j, first);
    }
    scheme.stages.push_back(std::move(stage));
  }
  return scheme;
}

}  // namespace stagecraft::detail
