#pragma once

#include "cli/request.hpp"

namespace metacoex::cli {

// The commands that need no case. Both throw `InputError`.

void show_models(const Request& request);
void write_new_case(const Request& request);

}  // namespace metacoex::cli
