#include "stagecraft/engine/device/device.hpp"

#include "backends.hpp"
#include "stagecraft/tables/error.hpp"

namespace stagecraft {

struct Device::State {
  explicit State(std::unique_ptr<detail::DeviceBackend> given)
      : backend(std::move(given)), scratch(backend->allocate(scratch_bytes)) {}
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State() { backend->release(scratch); }

  std::unique_ptr<detail::DeviceBackend> backend;
  std::byte* scratch;
  Transfers transfers;
};

Device::Device(std::unique_ptr<detail::DeviceBackend> backend)
    : state_(std::make_shared<State>(std::move(backend))) {}

Device Device::cuda([[maybe_unused]] int number, [[maybe_unused]] CUstream_st* stream) {
#ifdef STAGECRAFT_HAS_CUDA
  return Device(detail::cuda_backend(number, stream));
#else
  throw InputError("This build has no CUDA. Configure it with -DSTAGECRAFT_CUDA=ON.");
#endif
}

Device Device::emulated() { return Device(detail::emulated_backend()); }

detail::DeviceBackend& Device::backend() const {
  detail::require(state_ != nullptr, "The vector or array is empty, and on no device.");
  return *state_->backend;
}

const Transfers& Device::transfers() const {
  static const Transfers none;
  return state_ ? state_->transfers : none;
}

std::byte* Device::scratch() const { return state_->scratch; }

void Device::upload(std::span<const std::byte> from, std::byte* to) const {
  backend().upload(from, to);
  state_->transfers.bytes_to_device += std::ssize(from);
}

void Device::download(const std::byte* from, std::span<std::byte> to) const {
  backend().download(from, to);
  state_->transfers.bytes_to_host += std::ssize(to);
  ++state_->transfers.copies_to_host;
}

}  // namespace stagecraft
