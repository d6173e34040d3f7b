#pragma once

// Input past these limits is refused. They are listed in docs/case-files.md.

namespace metacoex::input_limits {

inline constexpr int file_bytes = 64 << 20;
inline constexpr int nesting = 200;          // of brackets and signs, and of definitions that use definitions
inline constexpr int total_nesting = 1'000;  // of brackets, signs and definitions together
inline constexpr int indices = 4;            // that one name can have
inline constexpr int set_members = 2'000;
inline constexpr int elements = 1'000'000;  // of one indexed name
inline constexpr int patches = 100'000;
inline constexpr int kernel_pairs = 300'000;  // pairs of patches that a distance kernel links
inline constexpr int routes = 20'000'000;  // from patches that infinite dispersal empties to the aggregates downstream
inline constexpr int members = 2'000;      // species and variables in one patch
inline constexpr int densities = 2'000'000;   // members times patches
inline constexpr int expansion = 10'000'000;  // terms visited while sums and definitions are written out
inline constexpr int digits = 1'000;
inline constexpr int search_factor = 1'000;   // times the usual starts
inline constexpr double least_budget = 1e-6;  // of a proof of completeness, in billions of operations
inline constexpr double largest_budget = 1e6;
inline constexpr int subsets = 1 << 20;
inline constexpr int rates = 6;  // dispersal rates whose limits are combined
inline constexpr int axis_points = 100'000;
inline constexpr int map_cells = 4'000'000;
inline constexpr int simulated_values = 20'000'000;  // points times densities
inline constexpr int replicates = 1'000'000;

}  // namespace metacoex::input_limits
