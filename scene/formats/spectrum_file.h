#pragma once

#include <string>
#include <vector>

namespace scrim {

/// Wavelengths and values in turn, from Mitsuba's .spd or from a spreadsheet's two columns. Throws
/// InputError.
std::vector<double> read_spectrum_file(const std::string& path);

}  // namespace scrim
