#pragma once

#include <unistd.h>

#include <filesystem>

#include "stagecraft/engine/parallel/communicator.hpp"

/// A folder that all ranks share, and that goes with the test.
class ScratchFolder {
 public:
  ScratchFolder() {
    if (world_.rank() == 0) {
      path_ = std::filesystem::temp_directory_path() / ("stagecraft-" + std::to_string(getpid()));
      std::filesystem::create_directory(path_);
    }
    path_ = world_.broadcast(path_.string());
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    world_.sum(0.0);
    std::error_code ignored;
    if (world_.rank() == 0) std::filesystem::remove_all(path_, ignored);
  }

  std::string operator/(const std::string& name) const { return (path_ / name).string(); }

 private:
  stagecraft::Communicator world_ = stagecraft::Communicator::world();
  std::filesystem::path path_;
};
