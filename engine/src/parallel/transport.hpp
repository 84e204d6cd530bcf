// The few calls into MPI, on a communicator of two or more ranks.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

namespace stagecraft::detail {

class Transport {
 public:
  virtual ~Transport() = default;

  virtual int handle() const = 0;
  virtual int rank() const = 0;
  virtual int size() const = 0;
  virtual std::unique_ptr<Transport> split(int group) = 0;
  virtual void sum(std::span<double> values) = 0;
  virtual void max(std::span<double> values) = 0;
  virtual std::vector<std::string> gather(const std::string& bytes, bool on_all) = 0;
  virtual void broadcast(std::string& bytes, int from) = 0;
  virtual void send(int to, std::span<const std::byte> bytes) = 0;
  virtual void receive(int from, std::span<std::byte> bytes) = 0;
  virtual void wait() = 0;
};

// Each of these gives nothing where there is one rank.
std::unique_ptr<Transport> world_transport();
std::unique_ptr<Transport> duplicate_transport(int handle);

/// MPI_COMM_SELF. It starts MPI if need be.
int self_handle();

}  // namespace stagecraft::detail
