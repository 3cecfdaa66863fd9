#include "scene/meshes/readers.h"
#include "scene/shapes/shape.h"

namespace scrim {
namespace {

ObjectPtr make_from_file(Parameters& in, bool flips_v, auto&& read) {
    const ShapeMaker maker(in);
    const bool is_faceted =
        in.flag("face_normals", false,
                "Shade each face flat. Otherwise a mesh without normals is smoothed.");
    const std::string path = in.file("filename", "The mesh file.");

    Mesh mesh = in.loading("filename", [&] { return read(path); });
    for (Vertex& vertex : mesh.vertices) {
        if (flips_v) vertex.uv.y = 1 - vertex.uv.y;
    }
    if (is_faceted) mesh.discard_normals();
    mesh.transform(maker.to_world());
    if (!is_faceted && !mesh.has_normals) mesh.smooth_normals();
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
