// A state made of vectors of different types, such as a flow on the host and chemistry on a device.
#pragma once

#include <tuple>
#include <vector>

#include "stagecraft/engine/archive.hpp"

namespace stagecraft {

/// Its parts have size() and the same real type. Norms are those of the parts laid end to end.
template <StateVector First, StateVector... Rest>
  requires(std::same_as<RealOf<Rest>, RealOf<First>> && ...)
class CompositeVector {
 public:
  using Real = RealOf<First>;

  CompositeVector() = default;
  explicit CompositeVector(First first, Rest... rest)
      : parts_(std::move(first), std::move(rest)...) {}

  template <std::size_t I>
  auto& part() {
    return std::get<I>(parts_);
  }
  template <std::size_t I>
  const auto& part() const {
    return std::get<I>(parts_);
  }
  std::size_t size() const {
    return std::apply([](const auto&... parts) { return (parts.size() + ...); }, parts_);
  }

  // The operations of StateVector.
  CompositeVector clone() const {
    return std::apply([](const auto&... parts) { return CompositeVector(parts.clone()...); },
                      parts_);
  }

  void combine(Terms<CompositeVector> terms) {
    for_each_part([&]<std::size_t I>() { part<I>().combine(part_terms<I, 0>(terms)); });
  }

  static Real norm(Terms<CompositeVector> terms, const Weights<CompositeVector>& weights) {
    return detail::square_root(weights.y->mean([&]<std::size_t I>() {
      return squared(Part<I>::norm(part_terms<I, 0>(terms), part_weights<I>(weights)));
    }));
  }

  void dots(std::span<const CompositeVector> others, const Weights<CompositeVector>& weights,
            std::span<Real> products) const {
    for (std::size_t j = 0; j < others.size(); ++j) {
      products[j] = mean([&]<std::size_t I>() {
        return detail::dot(part<I>(), others[j].template part<I>(), part_weights<I>(weights));
      });
    }
  }

  Real combine_and_norm(Terms<CompositeVector> terms, Terms<CompositeVector> error,
                        const Weights<CompositeVector>& weights) {
    return detail::square_root(mean([&]<std::size_t I>() {
      return squared(detail::combine_and_norm(part<I>(), part_terms<I, 0>(terms),
                                              part_terms<I, 1>(error), part_weights<I>(weights)));
    }));
  }

  void archive(const Archive& archive, const std::string& name) {
    for_each_part(
        [&]<std::size_t I>() { archive.item(name + "." + std::to_string(I), part<I>()); });
  }

 private:
  using Parts = std::tuple<First, Rest...>;
  template <std::size_t I>
  using Part = std::tuple_element_t<I, Parts>;

  static Real squared(Real x) { return x * x; }

  template <std::size_t I = 0, class Visit>
  static void for_each_part(const Visit& visit) {
    visit.template operator()<I>();
    if constexpr (I < sizeof...(Rest)) for_each_part<I + 1>(visit);
  }

  /// The mean over all unknowns, from the mean over each part.
  template <class PartMean>
  Real mean(const PartMean& part_mean) const {
    Real sum = 0;
    for_each_part([&]<std::size_t I>() {
      const auto length = static_cast<Real>(part<I>().size());
      if (length > 0) sum += length * part_mean.template operator()<I>();
    });
    return size() == 0 ? 0 : sum / static_cast<Real>(size());
  }

  /// Good until the next call with the same I and List.
  template <std::size_t I, int List>
  static Terms<Part<I>> part_terms(Terms<CompositeVector> terms) {
    thread_local std::vector<Term<Part<I>>> list;
    list.resize(terms.size());
    for (std::size_t k = 0; k < terms.size(); ++k)
      list[k] = {terms[k].weight, &terms[k].x->template part<I>()};
    return list;
  }

  template <std::size_t I>
  static Weights<Part<I>> part_weights(const Weights<CompositeVector>& weights) {
    const auto of = [](const CompositeVector* x) { return x ? &x->template part<I>() : nullptr; };
    return {weights.rtol, weights.atol, of(weights.atol_vector), of(weights.y)};
  }

  Parts parts_;
};

}  // namespace stagecraft
