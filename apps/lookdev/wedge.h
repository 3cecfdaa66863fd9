#pragma once

#include <string>
#include <vector>

namespace scrim {

/// One parameter, and the values to try for it.
struct Wedge {
    std::string parameter;  // NAME, or ID.NAME for one object alone.
    std::vector<double> values;
};

/// From PARAM=FROM:TO:STEPS, or PARAM=A,B,C. Throws InputError.
Wedge parse_wedge(const std::string& text);

}  // namespace scrim
