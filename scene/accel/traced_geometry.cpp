#include "scene/accel/traced_geometry.h"

#include <utility>

namespace scrim {
namespace {

Geometry flatten(GeometryLayout& layout) {
    Geometry geometry;
    for (const auto& group : layout.groups) {
        geometry.start_group();
        for (const auto& [shape, ray_mask, is_exact, chord_tolerance] : group) {
            if (shape->mesh() != nullptr) {
                geometry.add(shape->shared_mesh());
            } else if (shape->is_curves()) {
                geometry.add(std::get<Curves>(shape->form()));
            } else {
                geometry.add(std::get<Quadric>(shape->form()));
            }
            if (chord_tolerance > 0) geometry.curves.back().straighten(chord_tolerance);
            geometry.to_object.push_back(shape->to_object());
            geometry.ray_mask.push_back(ray_mask);
        }
    }
    geometry.set_instances(std::exchange(layout.instances, {}));
    return geometry;
}

}  // namespace

TracedGeometry::TracedGeometry(GeometryLayout& layout)
    : geometry(flatten(layout)), accelerator(geometry, layout.is_watertight) {}

std::shared_ptr<const TracedGeometry> GeometryCache::get(GeometryLayout layout) {
    if (traced_ && layout.groups == layout_.groups &&
        layout.is_watertight == layout_.is_watertight &&
        layout.instances == traced_->geometry.instances)
        return traced_;
    traced_ = std::make_shared<const TracedGeometry>(layout);
    layout_ = std::move(layout);
    return traced_;
}

}  // namespace scrim
