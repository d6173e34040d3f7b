#pragma once

// The whole public interface.

#include "metacoex/analysis/run.hpp"
#include "metacoex/community/rank_abundance.hpp"
#include "metacoex/input/read_case.hpp"
#include "metacoex/report/report.hpp"
