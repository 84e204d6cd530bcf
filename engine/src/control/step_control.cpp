#include "stagecraft/engine/control/step_control.hpp"

#include <algorithm>
#include <utility>

namespace stagecraft::detail {

StepSizer::StepSizer(const StepControl& control, int order, int embedded_order)
    : control_(control) {
  const auto is_fraction = [](double x) { return x > 0 && x < 1; };
  require(control.safety > 0 && control.safety <= 1, "control.safety must lie in (0, 1].");
  require(control.bias > 0 && control.error_floor > 0 && control.cfl > 0,
          "control.bias, error_floor and cfl must be positive.");
  require(control.first_growth >= 1 && control.max_growth >= 1 && control.growth_after_failure >= 1,
          "control.first_growth, max_growth and growth_after_failure must be at least 1.");
  require(is_fraction(control.min_shrink) && is_fraction(control.repeated_shrink) &&
              is_fraction(control.failure_shrink) && is_fraction(control.constraint_safety),
          "control.min_shrink, repeated_shrink, failure_shrink and constraint_safety must lie in "
          "(0, 1).");
  require(control.stretch >= 1 && control.stretch <= 1.1, "control.stretch must lie in [1, 1.1].");
  history_.order = order;
  history_.embedded_order = embedded_order;
  // The difference of the two solutions has the lower of their orders.
  const int base = control.use_method_order ? order : std::min(order, embedded_order);
  history_.p = std::max(base + control.order_offset, 1);
}

void StepSizer::restart() {
  history_ = {.order = history_.order, .embedded_order = history_.embedded_order, .p = history_.p};
  next_ = 0;
}

const StepHistory& StepSizer::record(double t, double h, double error) {
  exact_ = error == 0;
  history_.t = t;
  history_.h[0] = h;
  history_.error[0] = std::max(control_.bias * error, control_.error_floor);
  return history_;
}

void StepSizer::accept(double proposal) {
  auto& [h, last_h, older_h] = history_.h;
  auto& [error, last_error, older_error] = history_.error;
  // A step cut well short by a stop time says little about the step that was planned.
  if (h < next_ / 2 && error < 0.5) return;

  const bool failed = error_failures_ + solver_failures_ + constraint_failures_ > 0;
  const double limit = failed                   ? control_.growth_after_failure
                       : history_.accepted == 0 ? control_.first_growth
                                                : control_.max_growth;
  // An exact step gives the controller nothing to go on, so it grows as fast as it may.
  double eta =
      exact_ ? limit : std::clamp(control_.safety * proposal / h, control_.min_shrink, limit);
  if (eta >= control_.keep_lower && eta <= control_.keep_upper) eta = 1;
  next_ = eta * h;
  older_h = std::exchange(last_h, h);
  older_error = std::exchange(last_error, error);
  ++history_.accepted;
}

bool StepSizer::reject_for_error(double proposal) {
  const double h = history_.h[0];
  const bool repeated = ++error_failures_ >= control_.repeated_failures;
  const double limit = repeated ? control_.repeated_shrink : std::min(control_.safety, 0.9);
  next_ = h * std::max(std::min(control_.safety * proposal / h, limit), control_.min_shrink);
  return error_failures_ < control_.max_error_failures;
}

bool StepSizer::reject_for_failure(double h) {
  next_ = h * control_.failure_shrink;
  return ++solver_failures_ < control_.max_solver_failures;
}

bool StepSizer::reject_for_constraint(double h, double fraction) {
  next_ = h * std::max(control_.constraint_safety * fraction, control_.min_shrink);
  return ++constraint_failures_ < control_.max_constraint_failures;
}

void StepSizer::archive(const Archive& archive) {
  archive.item("next", next_);
  archive.item("h", history_.h);
  archive.item("error", history_.error);
  archive.item("accepted", history_.accepted);
}

}  // namespace stagecraft::detail
