#include "scene/realtime/fit.h"

#include <numeric>

#include "core/image/half.h"
#include "scene/realtime/basis.h"

namespace scrim {
namespace {

using Numbers = std::vector<double>;

/// Gauss and Jordan's elimination. A Gram matrix needs no pivoting.
Numbers solved(Numbers matrix, Numbers right) {
    const size_t count = right.size();
    for (size_t pivot = 0; pivot < count; ++pivot) {
        for (size_t row = 0; row < count; ++row) {
            if (row == pivot) continue;
            const double factor = matrix[row * count + pivot] / matrix[pivot * count + pivot];
            for (size_t column = 0; column < count; ++column)
                matrix[row * count + column] -= factor * matrix[pivot * count + column];
            right[row] -= factor * right[pivot];
        }
    }
    for (size_t row = 0; row < count; ++row) right[row] /= matrix[row * count + row];
    return right;
}

/// For functions that sum to 1 and have equal means. Weight only moves from one to another, and
/// never below zero, so the fit keeps its mean and is nowhere negative.
Numbers solved_without_negatives(const Numbers& gram, const Numbers& right) {
    const size_t count = right.size();
    Numbers weights(count, std::reduce(right.begin(), right.end()));
    const auto slope = [&](size_t j) {
        return std::inner_product(weights.begin(), weights.end(), &gram[j * count], -right[j]);
    };
    for (size_t step = 0; step < 100 * square(count); ++step) {
        const size_t from = step % count, to = step / count % count;
        if (from == to) continue;
        const double curvature =
            gram[from * count + from] + gram[to * count + to] - 2 * gram[from * count + to];
        const double moved =
            std::clamp((slope(from) - slope(to)) / curvature, -weights[to], weights[from]);
        weights[from] -= moved;
        weights[to] += moved;
    }
    return weights;
}

std::array<float, 3> to_ycocg(const Rgbf& c) {
    return {(c.r + 2 * c.g + c.b) / 4, (c.r - c.b) / 2, (2 * c.g - c.r - c.b) / 4};
}
Rgbf from_ycocg(const Rgbf& c) { return {c.r + c.g - c.b, c.r + c.b, c.r - c.g - c.b}; }

Numbers shares_of_sphere(const CubeMap& cube) {
    Numbers shares(6 * square(size_t(cube.side())));
    for (size_t texel = 0; texel < shares.size(); ++texel)
        shares[texel] = cube.solid_angle_of(texel);
    const double total = std::reduce(shares.begin(), shares.end());
    for (double& share : shares) share /= total;
    return shares;
}

}  // namespace

Fitter::Fitter(Basis basis, int side)
    : basis_(basis), layout_(side, std::vector<Rgbf>()), shares_(shares_of_sphere(layout_)) {
    if (basis <= Basis::sh5) {
        main_ = make_design(
            [&](const Vec3d& direction) { return spherical_harmonics(3 + int(basis), direction); });
    } else {
        main_ = make_design(basis >= Basis::ad_srbf ? dice_lobes : dice_cubic_patch);
    }
    if (basis == Basis::ad_ycocg) chroma_ = make_design(dice_linear_patch);
}

Fitter::Design Fitter::make_design(const std::function<Numbers(const Vec3d&)>& functions) const {
    const size_t count = functions({0, 0, 1}).size();
    Design design{count, {}, Numbers(count * count)};
    for (size_t texel = 0; texel < shares_.size(); ++texel) {
        const Numbers values = functions(normalize(Vec3d(layout_.direction_of(texel))));
        design.values.insert(design.values.end(), values.begin(), values.end());
        for (size_t row = 0; row < count; ++row) {
            const double weighted = shares_[texel] * values[row];
            for (size_t column = 0; column < count; ++column)
                design.gram[row * count + column] += weighted * values[column];
        }
    }
    return design;
}

FitCoefficients Fitter::fit(const CubeMap& cube) const {
    FitCoefficients coefficients;
    for (size_t channel = 0; channel < 3; ++channel) {
        const Design& design = design_of(channel);
        Numbers right(design.count);
        for (size_t texel = 0; texel < shares_.size(); ++texel) {
            const Rgbf& color = cube.texels()[texel];
            const double value =
                shares_[texel] * (basis_ == Basis::ad_ycocg
                                      ? to_ycocg(color)
                                      : std::array{color.r, color.g, color.b})[channel];
            for (size_t j = 0; j < design.count; ++j)
                right[j] += value * design.values[texel * design.count + j];
        }
        for (const double weight : basis_ == Basis::ad_srbf_nonnegative
                                       ? solved_without_negatives(design.gram, right)
                                       : solved(design.gram, right))
            coefficients[channel].push_back(rounded_to_half(float(weight)));
    }
    return coefficients;
}

CubeMap Fitter::expand(const FitCoefficients& coefficients) const {
    std::vector<Rgbf> texels(shares_.size());
    for (size_t texel = 0; texel < texels.size(); ++texel) {
        const auto sum = [&](size_t channel) {
            const std::vector<float>& weights = coefficients[channel];
            return std::transform_reduce(weights.begin(), weights.end(),
                                         &design_of(channel).values[texel * weights.size()], 0.F);
        };
        const Rgbf sums(sum(0), sum(1), sum(2));
        texels[texel] = basis_ == Basis::ad_ycocg ? from_ycocg(sums) : sums;
    }
    return {layout_.side(), std::move(texels)};
}

FitError error_of(const CubeMap& fit, const CubeMap& truth) {
    const Numbers shares = shares_of_sphere(truth);
    FitError error{0, 0, infinity, 0};
    for (size_t texel = 0; texel < shares.size(); ++texel) {
        const Rgbf& value = fit.texels()[texel];
        error.rmse += shares[texel] * mean(square(Color<double>(value - truth.texels()[texel])));
        error.mean += shares[texel] * mean(truth.texels()[texel]);
        error.minimum = std::min<double>(error.minimum, min_channel(value));
        if (min_channel(value) < 0) error.negative_share += shares[texel];
    }
    error.rmse = std::sqrt(error.rmse);
    return error;
}

}  // namespace scrim
