// Every rank runs every test. Only rank 0 lists them, and the others print their failures alone.
#include <gtest/gtest.h>

#include "stagecraft/engine/parallel/communicator.hpp"

int main(int argc, char** argv) {
  const stagecraft::Communicator world = stagecraft::Communicator::world();
  if (world.rank() > 0) GTEST_FLAG_SET(brief, true);
  testing::InitGoogleTest(&argc, argv);
  return static_cast<int>(world.max(RUN_ALL_TESTS()));
}
