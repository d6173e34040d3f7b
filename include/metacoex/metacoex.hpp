#pragma once

// The whole public interface.

#include "metacoex/analysis/map.hpp"
#include "metacoex/analysis/solve.hpp"
#include "metacoex/input/read_case.hpp"
#include "metacoex/report/report.hpp"
