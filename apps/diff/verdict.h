// A comparison in words, and as JSON.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "apps/diff/comparison.h"

namespace scrim {

/// One line, which is empty if the beauty could not be compared.
std::string measures_of(const Comparison& comparison);

nlohmann::json json_of(const Comparison& comparison);

}  // namespace scrim
