// Textures that throw a photograph onto the scene from where it was taken.
#pragma once

#include "bsdf/textures/texture.h"
#include "lights/emitters/lat_long_map.h"
#include "scene/view/sensor.h"

namespace scrim {

/// As a plain texture it shines through whatever is in the way. Only proxies test for that.
class Projector : public Texture {
public:
    struct Projection {
        Rgb color;
        Vec3 eye;
        Float presence;  // 0 out of frame, and 1 a little way in.
    };

    virtual Projection project(const Vec3& position) const = 0;

    /// One of the rays that it took, for a pair of uniform numbers.
    virtual Ray ray_at(const Vec2& u) const = 0;

    Rgb color(const Surface& at) const final {
        const Projection projection = project(at.position);
        return where(projection.presence > 0, projection.color * projection.presence);
    }
    Vec2 gradient(const Surface& at) const final;
};

class PlateProjector final : public Projector {
public:
    PlateProjector(std::shared_ptr<const Sensor> sensor, PlatePtr plate)
        : sensor_(std::move(sensor)), plate_(std::move(plate)) {}

    Projection project(const Vec3& position) const override;
    Ray ray_at(const Vec2& u) const override;
    Rgbf average() const override { return plate_->texels().average(); }

    const Sensor& sensor() const { return *sensor_; }
    const PlatePtr& plate() const { return plate_; }

private:
    std::shared_ptr<const Sensor> sensor_;
    PlatePtr plate_;
};

class ProbeProjector final : public Projector {
public:
    ProbeProjector(std::shared_ptr<const LatLongMap> lat_long_map, const Vec3f& position)
        : lat_long_map_(std::move(lat_long_map)), position_(position) {}

    Projection project(const Vec3& position) const override;
    Ray ray_at(const Vec2& u) const override;
    Rgbf average() const override {
        return lat_long_map_->texels().average() * lat_long_map_->scale();
    }

private:
    std::shared_ptr<const LatLongMap> lat_long_map_;
    Vec3f position_;
};

/// These two and the `prelit` material.
PluginList prelit_plugins();

}  // namespace scrim
