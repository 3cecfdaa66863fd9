#include "lights/emitters/envmap.h"

#include "core/plugin/parameters.h"
#include "lights/emitters/lat_long_map.h"
#include "lights/light.h"

namespace scrim {
namespace {

std::shared_ptr<const LatLongMap> read_environment(Parameters& in, const Rgbf& gain) {
    in.ignore("mis_compensation", "It affects only noise, and is always on.");
    return std::make_shared<LatLongMap>(in,
                                        "Turns the environment. Moving it only says where it was "
                                        "taken, for [proxies](prelit.md).",
                                        gain);
}

class EnvironmentMap final : public Environment {
public:
    EnvironmentMap(Parameters& in, const LatLongMapMaker& make_map)
        : Environment(in), lat_long_map_(make_map(in, controls().gain)) {}

    LightSample sample(const Vec3& from, const Vec3& u, Float /*time*/) const override {
        const auto [column, row, remainder] = lat_long_map_->texels().pick(u.xy());
        const Panorama::Cell cell = lat_long_map_->texels().cell(column, row);
        const auto [spot, direction] =
            lat_long_map_->spot_and_direction(column, row, cell.density.sample(remainder));
        const auto [radiance, pdf] = value_in(cell, spot);
        return distant_sample(from, direction, where(pdf > 0, radiance / pdf), pdf);
    }

    LightValue seen_along(const Vec3& direction) const override {
        const LatLongMap::Spot spot = lat_long_map_->spot_along(direction);
        return value_in(lat_long_map_->texels().cell(spot.column, spot.row), spot);
    }

    float power() const override {
        return 4 * pi * mean(lat_long_map_->scale() * lat_long_map_->texels().average());
    }
    std::shared_ptr<const LatLongMap> lat_long_map() const override { return lat_long_map_; }

private:
    LightValue value_in(const Panorama::Cell& cell, const LatLongMap::Spot& spot) const {
        return {cell.colors.at(spot.within) * lat_long_map_->scale(),
                cell.pdf(spot.within) / (2 * pi * pi * max(spot.sin_polar, 1e-7F))};
    }

    std::shared_ptr<const LatLongMap> lat_long_map_;
};

}  // namespace

ObjectPtr make_environment_map(Parameters& in, const LatLongMapMaker& make_map) {
    return std::make_shared<EnvironmentMap>(in, make_map);
}

extern const Plugin envmap_plugin{
    "emitter", "envmap", "A panorama around the scene, sampled by brightness.",
    [](Parameters& in) { return make_environment_map(in, read_environment); }};

}  // namespace scrim
