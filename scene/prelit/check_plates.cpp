#include <set>

#include "core/io/text.h"
#include "core/sampling/sobol.h"
#include "scene/prelit/plate_set.h"
#include "scene/scene.h"

namespace scrim {
namespace {

/// Finds the shapes that a projector sees. Rays through its frame find the large ones, of which it
/// may see only a small part, and rays aimed at a shape find the small ones.
class Lookout {
public:
    Lookout(const Scene& scene, const Projector& projector) : scene_(scene), projector_(projector) {
        constexpr int rays = 1 << 14;
        for (int first = 0; first < rays; first += lane_count)
            look_along(projector.ray_at(lattice_point(lane_index() + first, rays).xy()), true);
    }

    bool sees(int shape) {
        const Geometry& geometry = scene_.geometry();
        if (shape < geometry.groups[0].shape_count) look_at(shape, -1);
        for (size_t instance = 0; instance < geometry.instances.groups.size(); ++instance) {
            const auto [first, count] = geometry.groups[geometry.instances.groups[instance]];
            if (shape >= first && shape < first + count) look_at(shape, int(instance));
        }
        return seen_.contains(shape);
    }

private:
    void look_along(const Ray& ray, Mask active) {
        const Hit hit = scene_.accelerator().intersect(ray, active, Accelerator::Bundle::scattered,
                                                       hides_from_projectors);
        for_each_lane(active, [&](int lane) { seen_.insert(hit.shape[lane]); });
    }

    void look_at(int shape, int instance) {
        constexpr int points = 256;
        const Geometry& geometry = scene_.geometry();
        const int quadric = geometry.shapes[shape].quadric;
        const int faces = geometry.sizes[shape].faces;
        if (quadric < 0 && faces == 0) return;
        for (int first = 0; first < points && !seen_.contains(shape); first += lane_count) {
            const Vec3 u = lattice_point(lane_index() + first, points);
            const Vec3 local = quadric < 0 ? Vec3(0.5F * u.y, 0.5F * u.z, 0)
                                           : geometry.quadrics[quadric].sample_local(u.xy());
            const Vec3 target =
                geometry.surface_at({shape, Int(u.x * faces), instance, local, 0}).position;
            const auto [color, eye, presence] = projector_.project(target);
            look_along({eye, normalize(target - eye), infinity}, presence > 0);
        }
    }

    const Scene& scene_;
    const Projector& projector_;
    std::set<int> seen_;
};

void check_coverage(const PlateSet& plates, const Scene& scene, Diagnostics& diagnostics) {
    std::map<const Projector*, Lookout> lookouts;
    for (int shape = 0; shape < int(scene.geometry().shapes.size()); ++shape) {
        const ProxyMaterial* proxy = as_proxy(*scene.materials()[scene.material_of(shape)[0]]);
        if (proxy == nullptr) continue;
        const auto has_data = [&](const RadianceSource& source) {
            return source.projector == nullptr ||
                   lookouts.try_emplace(source.projector, scene, *source.projector)
                       .first->second.sees(shape);
        };
        const RadianceSources& sources = proxy->sources_or(plates.usual_sources);
        if (std::ranges::any_of(sources, has_data)) continue;
        diagnostics.warn(
            proxy->where(),
            "no plate or probe sees the stand-in " + in_quotes(scene.names().shapes[shape]) +
                R"(, so it is shaded with "fallback_albedo"; )" +
                (sources.empty() ? R"(give the sensor a "plate", or the material a "radiance")"
                                 : "it is out of frame, edge-on or hidden by a real shape"));
    }
}

void check_real_light(const Scene& scene, Diagnostics& diagnostics) {
    const auto is_on_set = [](const LightPtr& light) {
        return light->role() != Role::synthetic && light->power() > 0;
    };
    if (std::ranges::any_of(scene.lights().all(), is_on_set)) return;
    for (const MaterialPtr& material : scene.materials()) {
        if (const ProxyMaterial* proxy = as_proxy(*material)) {
            return diagnostics.warn(proxy->where(),
                                    "the scene has prelit materials but no real light, so their "
                                    "albedo is unknown and CG casts no shadow on them; "
                                    R"(add the lights of the set, with the role "real")");
        }
    }
}

void check_aspect(const Plate& plate, const Window& frame, Diagnostics& diagnostics) {
    // Scaling a frame rounds each side by up to a pixel.
    const float slack =
        1 / float(std::min({frame.width, frame.height, plate.frame().width, plate.frame().height}));
    if (std::abs(plate.aspect() / frame.aspect() - 1) <= slack) return;
    const float pixel_aspect = plate.texels().header().pixel_aspect;
    const std::string pixels =
        pixel_aspect != 1 ? " with a pixel aspect ratio of " + format_rounded(pixel_aspect) : "";
    diagnostics.warn(plate.where(), "the plate is " + plate.frame().size_text() + pixels +
                                        ", which is not the aspect ratio of its camera's " +
                                        frame.size_text() +
                                        " film, so it will not line up with the scene");
}

}  // namespace

void check_plates(const PlateSet& plates, const Scene& scene, const Window& frame,
                  Diagnostics& diagnostics) {
    std::map<const Plate*, Window> frames;
    std::vector<const Plate*> in_order;
    const auto add = [&](const Plate* plate, const Window& film) {
        if (plate != nullptr && frames.emplace(plate, film).second) in_order.push_back(plate);
    };
    add(plates.backdrop.get(), frame);
    for (const PlateProjector* own : plates.own_plates) add(own->plate().get(), frame);
    for (const MaterialPtr& material : scene.materials()) {
        const ProxyMaterial* proxy = as_proxy(*material);
        if (proxy == nullptr) continue;
        for (const RadianceSource& source : proxy->sources_or(plates.usual_sources)) {
            if (const auto* other = dynamic_cast<const PlateProjector*>(source.projector))
                add(other->plate().get(), other->sensor().film.frame);
        }
    }
    for (const Plate* plate : in_order) check_aspect(*plate, frames.at(plate), diagnostics);

    if (!scene.traits().is_proxy) return;
    check_real_light(scene, diagnostics);
    check_coverage(plates, scene, diagnostics);
}

}  // namespace scrim
