#include "linalg/arnoldi.hpp"

#include <Spectra/LinAlg/Arnoldi.h>

#include <algorithm>
#include <utility>

#include "linalg/scatter.hpp"

namespace metacoex::linalg {
namespace {

/// B in units of its first effect, since Spectra takes absolute sizes near the roundoff for zero.
struct ScaledOperator {
  Eigen::Index rows() const { return size; }
  void perform_op(const double* in, double* out) const {
    std::copy_n(in, size, out);
    apply({out, static_cast<std::size_t>(size)});
    Eigen::Map<Eigen::VectorXd> image(out, size);
    if (unit == 0) {
      first_norm = image.norm();
      unit = first_norm / std::sqrt(size);
    }
    image *= 1 / unit;
  }

  int size;
  Arnoldi::Operator apply;
  mutable double unit = 0;
  mutable double first_norm = 0;  // |B v|
};

using SpectraOperator = Spectra::ArnoldiOp<double, ScaledOperator, Spectra::IdentityBOp>;

double length_of(const std::vector<Arnoldi::Complex>& vector) {
  double sum = 0;
  for (const Arnoldi::Complex& entry : vector) sum += entry.real() * entry.real() + entry.imag() * entry.imag();
  return std::sqrt(sum);
}

}  // namespace

struct Arnoldi::Factorisation {
  Factorisation(int size, Operator apply, int most_steps)
      : scaled{size, std::move(apply)}, spectra(SpectraOperator(scaled, {}), most_steps) {}

  ScaledOperator scaled;
  Spectra::Arnoldi<double, SpectraOperator> spectra;
  Eigen::Index products = 0;
};

Arnoldi::Arnoldi(int size, Operator apply, int most_steps, int seed)
    : factorisation_(std::make_unique<Factorisation>(size, std::move(apply), std::min(most_steps, size))),
      most_steps_(std::min(most_steps, size)) {
  std::vector<double> start(size);
  for (int i = 0; i < size; ++i) start[i] = scatter((static_cast<std::uint64_t>(seed) << 32U) + i);
  Eigen::Map<const Eigen::VectorXd> mapped(start.data(), size);
  factorisation_->spectra.init(mapped, factorisation_->products);
}

Arnoldi::~Arnoldi() = default;

bool Arnoldi::grow_to(int steps) {
  auto& spectra = factorisation_->spectra;
  const double unit = factorisation_->scaled.unit;
  double largest = spectra.matrix_H().diagonal().cwiseAbs().maxCoeff();
  for (steps_ = static_cast<int>(spectra.subspace_dim());; ++steps_) {
    raise(largest, std::abs(spectra.matrix_H()(steps_ - 1, steps_ - 1)));
    exhausted_ = !(spectra.f_norm() > 8 * roundoff<double>() * largest);
    if (exhausted_ || steps_ >= std::min(steps, most_steps_)) break;
    spectra.factorize_from(steps_, steps_ + 1, factorisation_->products);
  }
  last_norm_ = unit * std::max(spectra.f_norm(), roundoff<double>() * largest);
  hessenberg_.reset(steps_);
  log_remainder_ = std::log(factorisation_->scaled.first_norm) + std::log(last_norm_);
  for (int i = 0; i < steps_; ++i) {
    for (int j = std::max(i - 1, 0); j < steps_; ++j) hessenberg_[i][j] = unit * spectra.matrix_H()(i, j);
    if (i > 0) log_remainder_ += std::log(hessenberg_[i][i - 1]);
  }
  Matrix<double> work = hessenberg_;
  return isfinite(log_remainder_) && find_eigenvalues(work, values_);
}

// (shift - H)^-1 e_1, by elimination between neighbouring rows.
std::vector<Arnoldi::Complex> Arnoldi::resolve(Complex shift) const {
  const std::ptrdiff_t m = steps_;
  const auto size = [](Complex value) { return std::abs(value.real()) + std::abs(value.imag()); };
  std::vector<Complex> rows(m * m);
  std::vector<Complex> x(m);
  for (int i = 0; i < m; ++i) {
    for (int j = std::max(i - 1, 0); j < m; ++j) rows[i * m + j] = (i == j ? shift : 0.0) - hessenberg_[i][j];
  }
  x[0] = 1;
  for (int k = 0; k < m; ++k) {
    Complex* top = &rows[k * m];
    Complex* next = top + m;
    if (k + 1 < m && size(next[k]) > size(top[k])) {
      std::swap_ranges(top + k, top + m, next + k);
      std::swap(x[k], x[k + 1]);
    }
    top[k] = 1.0 / (top[k] == 0.0 ? Complex(roundoff<double>() * size(shift)) : top[k]);
    if (k + 1 == m) break;
    const Complex factor = next[k] * top[k];
    for (int j = k + 1; j < m; ++j) next[j] -= factor * top[j];
    x[k + 1] -= factor * x[k];
  }
  for (std::ptrdiff_t i = m - 1; i >= 0; --i) {
    for (std::ptrdiff_t j = i + 1; j < m; ++j) x[i] -= rows[i * m + j] * x[j];
    x[i] *= rows[i * m + i];
  }
  return x;
}

Arnoldi::Ritz Arnoldi::examine(Complex value) const {
  Ritz ritz;
  ritz.coordinates = resolve(value);
  const double length = length_of(ritz.coordinates);
  for (Complex& entry : ritz.coordinates) entry /= length;
  ritz.residual = last_norm_ * std::abs(ritz.coordinates.back());
  // Beside an eigenvalue the resolvent is its projector over the distance, even if rounding has made it two.
  constexpr double beside = 1e-6;
  ritz.condition = length_of(resolve(value * (1 + beside))) * beside * factorisation_->scaled.first_norm;
  return ritz;
}

std::vector<Arnoldi::Complex> Arnoldi::vector_of(const Ritz& ritz) const {
  const Eigen::MatrixXd& basis = factorisation_->spectra.matrix_V();
  std::vector<Complex> vector(basis.rows());
  for (int j = 0; j < count(ritz.coordinates); ++j) {
    for (int i = 0; i < count(vector); ++i) vector[i] += basis(i, j) * ritz.coordinates[j];
  }
  return vector;
}

}  // namespace metacoex::linalg
