#pragma once

#include "scene/realtime/cube_map.h"

namespace scrim {

enum class Basis { sh3, sh4, sh5, ad_rgb, ad_ycocg, ad_srbf, ad_srbf_nonnegative };

inline constexpr std::array<const char*, 7> basis_names{
    "sh3", "sh4", "sh5", "ad_rgb", "ad_ycocg", "ad_srbf", "ad_srbf_nonnegative"};

/// For red, green and blue, or for Y, Co and Cg. Each is a 16-bit float.
using FitCoefficients = std::array<std::vector<float>, 3>;

/// Least squares over the texels of cubes of one size, each weighed by its solid angle.
class Fitter {
public:
    Fitter(Basis basis, int side);

    FitCoefficients fit(const CubeMap& cube) const;
    CubeMap expand(const FitCoefficients& coefficients) const;

    size_t count_in(size_t channel) const { return design_of(channel).count; }

private:
    struct Design {
        size_t count = 0;
        std::vector<float> values;  // By texel, then function.
        std::vector<double> gram;
    };

    Design make_design(const std::function<std::vector<double>(const Vec3d&)>& functions) const;
    const Design& design_of(size_t channel) const {
        return channel > 0 && basis_ == Basis::ad_ycocg ? chroma_ : main_;
    }

    Basis basis_;
    CubeMap layout_;
    std::vector<double> shares_;  // Of the sphere, by texel.
    Design main_, chroma_;
};

struct FitError {
    double rmse, mean, minimum, negative_share;  // The mean is the truth's.
};

FitError error_of(const CubeMap& fit, const CubeMap& truth);

}  // namespace scrim
