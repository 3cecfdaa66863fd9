#include "scene/prelit/projector.h"

#include "core/plugin/parameters.h"
#include "core/sampling/warp.h"

namespace scrim {
namespace {

/// The share of a plate's side over which it fades in.
constexpr float soft_edge = 0.01F;

ObjectPtr make_plate(Parameters& in) {
    const auto sensor = in.child<Sensor>(
        "sensor", "The camera that took it, as a `<ref>`. By default the one that renders.");
    const PlatePtr plate =
        read_plate(in, "filename", "The photograph. By default that camera's `plate`.");
    if (!sensor) in.fail("needs a <sensor> to be projected through");
    if (!plate && !sensor->plate) in.fail(R"(needs "filename", since its sensor has no "plate")");
    return std::make_shared<PlateProjector>(sensor, plate ? plate : sensor->plate);
}

ObjectPtr make_probe(Parameters& in) {
    const auto lat_long_map =
        std::make_shared<LatLongMap>(in, "Where it was taken, and how it was turned.");
    return std::make_shared<ProbeProjector>(lat_long_map, lat_long_map->position());
}

const Plugin plate_plugin{"texture", "plate", "A photograph, projected through a camera.",
                          make_plate};
const Plugin probe_plugin{"texture", "probe", "A panorama, projected from a point.", make_probe};

}  // namespace

Vec2 Projector::gradient(const Surface& at) const {
    const Float step = 1e-3F * length(project(at.position).eye - at.position);
    const auto slope = [&](const Vec3& along) {
        const Float uv_step = step / length(along);
        Surface moved = at;
        moved.position += along * uv_step;
        return where(is_finite(uv_step), (scalar(moved) - scalar(at)) / uv_step);
    };
    return {slope(at.dp_du), slope(at.dp_dv)};
}

Projector::Projection PlateProjector::project(const Vec3& position) const {
    const auto [film, eye, is_in_range] = sensor_->camera.sight_of(position, plate_->aspect());
    const Float inset = 0.5F - max(abs(film.x - 0.5F), abs(film.y - 0.5F));
    return {plate_->at(film), eye, where(is_in_range, saturate(inset * (1 / soft_edge)))};
}

Ray PlateProjector::ray_at(const Vec2& u) const {
    return sensor_->camera.ray_through(u, plate_->aspect(), {0.5F, 0.5F});
}

Projector::Projection ProbeProjector::project(const Vec3& position) const {
    return {lat_long_map_->radiance_along(normalize_or(position - position_, {0, 0, 1})), position_,
            1};
}

Ray ProbeProjector::ray_at(const Vec2& u) const {
    return {position_, square_to_sphere(u), infinity};
}

PluginList prelit_plugins() { return {SCRIM_PLUGIN(prelit_plugin), &plate_plugin, &probe_plugin}; }

}  // namespace scrim
