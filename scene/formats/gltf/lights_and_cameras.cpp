#include "scene/formats/gltf/lights_and_cameras.h"

namespace scrim::gltf {
namespace {

constexpr float farthest = 1e18F;

/// Scrim's face +z.
Matrix turned_round(float size = 1) { return Matrix::scale({-size, size, -1}); }

double in_degrees(float angle) { return double{angle} / radians(1); }

void write_clipping(const Json& lens, NodeId sensor, NodeWriter& out) {
    const float near = lens["znear"].number(0, 0),
                far = std::min(lens["zfar"].number(farthest), farthest);
    if (far <= near) lens["zfar"].fail("must be beyond znear");
    out.set(sensor, "near_clip", double{near});
    out.set(sensor, "far_clip", double{far});
}

}  // namespace

NodeId write_light(const Json& light, NodeWriter& out) {
    const std::string& type = light["type"].text();
    const bool is_distant = light["type"].choice({"directional", "point", "spot"}) == 0;
    const NodeId node = out.add("emitter", type, light.where());
    const std::vector<float> color = light["color"].numbers({1, 1, 1}, 0, 1e6F);
    out.set_rec709(node, is_distant ? "irradiance" : "intensity",
                   Rgbf(color[0], color[1], color[2]) * light["intensity"].number(1, 0, 1e30F));
    out.set(node, "to_world", turned_round());
    out.set(node, "role", "synthetic");  // In a plate it is CG, as the meshes are.
    // Some exporters write 0 for a range that is endless.
    if (const float range = light["range"].number(0, 0); !is_distant && range > 0)
        out.set(node, "range", double{range});
    if (type != "spot") return node;

    const float outer = light["spot"]["outerConeAngle"].number(pi / 4, 0, pi);
    out.set(node, "cutoff_angle", std::min(in_degrees(outer), 180.0));
    out.set(node, "beam_width",
            std::min(in_degrees(light["spot"]["innerConeAngle"].number(0, 0, outer)), 180.0));
    out.set(node, "falloff", "squared_cosine");
    return node;
}

NodeId write_camera(const Json& camera, float aspect, NodeWriter& out) {
    const std::string& type = camera["type"].text();
    const Json lens = camera[type];
    if (camera["type"].choice({"perspective", "orthographic"}) == 1) {
        const auto half_size = [&](const char* name) {
            const float size = std::abs(lens[name].number(std::nullopt));
            if (size == 0) lens[name].fail("must not be 0");
            return size;
        };
        const NodeId sensor =
            out.add_sensor(type, half_size("xmag") / half_size("ymag"), camera.where());
        out.set(sensor, "to_world", turned_round(half_size("xmag")));
        write_clipping(lens, sensor, out);
        return sensor;
    }
    // Some exporters write 0 where they mean the picture's own.
    const float own_aspect = lens["aspectRatio"].number(0, 0);
    const NodeId sensor =
        out.add_sensor(type, own_aspect > 0 ? own_aspect : aspect, camera.where());
    const double angle = in_degrees(lens["yfov"].number(std::nullopt));
    if (angle <= 0 || angle > 179.99) lens["yfov"].fail("must be above 0, and below pi");
    out.set(sensor, "fov", angle);
    out.set(sensor, "fov_axis", "y");
    out.set(sensor, "to_world", turned_round());
    write_clipping(lens, sensor, out);
    return sensor;
}

}  // namespace scrim::gltf
