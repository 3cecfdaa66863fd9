#pragma once

#include "bsdf/textures/expression/expression.h"
#include "core/image/color_config.h"

namespace scrim::materialx {

/// The way from a colour space into the working space: a curve and a matrix, or $OCIO's config.
struct ColorSpace {
    static constexpr float srgb_curve = -1;

    float gamma = 1;
    std::optional<Transform> matrix;
    std::string name_in_config;

    /// By a name of MaterialX's or of the config's. Nothing if it is neither.
    static std::optional<ColorSpace> find(const std::string& name, const ColorConfig& config);

    /// For three channels that the curve has decoded.
    Expression after_curve(const Expression& color) const;

    Expression decode(Rgbf code, const ColorConfig& config) const;
};

}  // namespace scrim::materialx
