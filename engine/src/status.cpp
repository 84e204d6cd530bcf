#include "stagecraft/engine/status.hpp"

#include <fmt/core.h>

#include <array>

#include "stagecraft/tables/error.hpp"

namespace stagecraft {
namespace {

struct Explanation {
  std::string_view name;
  std::string_view what{};
  std::string_view advice{};
};

const Explanation& explain(Status status) {
  static constexpr std::array<Explanation, 16> explanations{{
      {"success"},
      {"stop_time"},
      {"event"},
      {"too_many_steps", "the limit on steps was reached",
       "If the problem is stiff, use an implicit method; otherwise raise max_steps."},
      {"step_too_small", "the step fell below the time resolution of the floating-point type",
       "Look for a singularity there, or shift and rescale time."},
      {"bad_tolerance", "the tolerance cannot be met in this precision", "Raise rtol or atol."},
      {"error_test_failure", "the error test kept failing",
       "Look for a discontinuity and set a stop time on it, lower min_step, or loosen the "
       "tolerances."},
      {"convergence_failure", "the nonlinear solver did not converge",
       "Check the Jacobian, or try the trivial predictor."},
      {"linear_solver_failure", "the linear solver failed",
       "Check the Jacobian, the mass matrix and the preconditioner."},
      {"constraint_failure", "no step keeps the constraints",
       "Check that the exact solution keeps them, or tighten atol."},
      {"not_finite", "a value became infinite or NaN",
       "Check that the right-hand side is defined there and that the method is stable."},
      {"rhs_failure", "the right-hand side failed", "Check where it is defined."},
      {"callback_failure", "a callback failed",
       "Check the hooks, the predictor and the step callbacks."},
      {"event_failure", "an event could not be located", "Check the event functions."},
      {"inner_failure", "the inner solver failed", "Check the inner solver and its options."},
      {"too_many_stages", "stability needs more stages than the limit allows",
       "Check the spectral radius, or raise max_stages."},
  }};
  return explanations.at(static_cast<std::size_t>(status));
}

}  // namespace

std::string_view to_string(Status status) { return explain(status).name; }

Result detail::failure(Fault fault, double t, double h, bool adaptive, std::string_view note) {
  const Explanation& explanation = explain(fault.status);
  const bool has_cause = fault.cause != Status::success;
  std::string message = fmt::format("At t = {}", t);
  if (h != 0) message += fmt::format(", with a step of {:.3g}", h);
  message += fmt::format(", {}", explanation.what);
  if (has_cause) message += fmt::format(": {}", explain(fault.cause).what);
  if (!note.empty()) message += fmt::format(": {}", note);
  if (fault.code != 0 && !fault.recoverable)
    message += fmt::format(" (the callback replied {})", fault.code);
  message += ". ";
  if (!adaptive && fault.recoverable) message += "Try a shorter step, or adaptive steps. ";
  message += (has_cause ? explain(fault.cause) : explanation).advice;
  return {fault.status, fault.code, message};
}

void detail::require(bool condition, std::string_view message) {
  if (!condition) throw InputError(std::string(message));
}

std::string detail::shortest_text(double x) { return fmt::format("{}", x); }

}  // namespace stagecraft
