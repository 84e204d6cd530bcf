#include <cstdlib>

#include "program.hpp"

namespace stagecraft::cli {
namespace {

TEST_F(Program, AMissingDeviceOrABadThreadCountIsBadInput) {
  setenv("CUDA_VISIBLE_DEVICES", "", 1);
  const Outcome missing = run({"run", "heat-2d", "--device", "cuda", "--json"});
  EXPECT_EQ(missing.status, 2);
  EXPECT_EQ(missing.out, "");
  EXPECT_THAT(missing.err, testing::HasSubstr("CUDA"));
  EXPECT_EQ(run({"run", "kpr", "--device", "tpu"}).status, 2);
  EXPECT_EQ(run({"run", "kpr", "--threads", "0"}).status, 2);
  EXPECT_EQ(run({"run", "kpr", "--device", "cpu", "--threads", "1"}).status, 0);
}

}  // namespace
}  // namespace stagecraft::cli
