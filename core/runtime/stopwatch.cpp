#include "core/runtime/stopwatch.h"

#include <cmath>

namespace scrim {

std::string format_duration(double seconds) {
    const auto two_digits = [](long value) {
        return (value < 10 ? "0" : "") + std::to_string(value);
    };
    const long tenths = std::lround(seconds * 10);
    const long whole = std::lround(seconds);
    if (tenths < 100) return std::to_string(tenths / 10) + "." + std::to_string(tenths % 10) + " s";
    if (whole < 60) return std::to_string(whole) + " s";
    if (whole < 3600) return std::to_string(whole / 60) + " min " + two_digits(whole % 60) + " s";
    return std::to_string(whole / 3600) + " h " + two_digits(whole / 60 % 60) + " min";
}

}  // namespace scrim
