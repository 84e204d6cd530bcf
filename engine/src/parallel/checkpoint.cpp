// A parallel checkpoint is one file for each rank, and a list that names them. The list is replaced
// last, so that a run which is cut off while it writes leaves the earlier checkpoint whole.
#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <random>

#include "stagecraft/engine/archive.hpp"
#include "stagecraft/tables/error.hpp"

namespace stagecraft::detail {
namespace {

std::string checkpoint_part(const std::string& path, const std::string& stamp, int rank) {
  return fmt::format("{}.{}.{}", path, stamp, rank);
}

struct CheckpointList {
  std::string stamp;
  int ranks = 0;  ///< 0 if the records are no list.
};

CheckpointList as_checkpoint_list(Records records) {
  const auto is_number = [](const std::string& text) {
    return !text.empty() && text.size() < 10 &&
           std::ranges::all_of(text, [](char c) { return c >= '0' && c <= '9'; });
  };
  if (!is_number(records["stamp"]) || !is_number(records["ranks"])) return {};
  return {records["stamp"], std::stoi(records["ranks"])};
}

CheckpointList earlier_checkpoint(const std::string& path) {
  try {
    return as_checkpoint_list(read_checkpoint(path));
  } catch (const InputError&) {
    return {};
  }
}

}  // namespace

void write_checkpoint(const std::string& path, const Records& records, const Communicator& ranks) {
  const bool first = ranks.rank() == 0;
  const CheckpointList old = first ? earlier_checkpoint(path) : CheckpointList{};
  std::string stamp = old.stamp;
  while (stamp == old.stamp) stamp = fmt::format("{:09}", std::random_device()() % 1'000'000'000);
  stamp = ranks.broadcast(stamp);
  std::error_code ignored;
  if (ranks.size() == 1) {
    write_checkpoint(path, records);
  } else {
    const std::string part = checkpoint_part(path, stamp, ranks.rank());
    try {
      ranks.together([&] { write_checkpoint(part, records); });
      ranks.together([&] {
        if (first)
          write_checkpoint(path, {{"ranks", std::to_string(ranks.size())}, {"stamp", stamp}});
      });
    } catch (const InputError&) {
      std::filesystem::remove(part, ignored);
      throw;
    }
  }
  for (int rank = 0; rank < old.ranks; ++rank)
    std::filesystem::remove(checkpoint_part(path, old.stamp, rank), ignored);
}

Records read_checkpoint(const std::string& path, const Communicator& ranks) {
  Records records;
  ranks.together([&] {
    if (ranks.rank() == 0) records = read_checkpoint(path);
  });
  const CheckpointList list = as_checkpoint_list(records);
  const auto writers = static_cast<int>(ranks.max(std::max(list.ranks, 1)));
  require(writers == ranks.size(),
          fmt::format("{}: the checkpoint is from a run on {} rank{}, and this one has {}. Load it "
                      "on as many.",
                      path, writers, writers == 1 ? "" : "s", ranks.size()));
  if (writers == 1) return records;
  const std::string stamp = ranks.broadcast(list.stamp);
  ranks.together([&] { records = read_checkpoint(checkpoint_part(path, stamp, ranks.rank())); });
  return records;
}

}  // namespace stagecraft::detail
