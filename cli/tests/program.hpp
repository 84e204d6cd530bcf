// Runs the built program as a user would.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <filesystem>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

namespace stagecraft::cli {

struct Outcome {
  int status = -1;
  std::string out;
  std::string err;

  nlohmann::json json() const { return nlohmann::json::parse(out); }
};

/// Each test works in a folder of its own, which is the program's working directory.
class Program : public testing::Test {
 protected:
  Program();
  ~Program() override;

  Outcome run(std::vector<std::string> arguments) const;
  /// Through MPI's launcher, in a build that has one.
  Outcome run_on(int ranks, std::vector<std::string> arguments) const;
  void write(const std::string& name, const std::string& contents) const;
  std::string read(const std::string& name) const;
  bool exists(const std::string& name) const;
  const std::filesystem::path& folder() const { return folder_; }

 private:
  Outcome spawn(std::vector<std::string> arguments) const;

  std::filesystem::path folder_;
};

}  // namespace stagecraft::cli
