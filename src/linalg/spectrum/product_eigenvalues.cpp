#include "linalg/spectrum/product_eigenvalues.hpp"

#include <algorithm>

#include "core/hash_uniform.hpp"
#include "core/simd.hpp"
#include "linalg/dense/eigenvalues.hpp"
#include "linalg/dense/operations.hpp"

namespace metacoex::linalg {
namespace {

// All of these are tuned.
constexpr int most_sweeps = 12;
constexpr double decoupled = 1e-12;  // an entry of W that is this small counts as zero
constexpr double widest_range = 9;   // of the logarithms of a block's norm and of an eigenvalue that must be accurate
constexpr int unrolled_size = 4;
constexpr double rescaled_beyond = 1e50;

// A sweep starts from an orthonormal basis Q_0, and factors A_i Q_i = Q_(i+1) R_i. Then the product is similar to
// W R_(N-1) .. R_0, with W = Q_0^T Q_N. The next sweep starts from Q_N. W tends to block diagonal form, with a block
// for each cluster of eigenvalues of similar modulus, and each cluster's product is formed with a scale of its own.
class OrthogonalIteration {
 public:
  explicit OrthogonalIteration(const MatrixProduct& product)
      : product_(product),
        size_(product.size),
        free_(size_ - product.known),
        basis_(static_cast<std::size_t>(size_) * size_),
        next_(basis_.size()),
        triangles_(static_cast<std::size_t>(product.count()) * free_ * free_) {
    for (int i = 0; i < count(next_); ++i) next_[i] = hash_uniform(i);
    orthonormalise(0, triangles_.data(), size_);
  }

  std::optional<ProductSpectrum> run() {
    ProductSpectrum spectrum;
    for (int sweep = 0; sweep < most_sweeps; ++sweep) {
      const std::vector<double> first = basis_;
      with_fixed_size<unrolled_size>(size_, [&](auto size) { advance(size); });
      Matrix<double> turn(free_);
      for (int i = 0; i < free_; ++i) {
        for (int j = 0; j < free_; ++j) turn[i][j] = linalg::dot(vector(first, i), vector(basis_, j), size_);
      }
      if (!std::isfinite(max_norm(turn))) break;
      if (!read_clusters(turn, spectrum.eigenvalues, spectrum.log_determinant)) continue;
      spectrum.leading_stretch.resize(product_.count());
      for (int i = 0; i < product_.count(); ++i)
        spectrum.leading_stretch[i] = triangles_[static_cast<std::size_t>(i) * free_ * free_];
      return spectrum;
    }
    return std::nullopt;
  }

 private:
  const double* vector(const std::vector<double>& basis, int i) const { return &basis[(product_.known + i) * size_]; }

  template <class Size>
  void advance(Size size) {
    for (int i = 0, factors = product_.count(); i < factors; ++i) {
      const double* factor = product_.factor(i);
      for (int j = product_.known; j < size; ++j) {
        for (int row = 0; row < size; ++row)
          next_[j * size + row] = linalg::dot(factor + row * size, &basis_[j * size], size);
      }
      orthonormalise((i + 1) % factors, &triangles_[static_cast<std::size_t>(i) * free_ * free_], size);
    }
  }

  /// Makes `basis_` from the known directions before a factor and the other vectors of `next_`, by Gram-Schmidt. A
  /// second pass restores the orthogonality that cancellation has cost.
  template <class Size>
  void orthonormalise(int factor, double* triangle, Size size) {
    const int known = product_.known;
    std::fill_n(triangle, free_ * free_, 0.0);
    for (int j = 0; j < size; ++j) {
      double* own = &next_[j * size];
      if (j < known) std::copy_n(product_.direction(factor, j), size, own);
      double square = linalg::dot(own, own, size);
      for (int pass = 0; pass < 2 && j > 0; ++pass) {
        for (int k = 0; k < j; ++k) {
          const double part = linalg::dot(&next_[k * size], own, size);
          for (int row = 0; row < size; ++row) own[row] -= part * next_[k * size + row];
          if (k >= known) triangle[(k - known) * free_ + j - known] += part;
        }
        const double before = std::exchange(square, linalg::dot(own, own, size));
        if (square > before / 4) break;
      }
      const double length = std::sqrt(square);
      const double inverse = 1 / length;
      for (int row = 0; row < size; ++row) own[row] *= inverse;
      if (j >= known) triangle[(j - known) * (free_ + 1)] = length;
    }
    std::swap(basis_, next_);
  }

