#include "scene/geometry/shape_geometry.h"

#include <utility>

#include "core/sampling/sobol.h"

namespace scrim {

ShapeGeometry::ShapeGeometry(Form form, const Transform& to_world)
    : form_(std::move(form)),
      // A flattened shape has no way back, and keeps the world's coordinates.
      to_object_(is_invertible(to_world) ? inverse(to_world) : Transform{}) {
    auto* own = std::get_if<Mesh>(&form_);
    primvars_ =
        std::make_shared<Primvars>(own != nullptr ? std::exchange(own->primvars, {}) : Primvars());
    if (own != nullptr) own->points = std::vector<int32_t>();
}

bool ShapeGeometry::has_flipped_v() const {
    if (mesh() != nullptr) return mesh()->has_uvs && mesh()->has_flipped_v;
    const auto* quadric = std::get_if<Quadric>(&form_);
    return quadric != nullptr && quadric->form() == Quadric::Form::sphere;
}

double ShapeGeometry::area() const {
    if (is_curves()) return light_shape()->area();
    double area = 0;
    if (mesh() != nullptr) {
        for (const Face& face : mesh()->faces) area += mesh()->area_of(face);
    } else if (const auto* quadric = std::get_if<Quadric>(&form_)) {
        constexpr int points = 1024;  // A squashed one has no closed form.
        for (int first = 0; first < points; first += lane_count) {
            const Float pdf = quadric->area_pdf(
                quadric->sample_local(lattice_point(lane_index() + first, points).xy()));
            for_each_lane(true, [&](int lane) { area += 1 / (double(pdf[lane]) * points); });
        }
    }
    return area;
}

float normalizing_area(std::span<const ShapeGeometryPtr> pieces) {
    double area = 0;
    for (const ShapeGeometryPtr& piece : pieces) {
        if (piece) area += piece->area();
    }
    return std::isnormal(float(area)) ? float(area) : 1;
}

const LightBounds& ShapeGeometry::light_bounds() const {
    if (!light_bounds_) {
        const auto* quadric = std::get_if<Quadric>(&form_);
        light_bounds_ = mesh() != nullptr    ? bounds_of(*mesh())
                        : quadric != nullptr ? bounds_of(*quadric)
                                             : bounds_of(std::get<Curves>(form_));
    }
    return *light_bounds_;
}

std::shared_ptr<const LightShape> ShapeGeometry::light_shape() const {
    if (!light_shape_ && mesh() != nullptr) light_shape_ = make_mesh_light_shape(*mesh());
    if (!light_shape_ && is_curves())
        light_shape_ = make_curves_light_shape(std::get<Curves>(form_));
    return light_shape_;
}

const std::set<std::string>& ShapeGeometry::missing_tiles(
    const std::shared_ptr<const MissingTile>& texture) const {
    std::erase_if(missing_tiles_, [](const auto& entry) { return entry.first.expired(); });
    const auto [entry, is_new] = missing_tiles_.try_emplace(texture);
    std::set<std::string>& missing = entry->second;
    if (!is_new || mesh() == nullptr) return missing;
    const std::vector<Vertex>& vertices = mesh()->vertices;
    for (const auto& [a, b, c] : mesh()->faces)
        missing.insert((*texture)((vertices[a].uv + vertices[b].uv + vertices[c].uv) * (1.F / 3)));
    missing.erase("");
    return missing;
}

}  // namespace scrim
