// A state that is spread over the ranks of a communicator.
#pragma once

#include "stagecraft/engine/problem.hpp"

namespace stagecraft {

/// Each rank holds a local vector of any type that has size(); some may be empty. Each norm, and
/// each call of dots, is one reduction, in double precision.
template <StateVector Local = Vector>
class MpiVector {
 public:
  using Real = RealOf<Local>;

  MpiVector() = default;
  /// All ranks call this together.
  MpiVector(Communicator communicator, Local local)
      : communicator_(std::move(communicator)),
        local_(std::move(local)),
        size_(static_cast<std::size_t>(communicator_.sum(static_cast<double>(local_.size())))) {}

  const Communicator& communicator() const { return communicator_; }
  /// This rank's part. Keep its size as it is.
  Local& local() { return local_; }
  const Local& local() const { return local_; }
  /// Over all ranks.
  std::size_t size() const { return size_; }

  // The operations of StateVector.
  MpiVector clone() const { return MpiVector(*this, local_.clone()); }
  void combine(Terms<MpiVector> terms) { local_.combine(local_terms<0>(terms)); }

  static Real norm(Terms<MpiVector> terms, const Weights<MpiVector>& weights) {
    return weights.y->global_norm(Local::norm(local_terms<0>(terms), local_weights(weights)));
  }

  void dots(std::span<const MpiVector> others, const Weights<MpiVector>& weights,
            std::span<Real> products) const {
    thread_local std::vector<double> shares;
    shares.clear();
    for (const MpiVector& other : others)
      shares.push_back(share(detail::dot(local_, other.local_, local_weights(weights))));
    communicator_.failure().sum(communicator_, shares);
    std::ranges::transform(shares, products.begin(), [](double x) { return static_cast<Real>(x); });
  }

  Real combine_and_norm(Terms<MpiVector> terms, Terms<MpiVector> error,
                        const Weights<MpiVector>& weights) {
    return global_norm(detail::combine_and_norm(local_, local_terms<0>(terms),
                                                local_terms<1>(error), local_weights(weights)));
  }

  /// Internal: the weights of this rank's part.
  static Weights<Local> local_weights(const Weights<MpiVector>& weights) {
    const auto part = [](const MpiVector* x) { return x ? &x->local_ : nullptr; };
    return {weights.rtol, weights.atol, part(weights.atol_vector), part(weights.y)};
  }

  /// Internal: what this rank adds to the square of the norm.
  double share_of_square(const Weights<MpiVector>& weights) const {
    const Real part = detail::norm_of(local_, local_weights(weights));
    return share(part * part);
  }

 private:
  MpiVector(const MpiVector& like, Local local)
      : communicator_(like.communicator_), local_(std::move(local)), size_(like.size_) {}

  /// Good until the next call with the same `list`.
  template <int list>
  static Terms<Local> local_terms(Terms<MpiVector> terms) {
    thread_local std::vector<Term<Local>> parts;
    parts.resize(terms.size());
    for (std::size_t k = 0; k < terms.size(); ++k)
      parts[k] = {terms[k].weight, &terms[k].x->local_};
    return parts;
  }

  /// What a mean over this rank adds to the mean over all.
  double share(Real mean) const {
    if (local_.size() == 0) return 0;
    return static_cast<double>(mean) *
           (static_cast<double>(local_.size()) / static_cast<double>(size_));
  }

  Real global_norm(Real part) const {
    double square = share(part * part);
    communicator_.failure().sum(communicator_, std::span(&square, 1));
    return static_cast<Real>(std::sqrt(square));
  }

  Communicator communicator_;
  Local local_{};
  std::size_t size_ = 0;
};

/// A function (t, y, f) of local vectors, as one of whole vectors. It may exchange messages.
template <StateVector Local>
Rhs<MpiVector<Local>> distributed(const Callback<RealOf<Local>, const Local&, Local&>& part) {
  if (!part) return {};
  return [part](RealOf<Local> t, const MpiVector<Local>& y, MpiVector<Local>& f) {
    return part(t, y.local(), f.local());
  };
}

/// The same for each function of a problem.
template <StateVector Local>
Problem<MpiVector<Local>> distributed(const Problem<Local>& problem) {
  const MassMatrix<Local>& mass = problem.mass;
  return {distributed(problem.rhs),
          distributed(problem.explicit_rhs),
          distributed(problem.implicit_rhs),
          distributed(problem.fast_rhs),
          {distributed(mass.multiply), mass.time_dependent, mass.singular}};
}

}  // namespace stagecraft
