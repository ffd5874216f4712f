#pragma once

#include <Eigen/Core>

namespace fluxlab::host {

/// Of a square matrix, in no order.
Eigen::VectorXcd complex_eigenvalues(const Eigen::MatrixXcd& matrix);

}  // namespace fluxlab::host
