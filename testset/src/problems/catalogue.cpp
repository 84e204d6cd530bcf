#include <array>

#include "problems/builtin.hpp"
#include "stagecraft/tables/detail/text.hpp"
#include "stagecraft/tables/error.hpp"

namespace stagecraft::testset {
namespace {

constexpr std::array builtins{&kpr_problem, &order_check_problem};

const Builtin& find_builtin(const std::string& name) {
  std::vector<std::string> names;
  for (const Builtin* builtin : builtins) {
    if (detail::fold(builtin->name) == detail::fold(name)) return *builtin;
    names.emplace_back(builtin->name);
  }
  throw InputError(detail::quote(name) + " is not a built-in problem." +
                   detail::did_you_mean(name, names));
}

}  // namespace

template <class Real>
TestProblem<Real> load_problem(const std::string& name, const std::vector<std::string>& settings) {
  const Builtin& builtin = find_builtin(name);
  Parameters parameters(builtin.name, settings);
  TestProblem<Real> problem;
  if constexpr (std::same_as<Real, double>) {
    problem = builtin.in_double(parameters);
  } else {
    detail::require(builtin.in_quad != nullptr, name + " runs in double precision only.");
    problem = builtin.in_quad(parameters);
  }
  parameters.refuse_unknown();
  problem.name = builtin.name;
  if (parameters.changed()) problem.reference.reset();
  return problem;
}

template TestProblem<double> load_problem(const std::string&, const std::vector<std::string>&);
template TestProblem<Quad> load_problem(const std::string&, const std::vector<std::string>&);

}  // namespace stagecraft::testset
