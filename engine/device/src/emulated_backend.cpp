// A device on the host. Each allocation has pages of its own, which can be touched only during a
// launch or a copy, and ends at a page that can never be.
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <map>
#include <new>
#include <vector>

#include "backends.hpp"
#include "stagecraft/engine/cells/cell_algebra.hpp"

namespace stagecraft::detail {
namespace {

class EmulatedBackend final : public DeviceBackend {
 public:
  std::byte* allocate(std::size_t bytes) override {
    const std::size_t length = (bytes + page_ - 1) / page_ * page_;
    auto* const pages = static_cast<std::byte*>(
        mmap(nullptr, length + page_, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
    if (pages == MAP_FAILED) throw std::bad_alloc();
    std::fill_n(pages, length, std::byte{0xFF});
    mprotect(pages, length + page_, PROT_NONE);
    std::byte* const memory = pages + length - bytes;
    allocations_[memory] = {pages, length};
    return memory;
  }

  void release(std::byte* memory) noexcept override {
    const auto found = allocations_.find(memory);
    munmap(found->second.data(), found->second.size() + page_);
    allocations_.erase(found);
  }

  void upload(std::span<const std::byte> from, std::byte* to) override {
    begin_launch();
    std::ranges::copy(from, to);
    end_launch();
  }

  void download(const std::byte* from, std::span<std::byte> to) override {
    begin_launch();
    std::copy_n(from, to.size(), to.begin());
    end_launch();
  }

  void synchronize() override {}
  bool emulated() const override { return true; }
  CUstream_st* stream() const override { return nullptr; }
  void begin_launch() override { protect(PROT_READ | PROT_WRITE); }
  void end_launch() override { protect(PROT_NONE); }

  void factor(const DeviceBlocks& blocks) override {
    for_each_block(blocks, [&](std::size_t k, std::vector<double>& rows, int* pivots) {
      blocks.zero_pivots[k] = lu_factor(rows.size(), blocks.matrices[k], rows.data()) ? 1 : 0;
      std::ranges::transform(rows, pivots, [](double row) { return static_cast<int>(row); });
    });
  }

  void solve(const DeviceBlocks& blocks) override {
    for_each_block(blocks, [&](std::size_t k, std::vector<double>& rows, const int* pivots) {
      std::copy_n(pivots, rows.size(), rows.begin());
      lu_solve(rows.size(), blocks.matrices[k], rows.data(), blocks.vectors[k]);
    });
  }

 private:
  void protect(int access) const {
    for (const auto& [memory, pages] : allocations_) mprotect(pages.data(), pages.size(), access);
  }

  template <class Body>
  void for_each_block(const DeviceBlocks& blocks, const Body& body) {
    std::vector<double> rows(static_cast<std::size_t>(blocks.n));
    begin_launch();
    for (auto k = static_cast<std::size_t>(blocks.count); k-- > 0;)
      body(k, rows, blocks.pivots + k * rows.size());
    end_launch();
  }

  std::size_t page_ = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  std::map<std::byte*, std::span<std::byte>> allocations_;
};

}  // namespace

std::unique_ptr<DeviceBackend> emulated_backend() { return std::make_unique<EmulatedBackend>(); }

}  // namespace stagecraft::detail
