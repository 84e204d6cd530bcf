#include "program.hpp"

namespace stagecraft::cli {
namespace {

constexpr const char* short_sdirk = R"({"kind": "rk", "order": 2,
  "A": [[0.29289322], [0.70710678, 0.29289322]], "b": [0.70710678, 0.29289322]})";

}  // namespace

TEST_F(Program, RefinePrintsATableThatChecks) {
  write("sdirk.json", short_sdirk);
  const Outcome outcome = run({"refine", "sdirk.json", "--digits", "40"});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.out,
              testing::HasSubstr("0.2928932188134524755991556378951509607151"));  // 1 − 1/√2
  EXPECT_THAT(outcome.err, testing::HasSubstr("moved furthest, by 1.2e-09"));
  EXPECT_EQ(run({"refine", "sdirk.json", "--digits", "40", "-o", "long.json"}).out, "");
  EXPECT_EQ(read("long.json"), outcome.out);
  EXPECT_EQ(run({"check", "long.json", "--tolerance", "1e-40"}).status, 0);
  EXPECT_EQ(run({"refine", "sdirk.json", "--json"}).json()["table"]["kind"], "rk");
}

TEST_F(Program, RefineNeverOverwritesItsInput) {
  write("sdirk.json", short_sdirk);
  EXPECT_EQ(run({"refine", "sdirk.json", "-o", "./sdirk.json"}).status, 2);
  EXPECT_EQ(read("sdirk.json"), short_sdirk);
}

TEST_F(Program, RefineAnswersNoAndWritesNothingForAFalseClaim) {
  const Outcome outcome = run({"refine", "RK4", "--order", "5", "-o", "five.json", "--json"});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_EQ(outcome.json()["refined"], false);
  EXPECT_FALSE(exists("five.json"));
}

}  // namespace stagecraft::cli
