#include "framework/check/eigenvalues.hpp"

#include <Eigen/Eigenvalues>

namespace fluxlab::host {

// ComplexSchur::compute takes the same two steps, but has the code for its vectors compiled too, which takes long.
Eigen::VectorXcd complex_eigenvalues(const Eigen::MatrixXcd& matrix) {
  const Eigen::MatrixXcd reduced = Eigen::HessenbergDecomposition<Eigen::MatrixXcd>(matrix).matrixH();
  Eigen::ComplexSchur<Eigen::MatrixXcd> triangular(matrix.rows());
  return triangular.computeFromHessenberg(reduced, Eigen::MatrixXcd(), false).matrixT().diagonal();
}

}  // namespace fluxlab::host
