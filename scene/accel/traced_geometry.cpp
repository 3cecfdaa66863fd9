#include "scene/accel/traced_geometry.h"

namespace scrim {
namespace {

/// Growing by steps would copy the largest arrays again and again.
void make_room_for(const GeometryLayout& layout, Geometry& geometry) {
    size_t vertices = 0, faces = 0;
    for (const auto& group : layout.groups) {
        for (const GeometryLayout::Member& member : group) {
            if (const Mesh* mesh = member.geometry->mesh()) {
                vertices += mesh->vertices.size();
                faces += mesh->faces.size();
            }
        }
    }
    geometry.vertices.reserve(std::min(vertices, max_mesh_elements));
    geometry.faces.reserve(std::min(faces, max_mesh_elements));
}

Geometry flatten(const GeometryLayout& layout) {
    Geometry geometry;
    make_room_for(layout, geometry);
    for (const auto& group : layout.groups) {
        geometry.start_group();
        for (const auto& [shape, ray_mask, chord_tolerance] : group) {
            std::visit([&](const auto& form) { geometry.add(form); }, shape->form());
            if (chord_tolerance > 0) geometry.curves.back().straighten(chord_tolerance);
            geometry.to_object.push_back(shape->to_object());
            geometry.ray_mask.push_back(ray_mask);
        }
    }
    for (const auto& [group, motion] : layout.instances) geometry.add_instance(group, motion);
    return geometry;
}

}  // namespace

TracedGeometry::TracedGeometry(const GeometryLayout& layout)
    : geometry(flatten(layout)), accelerator(geometry, layout.is_watertight) {}

std::shared_ptr<const TracedGeometry> GeometryCache::get(GeometryLayout layout) {
    if (traced_ && layout == layout_) return traced_;
    traced_ = std::make_shared<const TracedGeometry>(layout);
    layout_ = std::move(layout);
    return traced_;
}

}  // namespace scrim
