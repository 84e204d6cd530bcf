#pragma once

#include <boost/multiprecision/gmp.hpp>
#include <boost/multiprecision/mpfr.hpp>
#include <mutex>

namespace stagecraft::detail {

template <class Backend>
using Multiprecision = boost::multiprecision::number<Backend, boost::multiprecision::et_off>;

using Integer = Multiprecision<boost::multiprecision::gmp_int>;
using Rational = Multiprecision<boost::multiprecision::gmp_rational>;
using BigFloat = Multiprecision<boost::multiprecision::mpfr_float_backend<0>>;

/// While it lives, new BigFloats have this many decimal digits. A copy keeps the precision of its
/// source, and a result takes the larger precision of its operands.
///
/// Boost keeps one precision for the whole process, so a guard also holds a lock: guards nest
/// within a thread, and those of different threads take turns. Never wait under a guard for a
/// thread that takes one, as loading or rounding a table does.
class Precision {
 public:
  explicit Precision(int digits);
  Precision(const Precision&) = delete;
  Precision& operator=(const Precision&) = delete;
  ~Precision();

 private:
  std::lock_guard<std::recursive_mutex> lock_;
  unsigned previous_;
};

}  // namespace stagecraft::detail
