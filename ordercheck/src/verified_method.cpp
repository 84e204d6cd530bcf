#include "examiner.hpp"
#include "stagecraft/ordercheck/check.hpp"

namespace stagecraft::ordercheck {

namespace proving = detail::proving;

tables::Method verified_method(const tables::Table& table, const MethodOptions& /*options*/) {
  const proving::Subject subject(table, {});
  detail::Forest forest = detail::Forest::of_all(subject.scheme.parts.size());
  const std::vector<proving::Proof> proofs =
      proving::naming_table(table, [&] { return proving::Examiner(subject, forest).prove(); });
  return detail::round_table(table, proofs[0].order, proofs.size() > 1 ? proofs[1].order : 0);
}

}  // namespace stagecraft::ordercheck
