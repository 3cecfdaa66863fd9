// Pieces of scenes for the tests of subdivision, instances and volumes.
#pragma once

#include "scene/compile/compiler.h"
#include "scene/geometry/hit_context.h"
#include "tests/support/blocks.h"
#include "tests/support/prelit_set.h"
#include "tests/support/scene_in_memory.h"
#include "tests/support/texture_probe.h"

namespace scrim::film_geometry {

inline const std::string stage = path_tracer() + camera_at("0,0,5", 40) + unit_sky;

/// From -1 to 1, with the top first. Its first four points are those of the top.
inline const std::string cube_obj =
    "v -1 -1 1\nv 1 -1 1\nv 1 1 1\nv -1 1 1\nv -1 -1 -1\nv 1 -1 -1\nv 1 1 -1\nv -1 1 -1\n"
    "f 1 2 3 4\nf 8 7 6 5\nf 1 5 6 2\nf 2 6 7 3\nf 3 7 8 4\nf 4 8 5 1\n";

inline std::string group(const std::string& id, const std::string& body) {
    return "<shape type='shapegroup' id='" + id + "'>" + body + "</shape>";
}
inline std::string ref(const std::string& id) { return "<ref id='" + id + "'/>"; }
inline std::string instance(const std::string& id, const std::string& steps,
                            const std::string& body = "") {
    return shape("instance", ref(id) + to_world(steps) + body);
}

inline std::string animated(const std::string& first, const std::string& last) {
    return "<animation name='to_world'><transform time='0'>" + first +
           "</transform><transform time='1'>" + last + "</transform></animation>";
}

/// It looks down the z axis at the square from -2 to 2.
inline std::string flat_view(int side, int samples, const std::string& body = "") {
    return plugin(
        "sensor", "orthographic",
        to_world("<scale x='2' y='2'/><lookat origin='0,0,9' target='0,0,0' up='0,1,0'/>") + body +
            film(side, side, "box", text("pixel_format", "rgba")) +
            plugin("sampler", "sobol", integer("sample_count", samples)));
}

/// A PLY file of points. `fields` are those after x, y and z.
inline std::string points_ply(const std::string& fields, const std::vector<std::string>& rows) {
    std::string file =
        "ply\nformat ascii 1.0\nelement vertex " + std::to_string(rows.size()) + "\n";
    const std::string all = "x y z " + fields;
    for (const std::string_view field : split(all))
        file.append("property float ").append(field).append("\n");
    return file + "end_header\n" + join(rows, "\n") + "\n";
}

/// Throws if there is an error or a warning.
inline Shot compiled(const SceneDescription& scene) {
    Diagnostics diagnostics;
    std::optional<Shot> shot = SceneCompiler(test_context()).compile(scene, {}, diagnostics);
    for (const Diagnostic& entry : diagnostics.entries()) {
        if (entry.severity != Severity::note) throw std::runtime_error(entry.message());
    }
    return std::move(shot.value());
}

/// Calls `visit(context, hit)` for the ray that comes down the z axis there. It must hit something.
void look_down(const Shot& shot, const Vec2f& at, auto&& visit) {
    const Ray ray{{at.x, at.y, 9}, {0, 0, -1}, infinity, 0.5F};
    const Hit hit = shot.scene.intersect(ray, true);
    ASSERT_GE(hit.shape[0], 0);
    const HitContext context(shot.scene, shot.sensor, ray, hit);
    visit(context, hit);
}

MATCHER_P4(IsPoint, x, y, z, tolerance, "") {
    *result_listener << arg.x << ", " << arg.y << ", " << arg.z;
    return length(arg - Vec3f(x, y, z)) <= tolerance;
}

}  // namespace scrim::film_geometry
