#include "stagecraft/engine/control/controllers.hpp"

#include <algorithm>
#include <cmath>

namespace stagecraft {

double PidController::operator()(const StepHistory& history) const {
  const auto& error = history.error;
  double exponent = -k1 * std::log(error[0]);
  if (k2 != 0) exponent += k2 * std::log(error[1]);
  if (k3 != 0) exponent -= k3 * std::log(error[2]);
  return history.h[0] * std::exp(exponent / history.p);
}

double PiController::operator()(const StepHistory& history) const {
  return PidController{k1, k2, 0}(history);
}

double IController::operator()(const StepHistory& history) const {
  return PidController{k1, 0, 0}(history);
}

double ExplicitGustafsson::operator()(const StepHistory& history) const {
  return history.accepted == 0 ? IController{}(history) : PiController{k1 + k2, k2}(history);
}

double ImplicitGustafsson::operator()(const StepHistory& history) const {
  const double trend = history.accepted == 0 ? 1 : history.h[0] / history.h[1];
  return trend * ExplicitGustafsson{k1, k2}(history);
}

double ImexGustafsson::operator()(const StepHistory& history) const {
  return std::min(ExplicitGustafsson{k1, k2}(history), ImplicitGustafsson{k3, k3}(history));
}

}  // namespace stagecraft
