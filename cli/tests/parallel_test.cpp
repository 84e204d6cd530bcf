#include "program.hpp"

namespace stagecraft::cli {
namespace {

using testing::HasSubstr;

TEST_F(Program, GridProblemsRefuseBadInput) {
  const auto error_of = [&](std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), "run");
    const Outcome outcome = run(arguments);
    EXPECT_EQ(outcome.status, 2);
    return outcome.err;
  };
  EXPECT_THAT(error_of({"euler-primordial", "--set", "n=9000"}), HasSubstr("GB"));
  EXPECT_THAT(error_of({"heat-2d", "--vtk", "u.png"}), HasSubstr(".pvti"));
  EXPECT_THAT(error_of({"kpr", "--vtk", "u.vti"}), HasSubstr("grid"));
  EXPECT_THAT(error_of({"heat-2d", "--mgrit"}), HasSubstr("--step"));
  EXPECT_THAT(error_of({"heat-2d", "--levels", "2"}), HasSubstr("--mgrit"));
  EXPECT_THAT(error_of({"euler-primordial", "--method", "Gauss2", "--step", "0.1"}),
              HasSubstr("whole Jacobian"));
}

#ifdef STAGECRAFT_LAUNCHER

std::size_t occurrences(const std::string& text, const std::string& part) {
  std::size_t count = 0;
  for (std::size_t at = 0; (at = text.find(part, at)) != std::string::npos; ++at) ++count;
  return count;
}

TEST_F(Program, OnlyRankZeroSpeaksAndWrites) {
  const Outcome outcome = run_on(3, {"run", "heat-2d", "--set", "n=6", "--tf", "0.01", "--json",
                                     "--samples", "2", "--vtk", "u.pvti", "--trajectory", "u.csv"});
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_EQ(outcome.json()["ranks"], 3);
  EXPECT_EQ(outcome.json()["y"].size(), 36);
  EXPECT_EQ(occurrences(read("u.csv"), ","), 4 * 36);
  EXPECT_EQ(occurrences(read("u_0002.pvti"), "<Piece"), 3);
  EXPECT_TRUE(exists("u_0000-2.vti"));
  EXPECT_EQ(run_on(2, {"check", "RK4", "--json"}).json()["order"], 4);
  EXPECT_EQ(run_on(2, {"run", "kpr", "--json"}).json()["y"],
            run({"run", "kpr", "--json"}).json()["y"]);
}

TEST_F(Program, RanksShareSpaceAndTime) {
  const std::vector<std::string> heat{"run",  "heat-2d", "--set", "n=4",   "--step",
                                      "0.01", "--tf",    "0.16",  "--json"};
  std::vector<std::string> both = heat;
  both.insert(both.end(), {"--mgrit", "--time-ranks", "2"});
  EXPECT_NEAR(run_on(4, both).json()["y_norm"].get<double>(),
              run(heat).json()["y_norm"].get<double>(), 1e-10);
}

TEST_F(Program, AnErrorOnAllRanksIsToldOnce) {
  const Outcome bad = run_on(3, {"run", "heat-2d", "--set", "m=1"});
  EXPECT_EQ(bad.status, 2);
  EXPECT_EQ(occurrences(bad.err, "stagecraft: "), 1);
  const Outcome failed =
      run_on(2, {"run", "heat-2d", "--method", "RK4", "--step", "0.01", "--json"});
  EXPECT_EQ(failed.status, 1);
  EXPECT_EQ(failed.json()["status"], "not_finite");
}

#endif

}  // namespace
}  // namespace stagecraft::cli
