// The engine for Vector is compiled once, here.
#include "stagecraft/engine.hpp"

namespace stagecraft {

template class detail::TimeLoop<Vector>;
template class Integrator<Vector>;
template class InnerIntegrator<Vector>;
template class detail::StagedStepper<Vector>;
template class detail::ChebyshevStepper<Vector>;
template class IrkStepper<Vector>;
template class Newton<Vector>;
template class FixedPoint<Vector>;
template class detail::DirectSolver<Vector, DenseMatrix<>>;
template class detail::DirectSolver<Vector, BandMatrix<>>;
template class detail::DirectSolver<Vector, SparseMatrix>;
template class KrylovSolver<Vector>;

}  // namespace stagecraft
