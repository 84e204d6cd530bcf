#include <cuda_runtime_api.h>
#include <fmt/core.h>

#include <optional>
#include <stdexcept>

#include "backends.hpp"
#include "cublas.hpp"

namespace stagecraft::detail {
namespace {

void check_cuda(cudaError_t error, std::string_view action) {
  if (error == cudaSuccess) return;
  (void)cudaGetLastError();  // so that the next launch is not blamed
  throw std::runtime_error(
      fmt::format("CUDA failed to {}: {}.", action, cudaGetErrorString(error)));
}

class CudaBackend final : public DeviceBackend {
 public:
  CudaBackend(int number, cudaStream_t stream)
      : number_(number), stream_(stream), owns_stream_(stream == nullptr) {
    activate();
    if (owns_stream_) check_cuda(cudaStreamCreate(&stream_), "create a stream");
  }
  CudaBackend(const CudaBackend&) = delete;
  CudaBackend& operator=(const CudaBackend&) = delete;
  ~CudaBackend() override {
    (void)cudaSetDevice(number_);
    if (handle_ != nullptr) cublas_->destroy(handle_);
    if (owns_stream_) (void)cudaStreamDestroy(stream_);
  }

  std::byte* allocate(std::size_t bytes) override {
    activate();
    void* memory = nullptr;
    check_cuda(cudaMalloc(&memory, bytes), fmt::format("allocate {} bytes", bytes));
    return static_cast<std::byte*>(memory);
  }

  void release(std::byte* memory) noexcept override {
    (void)cudaSetDevice(number_);
    (void)cudaStreamSynchronize(stream_);
    (void)cudaFree(memory);
  }

  void upload(std::span<const std::byte> from, std::byte* to) override {
    activate();
    check_cuda(cudaMemcpyAsync(to, from.data(), from.size(), cudaMemcpyHostToDevice, stream_),
               "copy to the device");
    synchronize();  // The caller may free its memory.
  }

  void download(const std::byte* from, std::span<std::byte> to) override {
    activate();
    check_cuda(cudaMemcpyAsync(to.data(), from, to.size(), cudaMemcpyDeviceToHost, stream_),
               "copy from the device");
    synchronize();
  }

  void synchronize() override { check_cuda(cudaStreamSynchronize(stream_), "run a kernel"); }
  bool emulated() const override { return false; }
  cudaStream_t stream() const override { return stream_; }
  void begin_launch() override { activate(); }
  void end_launch() override { check_cuda(cudaGetLastError(), "launch a kernel"); }

  // cuBLAS reads a matrix by columns. So it factors the transpose, and solves with that transposed.

  void factor(const DeviceBlocks& blocks) override {
    open_cublas();
    check_cublas(cublas_->factor(handle_, blocks.n, blocks.matrices, blocks.n, blocks.pivots,
                                 blocks.zero_pivots, blocks.count));
  }

  void solve(const DeviceBlocks& blocks) override {
    open_cublas();
    int bad_argument = 0;
    check_cublas(cublas_->solve(handle_, CUBLAS_OP_T, blocks.n, 1, blocks.matrices, blocks.n,
                                blocks.pivots, blocks.vectors, blocks.n, &bad_argument,
                                blocks.count));
    if (bad_argument != 0) check_cublas(CUBLAS_STATUS_INVALID_VALUE);
  }

 private:
  void activate() const { check_cuda(cudaSetDevice(number_), "select the device"); }

  void open_cublas() {
    activate();
    if (handle_ != nullptr) return;
    cublas_ = Cublas();
    check_cublas(cublas_->create(&handle_));
    check_cublas(cublas_->set_stream(handle_, stream_));
  }

  void check_cublas(cublasStatus_t status) const {
    if (status != CUBLAS_STATUS_SUCCESS)
      throw std::runtime_error(fmt::format("cuBLAS failed: {}.", cublas_->explain(status)));
  }

  int number_;
  cudaStream_t stream_;
  bool owns_stream_;
  std::optional<Cublas> cublas_;
  cublasHandle_t handle_ = nullptr;
};

}  // namespace

std::unique_ptr<DeviceBackend> cuda_backend(int number, CUstream_st* stream) {
  int count = 0;
  const cudaError_t error = cudaGetDeviceCount(&count);
  (void)cudaGetLastError();
  require(error == cudaSuccess && count > 0,
          fmt::format("No CUDA device was found ({}). Check the GPU and its driver with "
                      "nvidia-smi, or run on the CPU.",
                      cudaGetErrorString(error == cudaSuccess ? cudaErrorNoDevice : error)));
  require(number >= 0 && number < count,
          fmt::format("There is no CUDA device {}. Choose one from 0 to {}.", number, count - 1));
  return std::make_unique<CudaBackend>(number, stream);
}

}  // namespace stagecraft::detail