  /// False if a cluster is still too wide for the eigenvalues that matter.
  bool read_clusters(const Matrix<double>& turn, std::vector<LogEigenvalue>& found, double& log_determinant) const {
    found.clear();
    std::vector<double> wide_norms;
    for (int first = 0, end = 0; first < free_; first = end) {
      end = first + 1;
      for (int column = first; column < end; ++column) {
        for (int row = end; row < free_; ++row) {
          if (std::abs(turn[row][column]) > decoupled) end = row + 1;
        }
      }
      double log_norm = 0;
      Matrix<double> block = cluster_product(turn, first, end - first, log_norm);
      std::vector<Eigenvalue<double>> values;
      if (!find_eigenvalues(block, values)) return false;
      for (const auto& [re, im] : values) {
        const LogEigenvalue value{log_norm + std::log(std::hypot(re, im)), std::atan2(std::abs(im), re)};
        found.insert(found.end(), im == 0 ? 1 : 2, value);
        if (value.log_modulus < log_norm - widest_range) wide_norms.push_back(log_norm);
      }
    }
    std::stable_sort(found.begin(), found.end(),
                     [](const auto& a, const auto& b) { return a.log_modulus > b.log_modulus; });
    log_determinant = 0;
    double rest = 1;
    for (int i = 0; i < product_.count() * free_; ++i) {
      rest *= triangles_[static_cast<std::size_t>(i) * free_ + i % free_];
      if (rest < 1 / rescaled_beyond || rest > rescaled_beyond) log_determinant += std::log(std::exchange(rest, 1));
    }
    log_determinant += std::log(rest);
    const double matters = std::min(0.0, found[0].log_modulus);
    return std::all_of(wide_norms.begin(), wide_norms.end(),
                       [&](double norm) { return norm < matters + widest_range; });
  }

  /// A diagonal block of W R_(N-1) .. R_0, divided by its norm.
  Matrix<double> cluster_product(const Matrix<double>& turn, int first, int size, double& log_norm) const {
    Matrix<double> total(size);
    for (int i = 0; i < size; ++i) total[i][i] = 1;
    for (int factor = 0, factors = product_.count(); factor < factors; ++factor) {
      const double* triangle = &triangles_[(static_cast<std::size_t>(factor) * free_ + first) * free_ + first];
      double norm = 0;
      for (int row = 0; row < size; ++row) {
        double* own = total[row];
        for (int column = row; column < size; ++column) own[column] *= triangle[row * (free_ + 1)];
        for (int k = row + 1; k < size; ++k) {
          for (int column = k; column < size; ++column) own[column] += triangle[row * free_ + k] * total[k][column];
        }
        for (int column = row; column < size; ++column) norm = std::max(norm, std::abs(own[column]));
      }
      if (factor + 1 < factors && norm > 1 / rescaled_beyond && norm < rescaled_beyond) continue;
      log_norm += std::log(norm);
      std::for_each(total[0], total[size], [&](double& value) { value /= norm; });
    }
    Matrix<double> part(size);
    for (int row = 0; row < size; ++row) std::copy_n(turn[first + row] + first, size, part[row]);
    return product(part, total);
  }

  const MatrixProduct& product_;
  const int size_, free_;
  std::vector<double> basis_, next_;  // vector by vector, the known directions first
  std::vector<double> triangles_;     // the R_i, without the known directions
};

}  // namespace

std::optional<ProductSpectrum> product_spectrum(const MatrixProduct& product) {
  return product.size <= product.known ? ProductSpectrum() : OrthogonalIteration(product).run();
}

}  // namespace metacoex::linalg
