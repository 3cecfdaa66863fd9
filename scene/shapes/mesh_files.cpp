#include "core/io/text.h"
#include "scene/meshes/readers.h"
#include "scene/shapes/shape.h"

namespace scrim {
namespace {

/// The files of a sequence give the mesh at whole frames, and it moves in straight lines between.
std::vector<std::vector<Vertex>> read_poses(Parameters& in, const Mesh& mesh, auto&& load) {
    const Timing& timing = in.timing();
    if (timing.shutter_open == 0 && timing.shutter_close == 0) return {};
    if (!in.file_at_frame("filename", timing.frame.value_or(0))) return {};

    std::map<int, std::vector<Vertex>> frames{{timing.frame.value_or(0), mesh.vertices}};
    for (int frame = int(std::floor(timing.open())); frame <= std::ceil(timing.close()); ++frame) {
        if (frames.contains(frame)) continue;
        const std::string path = in.file_at_frame("filename", frame).value();
        Mesh other = load(path);
        if (other.faces != mesh.faces || other.vertices.size() != mesh.vertices.size()) {
            in.warn("is not blurred, since " + in_quotes(path) + " has other faces");
            return {};
        }
        frames[frame] = std::move(other.vertices);
    }
    const double bend = std::floor(timing.open()) + 1;
    const int intervals = bend >= timing.close()                       ? 1
                          : timing.open() + timing.close() == 2 * bend ? 2
                                                                       : 8;
    std::vector<std::vector<Vertex>> poses;
    for (int step = 0; step <= intervals; ++step) {
        const double time = std::lerp(timing.open(), timing.close(), double(step) / intervals);
        const auto share = float(time - std::floor(time));
        const std::vector<Vertex>& next = frames.at(int(std::ceil(time)));
        std::vector<Vertex>& pose = poses.emplace_back(frames.at(int(std::floor(time))));
        for (size_t index = 0; index < pose.size(); ++index) {
            pose[index] = {mix(pose[index].position, next[index].position, share),
                           mix(pose[index].normal, next[index].normal, share),
                           mesh.vertices[index].uv};
        }
    }
    return poses;
}

ObjectPtr make_from_file(Parameters& in, bool flips_v, auto&& read) {
    const ShapeMaker maker(in);
    const bool is_faceted =
        in.flag("face_normals", false,
                "Shade each face flat. Otherwise a mesh without normals is smoothed.");
    const bool deforms =
        in.flag("deformation_blur", true,
                "Blur a sequence of meshes, by reading the frames around the shutter.");
    const auto load = [&](const std::string& path) {
        Mesh mesh = in.loading("filename", [&] { return read(path); });
        for (Vertex& vertex : mesh.vertices) {
            if (flips_v) vertex.uv.y = 1 - vertex.uv.y;
        }
        if (is_faceted) mesh.discard_normals();
        mesh.transform(maker.to_world());
        if (!is_faceted && !mesh.has_normals) mesh.smooth_normals();
        return mesh;
    };
    Mesh mesh = load(in.file("filename", "The mesh file."));
    if (deforms) mesh.poses = read_poses(in, mesh, load);
    return maker.make(std::move(mesh));
}

bool read_flip(Parameters& in, bool fallback) {
    return in.flag("flip_tex_coords", fallback, "Replace v by 1 - v.");
}

ObjectPtr make_obj(Parameters& in) { return make_from_file(in, read_flip(in, true), read_obj); }
ObjectPtr make_ply(Parameters& in) { return make_from_file(in, read_flip(in, false), read_ply); }

ObjectPtr make_serialized(Parameters& in) {
    const int index = in.integer("shape_index", 0, not_negative, "Which of the file's meshes.");
    return make_from_file(in, false,
                          [&](const std::string& path) { return read_serialized(path, index); });
}

}  // namespace

extern const Plugin obj_plugin{
    "shape", "obj", "A Wavefront OBJ file as one mesh. Its groups and materials are not read.",
    make_obj};
extern const Plugin ply_plugin{"shape", "ply", "A Stanford PLY mesh, as text or binary.", make_ply};
extern const Plugin serialized_plugin{
    "shape", "serialized", "A mesh in Mitsuba's own format, version 3 or 4.", make_serialized};

}  // namespace scrim
