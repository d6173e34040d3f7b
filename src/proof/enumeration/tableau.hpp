#pragma once

#include <vector>

#include "proof/arithmetic/range.hpp"

namespace metacoex::proof {

/// Affine functions of some variables that are at least zero, one in each row. The coefficients are intervals, stored
/// as midpoints and radii so that the loops over the rows vectorise. An entry that overflows fails every test.
class Tableau {
 public:
  /// All zero. The columns from 0 to size - 1 are the variables', and column `size` has the constants.
  explicit Tableau(int size);

  void set(int row, int column, const Range<double>& value);
  /// The least magnitude of an entry.
  double least_size(int row, int column) const { return std::abs(middles_[at(row, column)]) - radii_[at(row, column)]; }
  /// Whether the row is negative, or else positive, whatever values the variables of these columns have.
  bool keeps_sign(int row, const std::vector<int>& columns, bool negative) const;
  /// Whether that holds for negative, of a row whose weight is positive. There are `padded_rows` weights.
  bool has_negative_row(const std::vector<int>& columns, const std::vector<double>& weights) const;
  int padded_rows() const { return stride_; }

  /// Becomes `from` with the row set to zero and solved for the pivot's variable, which takes over that row.
  /// `columns` are those that remain. Requires that the pivot is not zero.
  void eliminate(const Tableau& from, int row, int pivot, const std::vector<int>& columns);

 private:
  int at(int row, int column) const { return column * stride_ + row; }
  Range<double> entry(int row, int column) const;

  int size_, stride_;
  std::vector<double> middles_, radii_;
};

}  // namespace metacoex::proof
