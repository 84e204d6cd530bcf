// A processor with a memory of its own. This header needs neither CUDA's headers nor its compiler.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <type_traits>
#include <utility>

#include "stagecraft/engine/status.hpp"

struct CUstream_st;  // cudaStream_t points to this.

namespace stagecraft {

/// The copies that stagecraft has made between the host and a device.
struct Transfers {
  std::int64_t bytes_to_device = 0;
  std::int64_t bytes_to_host = 0;
  std::int64_t copies_to_host = 0;  ///< Each waits for the stream.
};

namespace detail {

/// `count` matrices of n × n, by rows, and as many vectors. All pointers are the device's.
struct DeviceBlocks {
  int n;
  int count;
  double* const* matrices;
  double* const* vectors;
  int* pivots;       ///< n for each
  int* zero_pivots;  ///< For each, 0 if it is regular.
};

/// All work is queued in order. Only `download` and `synchronize` must wait for it.
class DeviceBackend {
 public:
  virtual ~DeviceBackend() = default;

  virtual std::byte* allocate(std::size_t bytes) = 0;
  virtual void release(std::byte* memory) noexcept = 0;
  virtual void upload(std::span<const std::byte> from, std::byte* to) = 0;
  virtual void download(const std::byte* from, std::span<std::byte> to) = 0;
  virtual void synchronize() = 0;

  virtual bool emulated() const = 0;
  virtual CUstream_st* stream() const = 0;
  /// These come before and after each launch.
  virtual void begin_launch() = 0;
  virtual void end_launch() = 0;

  /// LU with partial pivoting, in place, and solves with it.
  virtual void factor(const DeviceBlocks& blocks) = 0;
  virtual void solve(const DeviceBlocks& blocks) = 0;
};

}  // namespace detail

/// A handle to a device and one stream on it, for one host thread at a time.
class Device {
 public:
  /// Throws InputError if there is no such GPU, or if the build has no CUDA. With no stream given,
  /// it makes one of its own.
  static Device cuda(int number = 0, CUstream_st* stream = nullptr);
  /// A slow imitation on the host, for tests. Its memory faults when touched outside a kernel, and
  /// begins as NaN. Its blocks and threads run out of order.
  static Device emulated();

  /// For kernels of your own. Null when emulated.
  CUstream_st* stream() const { return backend().stream(); }
  /// Waits for all that is queued.
  void synchronize() const { backend().synchronize(); }
  const Transfers& transfers() const;

  bool operator==(const Device&) const = default;

  // Internal:
  static constexpr std::size_t scratch_bytes = 1U << 18U;
  detail::DeviceBackend& backend() const;
  /// Device memory for the sums of a reduction.
  std::byte* scratch() const;
  void upload(std::span<const std::byte> from, std::byte* to) const;
  void download(const std::byte* from, std::span<std::byte> to) const;

 private:
  template <class T>
  friend class DeviceArray;
  struct State;

  Device() = default;
  explicit Device(std::unique_ptr<detail::DeviceBackend> backend);

  std::shared_ptr<State> state_;
};

/// An array in a device's memory. Only kernels may follow data().
template <class T>
class DeviceArray {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  DeviceArray() = default;
  /// Its values are not set.
  DeviceArray(Device device, std::size_t size) : device_(std::move(device)), size_(size) {
    detail::require(size <= PTRDIFF_MAX / sizeof(T), "The array is too large for any device.");
    if (size > 0) memory_ = device_.backend().allocate(size * sizeof(T));
  }
  DeviceArray(Device device, std::span<const T> values)
      : DeviceArray(std::move(device), values.size()) {
    upload(values);
  }
  DeviceArray(DeviceArray&& other) noexcept { *this = std::move(other); }
  DeviceArray& operator=(DeviceArray&& other) noexcept {
    std::swap(device_, other.device_);
    std::swap(memory_, other.memory_);
    std::swap(size_, other.size_);
    return *this;
  }
  ~DeviceArray() {
    if (memory_ != nullptr) device_.backend().release(memory_);
  }

  const Device& device() const { return device_; }
  std::size_t size() const { return size_; }
  T* data() { return reinterpret_cast<T*>(memory_); }
  const T* data() const { return reinterpret_cast<const T*>(memory_); }

  void upload(std::span<const T> values) {
    detail::require(values.size() == size_, "An upload must have the size of the device's array.");
    if (size_ > 0) device_.upload(std::as_bytes(values), memory_);
  }
  void download(std::span<T> values) const {
    detail::require(values.size() == size_, "A download must have the size of the device's array.");
    if (size_ > 0) device_.download(memory_, std::as_writable_bytes(values));
  }

 private:
  Device device_;
  std::byte* memory_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace stagecraft
