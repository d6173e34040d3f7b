#pragma once

#include <string>
#include <vector>

namespace metacoex {

/// A classical rank abundance curve, fitted to observed shares.
struct AbundanceFit {
  std::string shape;           ///< flat, geometric, log-series, lognormal or broken-stick
  double parameter = 0;        ///< The ratio of successive ranks, Fisher's alpha, or sigma; NaN if there is none
  std::vector<double> shares;  ///< By rank
  double chi_square = 0;       ///< sum (observed - fitted)^2/fitted, over shares
  bool best = false;           ///< Flat if all are within 10%; otherwise the least chi-square per degree of freedom
};

/// The five fits to positive abundances in any order; none if there are no abundances.
std::vector<AbundanceFit> fit_rank_abundance(std::vector<double> abundances);

}  // namespace metacoex
