#include <gtest/gtest.h>

#include <random>

#include "stagecraft/engine/cells.hpp"

namespace stagecraft {
namespace {

/// The error in units of the last place, against the C library's long double.
double ulps(double value, long double exact) {
  const double rounded = std::abs(static_cast<double>(exact));
  return static_cast<double>(std::abs(value - exact) /
                             (std::nextafter(rounded, HUGE_VAL) - rounded));
}

Batch random_batch(std::mt19937_64& random, double low, double high) {
  Batch x;
  for (std::size_t lane = 0; lane < Batch::lanes; ++lane)
    x.set(lane, std::uniform_real_distribution(low, high)(random));
  return x;
}

TEST(Batch, FunctionsAreRightToTheLastPlaces) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 3000; ++trial) {
    const double range = std::array{1e-3, 1.0, 30.0, 709.0}[static_cast<std::size_t>(trial % 4)];
    const Batch x = random_batch(random, -1.05 * range, range);
    const Batch positive = exp(x) * random_batch(random, 1, 1 + 1e-9);
    const Batch y = random_batch(random, -1, 1) * std::min(20.0, 650 / range);
    const Batch exps = exp(x), logs = log(positive), powers = pow(positive, y);
    for (std::size_t k = 0; k < Batch::lanes; ++k) {
      const long double base = positive[k];
      ASSERT_LE(ulps(exps[k], std::exp(static_cast<long double>(x[k]))), 2) << x[k];
      ASSERT_LE(ulps(logs[k], std::log(base)), 2) << base;
      ASSERT_LE(ulps(powers[k], std::pow(base, y[k])), 2 + std::abs(y[k])) << base << "^" << y[k];
      ASSERT_EQ(sqrt(positive)[k], std::sqrt(positive[k]));
    }
  }
}

TEST(Batch, SpecialValuesAreThoseOfADouble) {
  const auto agree = [](double a, double b) {
    return a == b || (std::isnan(a) && std::isnan(b)) || std::abs(a / b - 1) < 1e-12;
  };
  const double specials[] = {0,      -0.0,  1,      -1,       2,         -3,           0.5,   710,
                             -746.5, 1e300, -1e300, HUGE_VAL, -HUGE_VAL, std::nan(""), 5e-324};
  for (const double x : specials) {
    EXPECT_PRED2(agree, exp(Batch(x))[3], std::exp(x)) << x;
    EXPECT_PRED2(agree, log(Batch(x))[3], std::log(x)) << x;
    EXPECT_PRED2(agree, abs(Batch(x))[3], std::abs(x)) << x;
    for (const double y : specials) {
      EXPECT_PRED2(agree, pow(Batch(x), y)[3], std::pow(x, y)) << x << "^" << y;
      EXPECT_PRED2(agree, min(Batch(x), y)[3], min(x, y));
      EXPECT_PRED2(agree, max(Batch(x), y)[3], max(x, y));
      EXPECT_EQ(any(Batch(x) <= y || !(Batch(x) != y)), x <= y);
    }
  }
}

TEST(BatchLu, EachLanePivotsForItselfAndASingularOneHarmsNoOther) {
  std::mt19937_64 random(2);
  for (std::size_t n = 1; n <= 13; ++n) {
    std::vector<Batch> a(n * n), x(n), b(n, 0.0), pivots(n);
    for (Batch& entry : a) entry = random_batch(random, -1, 1);
    for (Batch& entry : x) entry = random_batch(random, -1, 1);
    for (std::size_t i = 0; i < n; ++i) {
      if (n > 1) a[i * n + i].set(i % 3, 0);
      a[i * n + n / 2].set(5, 0);
      for (std::size_t j = 0; j < n; ++j) b[i] += a[i * n + j] * x[j];
    }
    const Batch singular = select(detail::lu_factor(n, a.data(), pivots.data()), 1, 0);
    detail::lu_solve(n, a.data(), pivots.data(), b.data());
    for (std::size_t lane = 0; lane < Batch::lanes; ++lane) {
      EXPECT_EQ(singular[lane], lane == 5 ? 1 : 0);
      for (std::size_t i = 0; i < n && lane != 5; ++i) EXPECT_NEAR(b[i][lane], x[i][lane], 1e-10);
    }
  }
}

/// u' = t + index · u v, with v passive.
struct ProductCell {
  std::size_t size = 2;
  static constexpr int passive = 1;

  template <class T>
  void operator()(const CellPoint<T>& at, const T* y, T* f) const {
    f[0] = at.t + at.index * y[0] * y[1];
  }
};

TEST(CellRhs, FindsEachCellInBothLayouts) {
  for (const CellLayout layout : {CellLayout::by_cell, CellLayout::by_field}) {
    for (const std::size_t count : {0U, 1U, 8U, 19U}) {
      Vector y(2 * count), f(2 * count, -1);
      std::iota(y.begin(), y.end(), 1);
      ASSERT_EQ(cell_rhs(ProductCell{}, layout)(0.5, y, f), Reply::ok);
      for (std::size_t c = 0; c < count; ++c) {
        const std::size_t u = layout == CellLayout::by_cell ? 2 * c : c;
        const std::size_t v = u + (layout == CellLayout::by_cell ? 1 : count);
        EXPECT_EQ(f[u], 0.5 + static_cast<double>(c) * y[u] * y[v]);
        EXPECT_EQ(f[v], 0);
      }
    }
  }
  Vector odd(3);
  EXPECT_THROW(cell_rhs(ProductCell{})(0, odd, odd), InputError);
}

TEST(CellJacobian, DifferencesFindTheDerivative) {
  const CellPoint<Batch> at{0.5, 3};
  Batch y[] = {-2, 5}, f[2], work[2], jacobian;
  const Batch weight = 1e6;
  ProductCell{}(at, y, f);
  detail::cell_jacobian(ProductCell{}, at, y, f, &weight, Batch(0.1), &jacobian, work);
  EXPECT_NEAR(jacobian[7], 15, 1e-8);
  EXPECT_EQ(y[0][7], -2);
}

}  // namespace
}  // namespace stagecraft
