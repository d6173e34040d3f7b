#pragma once

#include <memory>

#include "analysis/study.hpp"
#include "continuation/sweeper.hpp"

namespace metacoex::analysis {

/// Of an event on the window's one axis.
std::shared_ptr<const EventProof> prove_event(Study& study, continuation::Workbench& bench,
                                              const continuation::Event& event);

/// For events that are listed as one: both must be proved, and the interval holds both.
std::shared_ptr<const EventProof> both_of(const std::shared_ptr<const EventProof>& a,
                                          const std::shared_ptr<const EventProof>& b);

}  // namespace metacoex::analysis
