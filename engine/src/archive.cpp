#include "stagecraft/engine/archive.hpp"

#include <fmt/core.h>

#include <bit>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "stagecraft/tables/detail/files.hpp"
#include "stagecraft/tables/error.hpp"

namespace stagecraft {
namespace {

static_assert(std::endian::native == std::endian::little, "Checkpoints are little-endian.");

constexpr std::string_view checkpoint_magic = "stagecraft checkpoint\n";
constexpr std::uint64_t checkpoint_format = 1;

/// FNV-1a (Fowler, Noll & Vo), 64 bits.
std::uint64_t checksum(std::string_view bytes) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const char byte : bytes) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
  return hash;
}

void append_number(std::string& bytes, std::uint64_t number) {
  const auto spelled = std::bit_cast<std::array<char, sizeof(number)>>(number);
  bytes.append(spelled.data(), spelled.size());
}

/// Reads a checkpoint's bytes from the front.
struct CheckpointCursor {
  const std::string& path;
  std::string_view rest;

  [[noreturn]] void damaged() const {
    throw InputError(path + ": the checkpoint is damaged or cut short. Use an earlier one.");
  }
  std::string_view take(std::uint64_t count) {
    if (count > rest.size()) damaged();
    const std::string_view taken = rest.substr(0, count);
    rest.remove_prefix(count);
    return taken;
  }
  std::uint64_t number() {
    std::uint64_t value = 0;
    std::memcpy(&value, take(sizeof(value)).data(), sizeof(value));
    return value;
  }
};

}  // namespace

void detail::write_checkpoint(const std::string& path, const Records& records) {
  std::string bytes(checkpoint_magic);
  append_number(bytes, checkpoint_format);
  append_number(bytes, records.size());
  for (const auto& [name, value] : records) {
    for (const std::string* field : {&name, &value}) {
      append_number(bytes, field->size());
      bytes += *field;
    }
  }
  append_number(bytes, checksum(bytes));
  write_file(path, bytes);
}

detail::Records detail::read_checkpoint(const std::string& path) {
  std::ifstream file;
  std::error_code ignored;
  if (std::filesystem::is_regular_file(path, ignored)) file.open(path, std::ios::binary);
  require(file.is_open(), path + ": cannot read this file. Check the path and its permissions.");
  std::ostringstream contents;
  contents << file.rdbuf();
  const std::string bytes = std::move(contents).str();
  require(bytes.starts_with(checkpoint_magic),
          path + ": this is not a checkpoint. Give a file that Integrator::save wrote.");

  CheckpointCursor cursor{path, std::string_view(bytes).substr(checkpoint_magic.size())};
  const std::uint64_t format = cursor.number();
  require(format == checkpoint_format,
          fmt::format("{}: the checkpoint has format {}, and this release reads format {}. "
                      "Use a newer release.",
                      path, format, checkpoint_format));
  Records records;
  for (std::uint64_t count = cursor.number(); count > 0; --count) {
    const std::string name(cursor.take(cursor.number()));
    records[name] = cursor.take(cursor.number());
  }
  const std::uint64_t expected = checksum({bytes.data(), bytes.size() - cursor.rest.size()});
  if (cursor.number() != expected || !cursor.rest.empty()) cursor.damaged();
  return records;
}

Archive Archive::section(const std::string& name) const {
  Archive inner = *this;
  inner.prefix_ += name + '.';
  return inner;
}

void Archive::item(const std::string& name, Stats& stats) const {
  const Archive counters = section(name);
  detail::for_each_counter(stats, [&](const char* key, std::int64_t& count) {
    // A checkpoint may be older than a counter.
    if (loading_ && !records_->contains(counters.prefix_ + key)) {
      count = 0;
    } else {
      counters.item(key, count);
    }
  });
  counters.item("explicit_evals", stats.rhs_evals.explicit_part);
  counters.item("implicit_evals", stats.rhs_evals.implicit_part);
  counters.item("fast_evals", stats.rhs_evals.fast_part);
  counters.item("first_step", stats.first_step);
  counters.item("last_step", stats.last_step);
  std::uint8_t inner_count = static_cast<std::uint8_t>(stats.inner.size());
  counters.item("inner_count", inner_count);
  stats.inner.resize(std::max<std::size_t>(inner_count, stats.inner.size()));
  for (std::size_t k = 0; k < inner_count; ++k) {
    counters.item(fmt::format("inner{}", k), stats.inner[k]);
  }
}

void Archive::expect(const std::string& name, const std::string& value) const {
  if (!loading_) (*records_)[prefix_ + name] = value;
  detail::require(record(name) == value, fmt::format("it has {}{} = {}, but this integrator has {}",
                                                     prefix_, name, record(name), value));
}

void Archive::bytes(const std::string& name, std::span<std::byte> memory) const {
  if (!loading_) {
    (*records_)[prefix_ + name].assign(reinterpret_cast<const char*>(memory.data()), memory.size());
    return;
  }
  const std::string& stored = record(name);
  detail::require(stored.size() == memory.size(),
                  fmt::format("its {}{} has {} bytes, but this integrator's has {}", prefix_, name,
                              stored.size(), memory.size()));
  if (!memory.empty()) std::memcpy(memory.data(), stored.data(), memory.size());
}

const std::string& Archive::record(const std::string& name) const {
  const auto found = records_->find(prefix_ + name);
  detail::require(found != records_->end(), fmt::format("it has no {}{}", prefix_, name));
  return found->second;
}

}  // namespace stagecraft
