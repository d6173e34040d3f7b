#include "proof/enumeration/tableau.hpp"

#include "core/simd.hpp"

namespace metacoex::proof {
namespace {

struct Ball {
  double middle = 0, radius = 0;
};

struct OneLane {
  using Vector = double;
  static double& at(double* place) { return *place; }
  static const double& at(const double* place) { return *place; }
};

// a <- a + f p. With each interval as m +- r, that lies within r_a + |m_f| r_p + r_f (|m_p| + r_p) of m_a + m_f m_p.
// The two roundings of this midpoint add u (|m_f m_p| + |the result|), and the factor 1 + 16 u covers those of the
// radius itself. A product that is not exactly zero may also have underflowed.
template <class Lanes>
[[gnu::always_inline]] inline void add_product(double* middles, double* radii, const Ball& factor,
                                               const double* p_middles, const double* p_radii) {
  using Vector = typename Lanes::Vector;
  const double u = roundoff<double>();
  const Vector zero{};
  const Vector p = Lanes::at(p_middles);
  const Vector p_size = p < 0 ? -p : p;
  const Vector reach = p_size + Lanes::at(p_radii);
  const Vector sum = Lanes::at(middles) + factor.middle * p;
  const Vector underflow = zero + (factor.middle == 0 && factor.radius == 0 ? 0 : rounding::smallest_exact);
  const Vector rounding_error =
      u * (std::abs(factor.middle) * p_size + (sum < 0 ? -sum : sum)) + (reach == 0 ? zero : underflow);
  Lanes::at(middles) = sum;
  Lanes::at(radii) =
      (Lanes::at(radii) + std::abs(factor.middle) * Lanes::at(p_radii) + factor.radius * reach + rounding_error) *
      (1 + 16 * u);
}

}  // namespace

Tableau::Tableau(int size)
    : size_(size),
      stride_((size + widest_vector - 1) / widest_vector * widest_vector),
      middles_(static_cast<std::size_t>(size + 1) * stride_),
      radii_(middles_.size()) {}

void Tableau::set(int row, int column, const Range<double>& value) {
  const double middle = middles_[at(row, column)] = value.middle();
  radii_[at(row, column)] = (value - Range<double>::point(middle)).magnitude();
}

Range<double> Tableau::entry(int row, int column) const {
  const double middle = middles_[at(row, column)];
  const double radius = radii_[at(row, column)];
  return isfinite(middle + radius) ? Range<double>::point(middle) + Range<double>{-radius, radius}
                                   : Range<double>::all();
}

bool Tableau::keeps_sign(int row, const std::vector<int>& columns, bool negative) const {
  const double sign = negative ? -1 : 1;
  return sign * middles_[at(row, size_)] > radii_[at(row, size_)] &&
         std::all_of(columns.begin(), columns.end(),
                     [&](int column) { return least_size(row, column) >= 0 && sign * middles_[at(row, column)] >= 0; });
}

bool Tableau::has_negative_row(const std::vector<int>& columns, const std::vector<double>& weights) const {
  return with_widest_vectors(widest_vector, [&]<class Lanes>(Lanes /*tag*/) {
    typename Lanes::Vector found{};
    const typename Lanes::Vector zero{};
    for (int row = 0; row < stride_; row += Lanes::width) {
      // A rounded sum has the sign of the exact one.
      typename Lanes::Vector weight = Lanes::at(&weights[row]);
      weight = Lanes::at(&middles_[at(row, size_)]) + Lanes::at(&radii_[at(row, size_)]) < 0 ? weight : zero;
      for (const int column : columns)
        weight = Lanes::at(&middles_[at(row, column)]) + Lanes::at(&radii_[at(row, column)]) <= 0 ? weight : zero;
      found += weight;
    }
    double sum = 0;
    for (int lane = 0; lane < Lanes::width; ++lane) sum += found[lane];
    return sum > 0;
  });
}

void Tableau::eliminate(const Tableau& from, int row, int pivot, const std::vector<int>& columns) {
  set(row, pivot, Range<double>::point(-1) / from.entry(row, pivot));
  const Ball scale{middles_[at(row, pivot)], radii_[at(row, pivot)]};
  with_widest_vectors(widest_vector, [&]<class Lanes>(Lanes /*tag*/) {
    for (int k = 0; k <= count(columns); ++k) {
      const int column = k < count(columns) ? columns[k] : size_;
      Ball factor;
      add_product<OneLane>(&factor.middle, &factor.radius, scale, &from.middles_[at(row, column)],
                           &from.radii_[at(row, column)]);
      for (int i = 0; i < stride_; i += Lanes::width) {
        Lanes::at(&middles_[at(i, column)]) = Lanes::at(&from.middles_[at(i, column)]);
        Lanes::at(&radii_[at(i, column)]) = Lanes::at(&from.radii_[at(i, column)]);
        add_product<Lanes>(&middles_[at(i, column)], &radii_[at(i, column)], factor, &from.middles_[at(i, pivot)],
                           &from.radii_[at(i, pivot)]);
      }
      middles_[at(row, column)] = factor.middle;
      radii_[at(row, column)] = factor.radius;
    }
  });
}

}  // namespace metacoex::proof
