#include "program.hpp"

namespace stagecraft::cli {

TEST_F(Program, ListGivesNamesKindsAndOrders) {
  const nlohmann::json list = run({"list", "--json"}).json();
  const auto rk4 = std::find_if(list.begin(), list.end(),
                                [](const auto& table) { return table["name"] == "RK4"; });
  ASSERT_NE(rk4, list.end());
  EXPECT_EQ((*rk4)["kind"], "rk");
  EXPECT_EQ((*rk4)["order"], 4);
  EXPECT_TRUE(rk4->at("embedded_order").is_null());
  const std::string text = run({"list", "--kind", "merk"}).out;
  EXPECT_THAT(
      text, testing::AllOf(testing::HasSubstr("MERK43"), testing::Not(testing::HasSubstr("RK4 "))));
}

TEST_F(Program, ConvertTakesAPastedTableauToAFile) {
  write("pasted.txt", "0 |\na | a\n  | 1 - 1/(2*a)   1/(2*a)\n");
  ASSERT_EQ(run({"convert", "pasted.txt", "--set", "a=2/3", "-o", "ralston.m"}).status, 0);
  EXPECT_THAT(read("ralston.m"), testing::HasSubstr("a = 2/3;"));
  EXPECT_EQ(run({"check", "ralston.m", "--json"}).json()["order"], 2);
  EXPECT_EQ(run({"convert", "ralston.m"}).json()["A"][1][0], "a");
}

TEST_F(Program, ConvertNeverLosesAFile) {
  write("good.txt", "0 |\n| 1\n");
  write("bad.json", R"({"kind": "rk", "A": [[0]], "b": ["1/0"]})");
  EXPECT_EQ(run({"convert", "good.txt", "-o", "./good.txt"}).status, 2);
  const Outcome outcome = run({"convert", "bad.json", "-o", "good.txt"});
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, testing::HasSubstr("bad.json:1: b[1]"));
  EXPECT_EQ(read("good.txt"), "0 |\n| 1\n");
}

TEST_F(Program, ConvertGivesArkodeTheProvedOrder) {
  write("euler.json", R"({"kind": "rk", "order": 2, "A": [[0]], "b": [1]})");
  const Outcome outcome = run({"convert", "euler.json", "--to", "sundials"});
  EXPECT_THAT(outcome.out, testing::HasSubstr("B->q = 1;"));
  EXPECT_THAT(outcome.err, testing::HasSubstr("warning"));
}

TEST_F(Program, ExportedCGivesOurResultInArkode) {
  const auto shell = [&](const std::string& command) {
    return std::system(("cd '" + folder().string() + "' && (" + command + ") >log 2>&1").c_str()) ==
           0;
  };
  if (!shell("echo '#include <arkode/arkode.h>' | cc -fsyntax-only -x c -")) {
    GTEST_SKIP() << "SUNDIALS is not installed";
  }
  const bool has_core =
      shell("echo '#include <sundials/sundials_core.h>' | cc -fsyntax-only -x c -");
  const std::string build = "cc -std=c99 -I. '" STAGECRAFT_ARKODE_DRIVER "' -lsundials_arkode -lm" +
                            std::string(has_core ? " -lsundials_core -D" : " -D");
  const std::vector<std::pair<std::string, std::string>> cases{
      {"Dormand-Prince", "ERK"}, {"TRBDF2", "DIRK"},         {"ARS443", "ARK"},
      {"ARK436L2SA", "ARK"},     {"MRI-GARK-ERK45a", "MRI"}, {"MRI-GARK-ESDIRK34a", "MRI"},
      {"IMEX-MRI-GARK3b", "MRI"}};
  for (const auto& [name, stepper] : cases) {
    nlohmann::json table = run({"convert", name}).json();
    table["name"] = "t";
    table["source"] = "*/ ends no comment ?\?/";
    write("t.json", table.dump());
    ASSERT_EQ(run({"convert", "t.json", "-o", "table.c"}).status, 0);
    ASSERT_TRUE(shell(build + stepper) && shell("./a.out")) << read("log");
    const nlohmann::json theirs = nlohmann::json::parse(read("log"));
    const nlohmann::json ours =
        run({"run", "order-check", "--method", name, "--step", "0.1", "--rtol", "1e-13", "--json"})
            .json()["y"];
    for (std::size_t i = 0; i < 2; ++i)
      EXPECT_NEAR(ours[i].get<double>(), theirs[i].get<double>(), 1e-10) << name;
  }
}

}  // namespace stagecraft::cli
