#include "bsdf/patterns/encoding.h"
#include "core/sampling/distribution.h"
#include "lights/light.h"

namespace scrim {
namespace {

Texels read_panorama(Parameters& in) {
    const Encoding encoding = read_legacy_encoding(in);
    in.ignore("mis_compensation", "It affects only noise.");
    const std::string path =
        in.file("filename", "A latitude-longitude image. +y is up, and its centre is +z.");
    return in.loading("filename", [&] { return Texels(path, encoding); });
}

/// As in Mitsuba, columns stand at texel centres, but the first and last rows lie on the poles. A
/// cell is the patch between four texels, and the map's unit square starts at the first of them.
class EnvironmentMap final : public Environment {
public:
    explicit EnvironmentMap(Parameters& in)
        : scale_(in.number("scale", 1, not_negative, "A factor on the radiance.")),
          to_world_(in.transform("to_world", "Turns the environment.")),
          texels_(read_panorama(in)),
          cell_rows_(std::max(texels_.height() - 1, 1)),
          cells_(cell_weights(in), cell_rows_) {
        if (!is_invertible(to_world_) || !keeps_angles(to_world_, 1e-2F))
            in.fail("to_world", "may only rotate, mirror and scale evenly");
        to_local_ = inverse(to_world_);
    }

    LightSample sample(const Vec3& from, const Vec3& u) const override {
        const Distribution2D::Point point = cells_.sample(u.xy());
        const SinCos azimuth = sin_cos_turns(point.position.x + half_column());
        const SinCos polar = sin_cos_turns(0.5F * point.position.y);
        const Vec3 local(polar.sin * azimuth.sin, polar.cos, -polar.sin * azimuth.cos);
        const Float pdf = per_steradian(point.pdf, polar.sin);
        return distant_sample(from, normalize(to_world_.lanes().vector(local)),
                              where(pdf > 0, radiance(point.position) / pdf), pdf);
    }

    LightValue seen_along(const Vec3& direction) const override {
        const Vec3 local = normalize(to_local_.lanes().vector(direction));
        const Float sin_polar = sqrt(square(local.x) + square(local.z));
        const Vec2 position{fract(turns_of(-local.z, local.x) - half_column()),
                            atan2(sin_polar, local.y) * inv_pi};
        return {radiance(position), per_steradian(cells_.pdf(position), sin_polar)};
    }

    float power() const override { return 2 * pi * pi * scale_ * cells_.mean_weight(); }

private:
    static Float per_steradian(Float pdf, Float sin_polar) {
        return pdf / (2 * pi * pi * max(sin_polar, 1e-7F));
    }
    float half_column() const { return 0.5F / float(texels_.width()); }

    Rgb radiance(const Vec2& position) const {
        const Float x = position.x * texels_.width();
        const Float y = position.y * cell_rows_;
        const Int left = clamp(Int(x), 0, texels_.width() - 1);
        const Int right = select(left + 1 == texels_.width(), Int(0), left + 1);
        const auto along_row = [&](Int row) {
            return mix(texels_.fetch(left, row), texels_.fetch(right, row), x - Float(left));
        };
        const Int top = clamp(Int(y), 0, cell_rows_ - 1);
        return mix(along_row(top), along_row(min(top + 1, texels_.height() - 1)), y - Float(top)) *
               scale_;
    }

    std::vector<float> cell_weights(const Parameters& in) const {
        const auto brightness = [&](int x, int y) {
            const Rgbf texel = texels_.at(x % texels_.width(), std::min(y, texels_.height() - 1));
            if (!std::isfinite(mean(texel))) {
                in.fail("filename", "has a NaN or an infinity at pixel " + std::to_string(x) +
                                        ", " + std::to_string(y));
            }
            return std::max(mean(texel), 0.F);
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
    int cell_rows_;
    Distribution2D cells_;
};

}  // namespace

extern const Plugin envmap_plugin{"emitter", "envmap",
                                  "A panorama around the scene, sampled by brightness.",
                                  construct<EnvironmentMap>};

}  // namespace scrim
