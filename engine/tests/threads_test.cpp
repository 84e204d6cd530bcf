#include <gtest/gtest.h>

#include <random>

#include "stagecraft/engine/vector/vector.hpp"
#include "stagecraft/tables/error.hpp"

namespace stagecraft {
namespace {

TEST(Threads, ReductionsAreRightAndHaveTheSameBitsForAnyNumber) {
  if (!detail::has_openmp()) GTEST_SKIP() << "This build has no OpenMP.";
  for (const std::size_t n : {16384U, 50'021U, 2'200'003U}) {
    std::mt19937_64 random(n);
    Vector x(n);
    long double squares = 0;
    for (double& entry : x) {
      entry = static_cast<double>(random() >> 11U) * 0x1p-53;
      squares += static_cast<long double>(entry) * entry / n;
    }
    const auto results = [&](int threads) {
      x.set_threads(threads);
      Vector y = x.clone();
      EXPECT_EQ(y.threads(), threads);
      const Weights<Vector> weights{.y = &x};
      const Term<Vector> terms[] = {{0.3, &x}, {1.7, &x}};
      const double fused = y.combine_and_norm(terms, terms, weights);
      return std::array{fused, detail::norm_of(y, weights), detail::dot(x, y, weights)};
    };
    const auto serial = results(1);
    EXPECT_NEAR(serial[0], 2 * std::sqrt(static_cast<double>(squares)), 1e-14);
    EXPECT_NEAR(serial[1], serial[0], 1e-14);
    EXPECT_NEAR(serial[2], 2 * static_cast<double>(squares), 1e-14);
    for (const int threads : {2, 7}) EXPECT_EQ(results(threads), serial);
  }
}

TEST(Threads, BadCountsAreRefusedAndExceptionsComeBack) {
  for (const int threads : {0, -1, 100'000})
    EXPECT_THROW(Vector().set_threads(threads), InputError);
  EXPECT_THROW(detail::on_threads(2, [](detail::Share) { throw InputError("no"); }), InputError);
}

}  // namespace
}  // namespace stagecraft
