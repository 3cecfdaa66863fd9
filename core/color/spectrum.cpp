#include "core/color/spectrum.h"

#include "core/color/cie.h"

namespace scrim {
namespace {

constexpr int steps_per_row = 10;

float value_at(const Spectrum& spectrum, float nanometres) {
    const auto above =
        std::ranges::lower_bound(spectrum, nanometres, {}, &SpectrumPoint::nanometres);
    if (above == spectrum.end()) return 0;
    if (above == spectrum.begin()) return above->nanometres == nanometres ? above->value : 0;
    const SpectrumPoint& below = above[-1];
    return mix(below.value, above->value,
               (nanometres - below.nanometres) / (above->nanometres - below.nanometres));
}

/// Normalised so that a flat spectrum of 1 has a luminance of 1.
Vec3f integrate(const Spectrum& spectrum, bool under_daylight) {
    Vec3d sum(0, 0, 0);
    double white = 0;
    for (size_t row = 0; row + 1 < cie_table.size(); ++row) {
        const CieRow& low = cie_table[row];
        const CieRow& high = cie_table[row + 1];
        for (int step = 0; step < steps_per_row; ++step) {
            const float t = (float(step) + 0.5F) / steps_per_row;
            const Vec3d observer(mix(Vec3f(low.x, low.y, low.z), Vec3f(high.x, high.y, high.z), t));
            const double light = under_daylight ? mix(low.d65, high.d65, t) : 1;
            sum +=
                observer * (light * value_at(spectrum, cie_first_nanometres +
                                                           (float(row) + t) * cie_step_nanometres));
            white += observer.y * light;
        }
    }
    return Vec3f(sum / white);
}

}  // namespace

Rgbf light_to_rgb(const Spectrum& spectrum, const WorkingSpace& space) {
    return per_channel([](float c) { return std::max(c, 0.F); },
                       space.from_xyz(light_to_xyz(spectrum)));
}

Vec3f light_to_xyz(const Spectrum& spectrum) { return integrate(spectrum, false); }

Rgbf reflectance_to_rgb(const Spectrum& spectrum, const WorkingSpace& space) {
    return per_channel([](float c) { return std::clamp(c, 0.F, 1.F); },
                       space.from_xyz(integrate(spectrum, true)));
}

std::vector<SpectralResponse> spectral_responses(const std::optional<Chromaticities>& primaries) {
    const WorkingSpace space("", primaries);
    std::vector<SpectralResponse> responses;
    Rgbf white(0);
    for (const CieRow& row : cie_table) {
        responses.push_back({cie_first_nanometres + float(responses.size()) * cie_step_nanometres,
                             space.from_xyz({row.x, row.y, row.z})});
        white += responses.back().color;
    }
    for (SpectralResponse& response : responses) response.color = response.color / white;
    return responses;
}

Spectrum blackbody(float kelvin) {
    constexpr double planck = 6.62607015e-34;
    constexpr double light_speed = 299792458;
    constexpr double boltzmann = 1.380649e-23;
    Spectrum spectrum;
    for (size_t row = 0; row < cie_table.size(); ++row) {
        const float nanometres = cie_first_nanometres + float(row) * cie_step_nanometres;
        const double metres = nanometres * 1e-9;
        const double per_metre = 2 * planck * square(light_speed) / std::pow(metres, 5) /
                                 std::expm1(planck * light_speed / (metres * boltzmann * kelvin));
        spectrum.push_back({nanometres, float(per_metre * 1e-9)});
    }
    return spectrum;
}

}  // namespace scrim
