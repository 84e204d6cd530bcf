// Which stepper runs a method.
#pragma once

#include <cstdint>
#include <string>

#include "stagecraft/tables/method.hpp"

namespace stagecraft::detail {

enum class Family : std::uint8_t {
  explicit_rk,
  diagonally_implicit,
  fully_implicit,
  additive,
  multirate,
  explicit_stages,  ///< Explicit, but no Butcher table: deferred corrections and extMIS.
  rosenbrock,
  splitting,
  rkc,
  irkc
};

Family family_of(const tables::Method& method);

/// Whether its stepper can choose steps.
bool has_estimate(const tables::Method& method);

/// Whether its stepper needs inner solvers.
bool has_inner_solves(const tables::Method& method);

/// Why no stepper can run the method, or nothing if one can.
std::string why_not_runnable(const tables::Method& method);

/// Throws InputError, naming the right stepper, unless the method is runnable and of these
/// families.
void require_family(const tables::Method& method, std::initializer_list<Family> families);

inline tables::Method checked(tables::Method method, std::initializer_list<Family> families) {
  require_family(method, families);
  return method;
}

}  // namespace stagecraft::detail
