#include "program.hpp"

namespace stagecraft::cli {
namespace {

using testing::HasSubstr;

using Stability = Program;

TEST_F(Stability, GivesThePropertiesOfARungeKuttaTable) {
  const nlohmann::json rk4 = run({"stability", "RK4", "--json", "--at", "z=-1"}).json();
  EXPECT_NEAR(rk4["real_interval"], 2.7852935634, 1e-10);
  EXPECT_NEAR(rk4["imaginary_interval"], 2.8284271247, 1e-10);
  EXPECT_EQ(rk4["a_stable"], false);
  EXPECT_EQ(rk4["value"], nlohmann::json::array({0.375, 0.0}));
  const nlohmann::json euler = run({"stability", "Backward-Euler", "--json"}).json();
  EXPECT_EQ(euler["real_interval"], "inf");
  EXPECT_EQ(euler["l_stable"], true);
  EXPECT_EQ(euler["alpha_angle"], 90);
  EXPECT_THAT(run({"stability", "RK4"}).out,
              HasSubstr("R(z) = 1 + z + 1/2 z^2 + 1/6 z^3 + 1/24 z^4\n"));
}

TEST_F(Stability, EvaluatesAMultirateTableAndMeasuresItsJointRegions) {
  const nlohmann::json found = run({"stability", "IMEX-MRI-GARK3b", "--alpha", "10,45", "--beta",
                                    "20,45", "--at", "zF=-1+0.5i,zE=-0.3+0.2i,zI=-2-i", "--json"})
                                   .json();
  EXPECT_NEAR(found["value"][0], 0.0297744639428, 1e-13);
  EXPECT_NEAR(found["value"][1], -0.0410195186194, 1e-13);
  ASSERT_EQ(found["joint"].size(), 4);
  EXPECT_NEAR(found["joint"][0]["area"], 7.30, 0.07);
  EXPECT_EQ(found["joint"][3]["alpha"], 45);
  EXPECT_EQ(found["joint"][3]["beta"], 45);
  EXPECT_NEAR(found["joint"][3]["area"], 3.47, 0.035);
}

TEST_F(Stability, ABoundedSectorLeavesALargerRegion) {
  const auto area = [&](const char* radius) -> double {
    return run({"stability", "MIS-KW3", "--alpha", "80", "--fast-radius", radius, "--json"})
        .json()["joint"][0]["area"];
  };
  EXPECT_NEAR(area("inf"), 0.945, 0.01);
  EXPECT_GT(area("1"), 2);
}

TEST_F(Stability, ReadsComplexNumbersAsPeopleWriteThem) {
  const auto one_plus = [&](const std::string& z) {
    return run({"stability", "Forward-Euler", "--json", "--at", "z=" + z}).json()["value"];
  };
  EXPECT_EQ(one_plus("i"), nlohmann::json::array({1, 1}));
  EXPECT_EQ(one_plus("−1/2 - 2j"), nlohmann::json::array({0.5, -2}));
  EXPECT_EQ(one_plus("1e+2*i+1"), nlohmann::json::array({2, 100}));
}

TEST_F(Stability, DrawsEachKindOfFigure) {
  EXPECT_EQ(run({"stability", "RK4", "--plot", "order-star", "-o", "star.svg"}).status, 0);
  EXPECT_THAT(read("star.svg"), HasSubstr("order star"));
  EXPECT_EQ(run({"stability", "IMEX-MRI-GARK3a", "-o", "joint.pdf"}).status, 0);
  EXPECT_THAT(read("joint.pdf"), testing::StartsWith("%PDF"));
  EXPECT_THAT(read("joint.csv"), HasSubstr("α = 45°\",β = 60°"));
  EXPECT_EQ(run({"stability", "MRI-GARK-ESDIRK34a", "-o", "implicit.png"}).status, 0);
  EXPECT_THAT(read("implicit.gp"), HasSubstr("Re z^{I}"));
}

TEST_F(Stability, SparesTheTableThatHasTheFiguresName) {
  const std::string table = "0,0,0\n1,1,0\n,0.5,0.5\n";
  write("heun.csv", table);
  EXPECT_EQ(run({"stability", "heun.csv", "-o", "heun.svg"}).status, 0);
  EXPECT_EQ(read("heun.csv"), table);
  EXPECT_TRUE(exists("heun.svg.csv"));
}

TEST_F(Stability, RefusesBadInput) {
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
      {{"ARK2", "--beta", "120"}, "0 to 90"},
      {{"MIS-KW3", "--fast-radius", "-1"}, "radius"},
      {{"RK4", "--at", "z=1+"}, "cannot read"},
      {{"RK4", "--at", "-1"}, "cannot read"},
      {{"RK4", "--at", "z=1/0"}, "finite"},
      {{"RK4", "--at", "z=1,z=2"}, "twice"},
      {{"ARK2", "--at", "z=1"}, "zE, zI"},
      {{"RK4", "-o", "region.jpg"}, ".svg, .pdf or .png"},
      {{"RK4", "--plot", "joint", "-o", "a.svg"}, "no joint region"}};
  for (auto [arguments, message] : cases) {
    arguments.insert(arguments.begin(), "stability");
    const Outcome outcome = run(arguments);
    EXPECT_EQ(outcome.status, 2) << message;
    EXPECT_THAT(outcome.err, HasSubstr(message));
  }
}

}  // namespace
}  // namespace stagecraft::cli
