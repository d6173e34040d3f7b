#include "support/dense.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <algorithm>

namespace metacoex::testing {
namespace {

Eigen::MatrixXd to_eigen(const linalg::Matrix<double>& matrix) {
  return Eigen::Map<const Eigen::MatrixXd>(matrix[0], matrix.size(), matrix.size()).transpose();
}

}  // namespace

std::vector<std::complex<double>> eigen_eigenvalues(const linalg::Matrix<double>& matrix) {
  const Eigen::VectorXcd values = Eigen::EigenSolver<Eigen::MatrixXd>(to_eigen(matrix), false).eigenvalues();
  return {values.begin(), values.end()};
}

std::complex<double> eigen_rightmost(const linalg::Matrix<double>& matrix) {
  const std::vector<std::complex<double>> values = eigen_eigenvalues(matrix);
  const auto found =
      *std::max_element(values.begin(), values.end(), [](auto a, auto b) { return a.real() < b.real(); });
  return {found.real(), std::abs(found.imag())};
}

std::vector<double> eigen_solve(const linalg::Matrix<double>& matrix, const std::vector<double>& b) {
  const Eigen::VectorXd x =
      to_eigen(matrix).fullPivLu().solve(Eigen::Map<const Eigen::VectorXd>(b.data(), matrix.size()));
  return {x.begin(), x.end()};
}

double eigen_determinant(const linalg::Matrix<double>& matrix) { return to_eigen(matrix).fullPivLu().determinant(); }

}  // namespace metacoex::testing
