// The stability function: the factor R by which one step multiplies y on y' = Σ λ^q y, z^q = H λ^q.
#pragma once

#include <complex>
#include <map>
#include <string>
#include <vector>

#include "stagecraft/tables/table.hpp"

namespace stagecraft::stability {

/// R at a point such as {{"zF", -1}, {"zE", -0.3}}; a variable that is left out is zero. A table of
/// one part has the variable "z". A table that lacks zE, zI or zF adds it to the part that would
/// take it in a run. At a pole, the value is infinite.
std::complex<double> value(const tables::Table& table,
                           const std::map<std::string, std::complex<double>>& at);

/// The variables in which R is rational: all but zF of a multirate table.
std::vector<std::string> rational_variables(const tables::Table& table);

/// R as a function of one variable, with the others at zero.
struct Selection {
  std::string variable{};  ///< By default, the first of rational_variables.
  bool embedding = false;  ///< The embedding in place of the solution.
};

/// What the table's rounding can explain counts as zero in all but the exact coefficients.
struct Properties {
  std::string variable;
  std::vector<double> numerator{};  ///< From the constant term up.
  std::vector<double> denominator{};
  /// Of the table as written, in lowest terms, such as "1/4 - sqrt(3)/6". Empty unless the entries
  /// are rationals and square roots of a moderate size.
  std::vector<std::string> exact_numerator{};
  std::vector<std::string> exact_denominator{};
  bool rounded = false;           ///< Whether the entries were read as approximations.
  double real_interval = 0;       ///< |R| ≤ 1 on [−real_interval, 0]. It may be infinite.
  double imaginary_interval = 0;  ///< |R(iy)| ≤ 1 for |y| ≤ imaginary_interval.
  double at_infinity = 0;         ///< The limit of |R|.
  double alpha_angle = 0;         ///< The largest α of A(α)-stability, in degrees; 0 if none.
  bool a_stable = false;
  bool l_stable = false;
  bool algebraically_stable = false;
};

Properties properties(const tables::Table& table, const Selection& selection = {});

bool has_embedding(const tables::Table& table);

}  // namespace stagecraft::stability
