#include "parallel/transport.hpp"

#include <cstdlib>
#include <string_view>

#include "stagecraft/engine/parallel/communicator.hpp"
#include "stagecraft/tables/error.hpp"

#ifdef STAGECRAFT_HAS_MPI
#include <mpi.h>

#include <chrono>
#include <cstdint>
#include <numeric>
#include <thread>
#include <utility>
#endif

namespace stagecraft::detail {
namespace {

/// Whether a launcher started this process as one of several. Starting MPI takes a third of a
/// second, which a plain run should not pay.
bool was_launched() {
  if (const char* wish = std::getenv("STAGECRAFT_MPI")) return std::string_view(wish) != "0";
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    if (const char* size = std::getenv(name)) return std::string_view(size) != "1";
  }
  return std::getenv("PMIX_RANK") != nullptr || std::getenv("PMI_RANK") != nullptr;
}

}  // namespace

#ifdef STAGECRAFT_HAS_MPI
namespace {

bool mpi_is_running() {
  int started = 0;
  int ended = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  return started != 0 && ended == 0;
}

void start_mpi() {
  if (mpi_is_running()) return;
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  std::atexit([] {
    if (mpi_is_running()) MPI_Finalize();
  });
}

int mpi_count(std::uint64_t size) {
  if (!std::in_range<int>(size))
    throw InputError("A message between ranks would exceed 2 GiB. Use more ranks, or less data.");
  return static_cast<int>(size);
}

std::unique_ptr<Transport> adopt_communicator(MPI_Comm comm);

class MpiTransport : public Transport {
 public:
  explicit MpiTransport(MPI_Comm comm) : comm_(comm) {
    MPI_Comm_rank(comm, &rank_);
    MPI_Comm_size(comm, &size_);
  }
  MpiTransport(const MpiTransport&) = delete;
  MpiTransport& operator=(const MpiTransport&) = delete;
  ~MpiTransport() override {
    if (mpi_is_running()) MPI_Comm_free(&comm_);
  }

  int handle() const override { return MPI_Comm_c2f(comm_); }
  int rank() const override { return rank_; }
  int size() const override { return size_; }

  std::unique_ptr<Transport> split(int group) override {
    MPI_Comm part = MPI_COMM_NULL;
    MPI_Comm_split(comm_, group, rank_, &part);
    return adopt_communicator(part);
  }

  void sum(std::span<double> values) override { reduce(values, MPI_SUM); }
  void max(std::span<double> values) override { reduce(values, MPI_MAX); }

  std::vector<std::string> gather(const std::string& bytes, bool on_all) override {
    // All ranks learn the sizes, so that all refuse a total that is too large.
    std::vector<std::uint64_t> sizes(static_cast<std::size_t>(size_));
    const std::uint64_t own = bytes.size();
    MPI_Allgather(&own, 1, MPI_UINT64_T, sizes.data(), 1, MPI_UINT64_T, comm_);
    const int total = mpi_count(std::reduce(sizes.begin(), sizes.end()));
    const std::vector<int> counts(sizes.begin(), sizes.end());
    std::vector<int> starts(counts.size());
    std::exclusive_scan(counts.begin(), counts.end(), starts.begin(), 0);
    const bool receives = on_all || rank_ == 0;
    std::string all(receives ? static_cast<std::size_t>(total) : 0, '\0');
    if (on_all) {
      MPI_Allgatherv(bytes.data(), mpi_count(own), MPI_BYTE, all.data(), counts.data(),
                     starts.data(), MPI_BYTE, comm_);
    } else {
      MPI_Gatherv(bytes.data(), mpi_count(own), MPI_BYTE, all.data(), counts.data(), starts.data(),
                  MPI_BYTE, 0, comm_);
    }
    std::vector<std::string> parts(receives ? sizes.size() : 0);
    for (std::size_t k = 0; k < parts.size(); ++k)
      parts[k] = all.substr(static_cast<std::size_t>(starts[k]), sizes[k]);
    return parts;
  }

  void broadcast(std::string& bytes, int from) override {
    std::uint64_t size = bytes.size();
    MPI_Bcast(&size, 1, MPI_UINT64_T, from, comm_);
    bytes.resize(size);
    MPI_Bcast(bytes.data(), mpi_count(size), MPI_BYTE, from, comm_);
  }

  void send(int to, std::span<const std::byte> bytes) override {
    const int count = mpi_count(bytes.size());
    MPI_Isend(bytes.data(), count, MPI_BYTE, to, 0, comm_, &requests_.emplace_back());
  }
  void receive(int from, std::span<std::byte> bytes) override {
    const int count = mpi_count(bytes.size());
    MPI_Irecv(bytes.data(), count, MPI_BYTE, from, 0, comm_, &requests_.emplace_back());
  }
  void wait() override {
    MPI_Waitall(mpi_count(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
    requests_.clear();
  }

 private:
  void reduce(std::span<double> values, MPI_Op operation) {
    MPI_Allreduce(MPI_IN_PLACE, values.data(), mpi_count(values.size()), MPI_DOUBLE, operation,
                  comm_);
  }

  MPI_Comm comm_;
  int rank_ = 0;
  int size_ = 1;
  std::vector<MPI_Request> requests_;
};

std::unique_ptr<Transport> adopt_communicator(MPI_Comm comm) {
  std::unique_ptr<Transport> transport = std::make_unique<MpiTransport>(comm);
  if (transport->size() == 1) transport.reset();
  return transport;
}

}  // namespace

std::unique_ptr<Transport> world_transport() {
  if (was_launched()) start_mpi();
  return mpi_is_running() ? duplicate_transport(MPI_Comm_c2f(MPI_COMM_WORLD)) : nullptr;
}

std::unique_ptr<Transport> duplicate_transport(int handle) {
  if (!mpi_is_running()) throw InputError("Call MPI_Init before giving a communicator.");
  MPI_Comm given = MPI_Comm_f2c(handle);
  if (given == MPI_COMM_NULL) throw InputError("The communicator is MPI_COMM_NULL.");
  MPI_Comm copy = MPI_COMM_NULL;
  MPI_Comm_dup(given, &copy);
  return adopt_communicator(copy);
}

int self_handle() {
  start_mpi();
  return MPI_Comm_c2f(MPI_COMM_SELF);
}

bool all_ranks_arrive(double seconds) {
  if (!mpi_is_running()) return true;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(MPI_COMM_WORLD, &request);
  const double start = MPI_Wtime();
  for (int arrived = 0; MPI_Wtime() - start < seconds;) {
    MPI_Test(&request, &arrived, MPI_STATUS_IGNORE);
    if (arrived != 0) return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  return false;
}

#else

bool all_ranks_arrive(double /*seconds*/) { return true; }

int self_handle() {
  throw InputError(
      "This build has no MPI, so it runs as one process alone. Install MPI (on Debian, "
      "libopenmpi-dev), and build again.");
}

std::unique_ptr<Transport> duplicate_transport(int /*handle*/) {
  self_handle();
  return nullptr;
}

std::unique_ptr<Transport> world_transport() {
  return was_launched() ? duplicate_transport(0) : nullptr;
}

#endif

}  // namespace stagecraft::detail
