#include <fmt/format.h>

#include <array>
#include <filesystem>

#include "files/problem_file.hpp"
#include "problems/builtin.hpp"
#include "problems/reacting.hpp"
#include "stagecraft/tables/detail/files.hpp"
#include "stagecraft/tables/detail/text.hpp"
#include "stagecraft/testset/run.hpp"

namespace stagecraft::testset {
namespace {

struct Builtin {
  const char* name;
  ProblemMaker* in_double;
  TestProblem<Quad> (*in_quad)(Parameters&) = nullptr;
};

constexpr auto builtins = std::to_array<Builtin>({
    {"kpr", kpr_problem<double>, kpr_problem<Quad>},
    {"order-check", order_check_problem<double>, order_check_problem<Quad>},
    {"prothero-robinson", prothero_robinson_problem<double>, prothero_robinson_problem<Quad>},
    {"kpr-two-scale", two_scale_kpr_problem},
    {"kpr-nested", nested_kpr_problem},
    {"bidirectional", bidirectional_problem<double>, bidirectional_problem<Quad>},
    {"brusselator-adr", brusselator_adr_problem},
    {"brusselator-pde", brusselator_pde_problem},
    {"brusselator-ode", brusselator_ode_problem},
    {"irkc-1", irkc_1_problem},
    {"irkc-2", irkc_2_problem},
    {"heat-2d", heat_2d_problem},
    {"euler-primordial", euler_primordial_problem},
    {"ignition", reacting::ignition_problem},
    {"flame", reacting::flame_problem},
    {"reacting-adr", reacting::pocket_problem},
    {"reacting-adr-amr", reacting::multilevel_pocket_problem},
    {"hires", hires_problem},
    {"pollution", pollution_problem},
    {"ringmod", ringmod_problem},
    {"medakzo", medakzo_problem},
    {"pleiades", pleiades_problem},
    {"beam", beam_problem},
    {"vdpol", vdpol_problem},
    {"orego", orego_problem},
    {"rober", rober_problem},
    {"e5", e5_problem},
    {"emep", emep_problem},
    {"chemakzo", chemakzo_problem},
    {"transamp", transamp_problem},
});

const Builtin& find_builtin(const std::string& name) {
  for (const Builtin& builtin : builtins) {
    if (detail::fold(builtin.name) == detail::fold(name)) return builtin;
  }
  throw InputError(fmt::format(
      "{} is neither a file nor a built-in problem.{} The problems are {}.", detail::quote(name),
      detail::did_you_mean(name, problem_names()), fmt::join(problem_names(), ", ")));
}

}  // namespace

template <class Real>
TestProblem<Real> load_builtin(const std::string& name, const std::vector<std::string>& settings,
                               const Communicator& ranks) {
  const Builtin& builtin = find_builtin(name);
  Parameters parameters(builtin.name, settings);
  parameters.spread_over(ranks);
  TestProblem<Real> problem;
  if constexpr (std::same_as<Real, double>) {
    problem = builtin.in_double(parameters);
  } else {
    detail::require(builtin.in_quad != nullptr,
                    fmt::format("{} runs in double precision only.", builtin.name));
    problem = builtin.in_quad(parameters);
  }
  problem.name = builtin.name;
  if (parameters.changed()) problem.reference.reset();
  parameters.refuse_unknown();
  return problem;
}

std::vector<std::string> problem_names() {
  std::vector<std::string> names(builtins.size());
  std::ranges::transform(builtins, names.begin(), &Builtin::name);
  return names;
}

template <class Real>
TestProblem<Real> load_problem(const std::string& name, const std::vector<std::string>& settings,
                               const Communicator& ranks) {
  std::error_code ignored;
  if (!std::filesystem::exists(name, ignored) || std::filesystem::is_directory(name, ignored))
    return load_builtin<Real>(name, settings, ranks);
  Parameters parameters(name, settings);
  TestProblem<Real> problem = parse_problem<Real>(detail::read_text_file(name), name, parameters);
  parameters.refuse_unknown();
  return problem;
}

template TestProblem<double> load_builtin(const std::string&, const std::vector<std::string>&,
                                          const Communicator&);
template TestProblem<double> load_problem(const std::string&, const std::vector<std::string>&,
                                          const Communicator&);
template TestProblem<Quad> load_problem(const std::string&, const std::vector<std::string>&,
                                        const Communicator&);

}  // namespace stagecraft::testset
