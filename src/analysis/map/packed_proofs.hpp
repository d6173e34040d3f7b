#pragma once

// The fields of numbers and proofs, for `parallel::Writer` and `parallel::Reader`.

#include <string>
#include <string_view>

#include "metacoex/analysis/solve.hpp"
#include "metacoex/proof/proof.hpp"
#include "parallel/bytes.hpp"

namespace metacoex {

/// A `Number` cannot be changed field by field, so its parts pass through local variables.
template <class Archive>
inline void fields(Archive& archive, parallel::Record<Archive, Number> number) {
  double value = number.value();
  bool has_digits = number.digits() != nullptr;
  std::string_view digits = has_digits ? std::string_view(*number.digits()) : std::string_view();
  archive(value, has_digits);
  if (has_digits) archive(digits);
  if constexpr (Archive::is_reader) number = has_digits ? Number(value, std::string(digits)) : Number(value);
}

template <class Archive>
void fields(Archive& archive, parallel::Record<Archive, Bounds> bounds) {
  archive(bounds.lower, bounds.upper);
}

template <class Archive>
void fields(Archive& archive, parallel::Record<Archive, Proof> proof) {
  archive(proof.proved, proof.reason, proof.digits);
}

template <class Archive>
void fields(Archive& archive, parallel::Record<Archive, StateProof::Growth> growth) {
  archive(growth.members, growth.patches, growth.rate);
}

template <class Archive>
void fields(Archive& archive, parallel::Record<Archive, StateProof> proof) {
  archive(static_cast<parallel::Record<Archive, Proof>>(proof), proof.densities, proof.absent, proof.residents,
          proof.kinks);
}

template <class Archive>
void fields(Archive& archive, parallel::Record<Archive, EventProof> proof) {
  archive(static_cast<parallel::Record<Archive, Proof>>(proof), proof.x);
}

template <class Archive>
void fields(Archive& archive, parallel::Record<Archive, AbsentPopulation> population) {
  archive(population.members, population.patches, population.growth_rate);
}

}  // namespace metacoex
