// Any text gives an InputError or a number, and exact numbers obey the laws of a field.
#include <cstdint>
#include <cstdlib>

#include "stagecraft/tables/detail/numbers.hpp"
#include "stagecraft/tables/error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  namespace detail = stagecraft::detail;
  const detail::Precision guard(30);
  try {
    const detail::Coefficient x =
        detail::parse_coefficient({reinterpret_cast<const char*>(data), size});
    const detail::BigFloat value = detail::float_value(x);
    const std::optional<detail::Surd> exact = detail::exact_value(x);
    if (!exact || to_string(*exact).size() > 2000) return 0;
    if (exact->sign() != value.sign()) std::abort();
    if (!exact->is_zero() && 1 / *exact * *exact != 1) std::abort();
    if (detail::exact_value(detail::parse_coefficient(to_string(*exact))) != exact) std::abort();
  } catch (const stagecraft::InputError&) {
    return 0;
  }
  return 0;
}
