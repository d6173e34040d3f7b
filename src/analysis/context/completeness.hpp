#pragma once

#include "analysis/context/analysis_context.hpp"

namespace metacoex::analysis {

/// Whether the list holds every equilibrium, or every stable one. It does if the enclosure is complete, and each of its
/// boxes holds a listed state or, for the stable ones, is proved to hold an unstable one. The model must be at the
/// parameters of the enclosure.
Completeness judge_completeness(AnalysisContext& context, const proof::EnclosedEquilibria& enclosed,
                                const equilibrium::AssessedEquilibria& listed);

}  // namespace metacoex::analysis
