#include "scene/prelit/plate_set.h"

#include "scene/scene.h"

namespace scrim {

PlateSet::PlateSet(const Scene& scene, const std::shared_ptr<const Sensor>& sensor)
    : backdrop(sensor->plate) {
    if (backdrop)
        usual_sources.push_back({ColorInput(std::make_shared<PlateProjector>(sensor, backdrop))});

    const Environment* sky = scene.lights().photographed_environment();
    if (sky != nullptr && sky->lat_long_map()) {
        // The origin is usually on the ground, from where a probe would see none of it.
        const Vec3f& given = sky->lat_long_map()->position();
        const Vec3f position = squared_length(given) > 0 ? given : sensor->camera.to_world.origin;
        usual_sources.push_back(
            {ColorInput(std::make_shared<ProbeProjector>(sky->lat_long_map(), position))});
    }

    for (const MaterialPtr& material : scene.materials()) {
        const ProxyMaterial* proxy = as_proxy(*material);
        if (proxy == nullptr) continue;
        for (const RadianceSource& source : proxy->sources_or(usual_sources)) {
            const auto* plate = dynamic_cast<const PlateProjector*>(source.projector);
            if (plate == nullptr || &plate->sensor() != sensor.get()) continue;
            if (std::ranges::count(own_plates, plate) == 0) own_plates.push_back(plate);
            if (!backdrop) backdrop = plate->plate();
        }
    }
}

}  // namespace scrim
