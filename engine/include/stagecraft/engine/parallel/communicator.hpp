// The ranks of a run. This header needs no mpi.h, and a build without MPI has one rank.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace stagecraft {

namespace detail {
class SharedFailure;

/// Sleeps until every rank of the world has called this, once, or for so many seconds. Returns
/// whether they all did. If not, only leaving at once can end the others.
bool all_ranks_arrive(double seconds);
}  // namespace detail

/// What this rank has done on a communicator, and how long it has waited for the others.
struct Traffic {
  std::int64_t reductions = 0;
  double reduction_seconds = 0;
  std::int64_t messages = 0;  ///< Sent to single ranks,
  std::int64_t bytes = 0;     ///< with this many bytes in all.
  double message_seconds = 0;
};

/// A handle: its copies are the same communicator. Every rank must make the same calls in the same
/// order, but for rank, size, traffic and the messages.
class Communicator {
 public:
  /// This process alone. It needs no MPI.
  Communicator();
  /// All ranks. If a launcher such as mpirun started the program and MPI is not yet running, this
  /// starts it, and ends it at exit. With no launcher and no MPI running, there is one rank.
  static Communicator world();
  /// A duplicate of your own communicator, given as MPI_Comm_c2f(comm).
  static Communicator from_handle(int handle);
  /// For MPI_Comm_f2c. It starts MPI if need be, and throws InputError in a build without.
  int handle() const;

  int rank() const;
  int size() const;
  /// Ranks that give the same group form a new communicator, in their present order.
  Communicator split(int group) const;

  /// Each replaces every value by its reduction over the ranks.
  void sum(std::span<double> values) const;
  void max(std::span<double> values) const;
  double sum(double value) const;
  double max(double value) const;
  double min(double value) const { return -max(-value); }

  /// The bytes of each rank, on every rank.
  std::vector<std::string> gather(const std::string& bytes) const;
  /// The same on rank 0, and nothing on the others.
  std::vector<std::string> gather_on_first(const std::string& bytes) const;
  /// The bytes that rank `from` gave.
  std::string broadcast(std::string bytes, int from = 0) const;

  /// Runs an action that does not communicate. If it throws on any rank, all throw with the message
  /// of the lowest: an InputError if that was one, and otherwise a std::runtime_error.
  void together(const std::function<void()>& action) const;

  /// These begin a message to or from another rank. Its memory is in use until `wait` returns.
  /// Messages between two ranks arrive in order.
  void send(int to, std::span<const std::byte> bytes) const;
  void receive(int from, std::span<std::byte> bytes) const;
  void wait() const;

  const Traffic& traffic() const;
  detail::SharedFailure& failure() const;  ///< Internal.

 private:
  struct State;
  std::shared_ptr<State> state_;
};

}  // namespace stagecraft
