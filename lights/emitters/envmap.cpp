#include "bsdf/patterns/encoding.h"
#include "core/sampling/distribution.h"
#include "core/sampling/warp.h"
#include "lights/light.h"

namespace scrim {
namespace {

Texels read_panorama(Parameters& in) {
    const Encoding encoding = read_encoding(in);
    in.ignore("mis_compensation", "It affects only noise, and is always on.");
    const std::string path =
        in.file("filename", "A latitude-longitude image. +y is up, and its centre is +z.");
    return in.loading("filename", [&] { return Texels(path, encoding); });
}

/// As in Mitsuba, columns stand at texel centres, but the first and last rows lie on the poles. A
/// cell is the patch between four texels.
class EnvironmentMap final : public Environment {
public:
    explicit EnvironmentMap(Parameters& in)
        : Environment(in),
          scale_(in.number("scale", 1, not_negative, "A factor on the radiance.")),
          to_world_(in.transform("to_world", "Turns the environment.")),
          texels_(read_panorama(in)),
          cell_rows_(std::max(texels_.height() - 1, 1)),
          cells_(cell_weights(in), cell_rows_) {
        if (!is_invertible(to_world_) || !keeps_angles(to_world_, 1e-2F))
            in.fail("to_world", "may only rotate, mirror and scale evenly");
        to_local_ = inverse(to_world_);
    }

    LightSample sample(const Vec3& from, const Vec3& u) const override {
        const Distribution2D::Pick pick = cells_.sample(u.xy());
        const Cell cell = cell_at(pick.column, pick.row);
        const Vec2 within = cell.weights.sample(pick.remainder);
        const SinCos azimuth =
            sin_cos_turns((Float(pick.column) + within.x + 0.5F) / texels_.width());
        const SinCos polar = sin_cos_turns(0.5F * (Float(pick.row) + within.y) / cell_rows_);
        const Vec3 local(polar.sin * azimuth.sin, polar.cos, -polar.sin * azimuth.cos);
        const auto [radiance, pdf] = value_in(cell, within, pick.pdf, polar.sin);
        return distant_sample(from, normalize(to_world_.lanes().vector(local)),
                              where(pdf > 0, radiance / pdf), pdf);
    }

    LightValue seen_along(const Vec3& direction) const override {
        const Vec3 local = normalize(to_local_.lanes().vector(direction));
        const Float sin_polar = sqrt(square(local.x) + square(local.z));
        const Float x =
            fract(turns_of(-local.z, local.x) - 0.5F / float(texels_.width())) * texels_.width();
        const Float y = atan2(sin_polar, local.y) * inv_pi * cell_rows_;
        const Int column = clamp(Int(x), 0, texels_.width() - 1);
        const Int row = clamp(Int(y), 0, cell_rows_ - 1);
        return value_in(cell_at(column, row), {x - Float(column), y - Float(row)},
                        cells_.pdf(column, row), sin_polar);
    }

    float power() const override { return 4 * pi * scale_ * average_; }

private:
    struct Cell {
        Corners<Rgb> colors;
        BilinearDensity weights;
    };

    /// The lobes' own samples find light of average brightness well enough, so ours go to what
    /// stands out (Karlík et al. 2019, "MIS compensation").
    template <class T>
    T weight_of(const Color<T>& texel) const {
        using std::max;
        return max(max(mean(texel) - average_, 0.05F * mean(texel)), T(0));
    }

    Cell cell_at(Int column, Int row) const {
        const Int right = select(column + 1 == texels_.width(), Int(0), column + 1);
        const Corners<Rgb> colors =
            texels_.fetch_corners(column, right, row, min(row + 1, texels_.height() - 1));
        return {colors,
                {{weight_of(colors.top_left), weight_of(colors.top_right),
                  weight_of(colors.bottom_left), weight_of(colors.bottom_right)}}};
    }

    LightValue value_in(const Cell& cell, const Vec2& within, Float cell_pdf,
                        Float sin_polar) const {
        return {cell.colors.at(within) * scale_,
                cell_pdf * cell.weights.pdf(within) / (2 * pi * pi * max(sin_polar, 1e-7F))};
    }

    std::vector<float> cell_weights(const Parameters& in) const {
        const auto brightness = [&](int x, int y) {
            const Rgbf texel = texels_.at(x % texels_.width(), std::min(y, texels_.height() - 1));
            if (!std::isfinite(mean(texel))) {
                in.fail("filename", "has a NaN or an infinity at pixel " + std::to_string(x) +
                                        ", " + std::to_string(y));
            }
            return weight_of(texel);
        };
        std::vector<float> weights;
        weights.reserve(size_t(texels_.width()) * cell_rows_);
        for (int y = 0; y < cell_rows_; ++y) {
            const float sin_polar = std::sin(pi * (float(y) + 0.5F) / float(cell_rows_));
            float left = brightness(0, y) + brightness(0, y + 1);
            for (int x = 1; x <= texels_.width(); ++x) {
                const float right = brightness(x, y) + brightness(x, y + 1);
                weights.push_back(0.25F * (left + right) * sin_polar);
                left = right;
            }
        }
        return weights;
    }

    float scale_;
    Transform to_world_, to_local_;
    Texels texels_;
    float average_ = mean(texels_.average());
    int cell_rows_;
    Distribution2D cells_;
};

}  // namespace

extern const Plugin envmap_plugin{"emitter", "envmap",
                                  "A panorama around the scene, sampled by brightness.",
                                  construct<EnvironmentMap>};

}  // namespace scrim
