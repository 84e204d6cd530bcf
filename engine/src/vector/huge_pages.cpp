#include <sys/mman.h>

#include <cstdint>

#include "stagecraft/engine/vector/vector.hpp"

namespace stagecraft {

void detail::ask_for_huge_pages([[maybe_unused]] std::span<std::byte> memory) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = std::size_t{2} << 20U;
  if (memory.size() < 2 * huge_page) return;
  const std::size_t skipped =
      huge_page - reinterpret_cast<std::uintptr_t>(memory.data()) % huge_page;
  // It is only advice, so a refusal changes nothing.
  madvise(memory.data() + skipped, (memory.size() - skipped) / huge_page * huge_page,
          MADV_HUGEPAGE);
#endif
}

}  // namespace stagecraft
