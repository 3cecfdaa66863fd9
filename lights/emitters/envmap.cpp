#include "core/plugin/parameters.h"
#include "core/sampling/distribution.h"
#include "core/sampling/warp.h"
#include "lights/light.h"
#include "lights/panorama.h"

namespace scrim {
namespace {

std::shared_ptr<const Panorama> read_environment(Parameters& in) {
    in.ignore("mis_compensation", "It affects only noise, and is always on.");
    return std::make_shared<Panorama>(in,
                                      "Turns the environment. Moving it only says where it was "
                                      "taken, for [stand-ins](prelit.md).");
}

class EnvironmentMap final : public Environment {
public:
    explicit EnvironmentMap(Parameters& in)
        : Environment(in),
          panorama_(read_environment(in)),
          cells_(cell_weights(), panorama_->cell_rows()) {}

    LightSample sample(const Vec3& from, const Vec3& u) const override {
        const Distribution2D::Pick pick = cells_.sample(u.xy());
        const Cell cell = cell_at(pick.column, pick.row);
        const auto [spot, direction] = panorama_->spot_and_direction(
            pick.column, pick.row, cell.weights.sample(pick.remainder));
        const auto [radiance, pdf] = value_in(cell, spot, pick.pdf);
        return distant_sample(from, direction, where(pdf > 0, radiance / pdf), pdf);
    }

    LightValue seen_along(const Vec3& direction) const override {
        const Panorama::Spot spot = panorama_->spot_along(direction);
        return value_in(cell_at(spot.column, spot.row), spot, cells_.pdf(spot.column, spot.row));
    }

    float power() const override { return 4 * pi * panorama_->scale() * average_; }
    std::shared_ptr<const Panorama> panorama() const override { return panorama_; }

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
        const Corners<Rgb> colors = panorama_->cell(column, row);
        return {colors,
                {{weight_of(colors.top_left), weight_of(colors.top_right),
                  weight_of(colors.bottom_left), weight_of(colors.bottom_right)}}};
    }

    LightValue value_in(const Cell& cell, const Panorama::Spot& spot, Float cell_pdf) const {
        return {
            cell.colors.at(spot.within) * panorama_->scale(),
            cell_pdf * cell.weights.pdf(spot.within) / (2 * pi * pi * max(spot.sin_polar, 1e-7F))};
    }

    std::vector<float> cell_weights() const {
        const Texels& texels = panorama_->texels();
        const int rows = panorama_->cell_rows();
        const auto brightness = [&](int x, int y) {
            return weight_of(texels.at(x % texels.width(), std::min(y, texels.height() - 1)));
        };
        std::vector<float> weights;
        weights.reserve(size_t(texels.width()) * rows);
        for (int y = 0; y < rows; ++y) {
            const float sin_polar = std::sin(pi * (float(y) + 0.5F) / float(rows));
            float left = brightness(0, y) + brightness(0, y + 1);
            for (int x = 1; x <= texels.width(); ++x) {
                const float right = brightness(x, y) + brightness(x, y + 1);
                weights.push_back(0.25F * (left + right) * sin_polar);
                left = right;
            }
        }
        return weights;
    }

    std::shared_ptr<const Panorama> panorama_;
    float average_ = mean(panorama_->texels().average());
    Distribution2D cells_;
};

}  // namespace

extern const Plugin envmap_plugin{"emitter", "envmap",
                                  "A panorama around the scene, sampled by brightness.",
                                  construct<EnvironmentMap>};

}  // namespace scrim
