#include "bsdf/materials/al/interior.h"

#include "bsdf/materials/interior_input.h"

namespace scrim {

std::optional<BasicCoefficients<float>> read_al_interior(Parameters& in) {
    const Rgbf hue =
        read_even(in, "ss_attenuation_color", Rgbf(1), ColorUse::reflectance,
                  "The hue that light takes on inside. It is absorbed at 1 minus this.");
    const float cloudiness = read_even(in, "ss_in_scattering_strength", 0, not_negative,
                                       "It scatters at this times that hue.");
    const bool is_direct =
        in.flag("ss_specify_coefficients", false, "Use the next two in place of those two.");
    const Rgbf given_scattering =
        read_even(in, "ss_scattering", Rgbf(1), ColorUse::coefficient, "Per scene unit.");
    const Rgbf given_absorption =
        read_even(in, "ss_absorption", Rgbf(1), ColorUse::coefficient, "Per scene unit.");
    const float density =
        read_even(in, "ss_density_scale", 1, not_negative, "A factor on both rates.");
    const float direction =
        read_even(in, "ss_direction", 0, {-highest_mean_cosine, highest_mean_cosine},
                  "The mean cosine of scattering. Above 0, light goes forwards.");

    if (is_direct) {
        in.note_idle({"ss_attenuation_color", "ss_in_scattering_strength"},
                     "coefficients are given");
    } else {
        in.note_idle({"ss_scattering", "ss_absorption"}, R"("ss_specify_coefficients" is false)");
    }

    const Rgbf scattering = (is_direct ? given_scattering : hue * cloudiness) * density;
    const Rgbf absorption = per_channel([](float c) { return std::max(c, 0.F); },
                                        is_direct ? given_absorption : 1 - hue) *
                            density;
    if (max_channel(scattering + absorption) == 0) return std::nullopt;
    return {{scattering + absorption, scattering, direction}};
}

}  // namespace scrim
