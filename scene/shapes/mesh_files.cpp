#include "core/io/text.h"
#include "scene/formats/meshes/material_library.h"
#include "scene/formats/meshes/readers.h"
#include "scene/shapes/shape.h"

namespace scrim {
namespace {

/// The files of a sequence give the mesh at whole frames, and it moves in straight lines between.
std::vector<std::vector<Vertex>> read_motion_steps(Parameters& in, const Mesh& mesh, auto&& load) {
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
    std::vector<std::vector<Vertex>> motion_steps;
    for (int step = 0; step <= intervals; ++step) {
        const double time = std::lerp(timing.open(), timing.close(), double(step) / intervals);
        const auto share = float(time - std::floor(time));
        const std::vector<Vertex>& next = frames.at(int(std::ceil(time)));
        std::vector<Vertex>& pose = motion_steps.emplace_back(frames.at(int(std::floor(time))));
        for (size_t index = 0; index < pose.size(); ++index) {
            pose[index] = {mix(pose[index].position, next[index].position, share),
                           mix(pose[index].normal, next[index].normal, share),
                           mesh.vertices[index].uv};
        }
    }
    return motion_steps;
}

/// What is done to a mesh between its file and the world.
class MeshFinish {
public:
    MeshFinish(Parameters& in, const Transform& to_world, bool flips_v)
        : to_world_(to_world),
          flips_v_(flips_v),
          is_faceted_(
              in.flag("face_normals", false,
                      "Shade each face flat. Otherwise a mesh without normals is smoothed.")) {
        if (in.is_legacy())
            crease_ = in.optional_number(
                "max_smooth_angle", {0, 180},
                "New normals, with a crease where faces meet at more degrees than this.");
        if (is_faceted_ && crease_)
            in.fail(R"(takes "face_normals" or "max_smooth_angle", not both)");
    }

    Mesh operator()(Mesh mesh) const {
        for (Vertex& vertex : mesh.vertices) {
            if (flips_v_) vertex.uv.y = 1 - vertex.uv.y;
        }
        if (is_faceted_) mesh.discard_normals();
        mesh.transform(to_world_);
        if (crease_) mesh.crease(*crease_);
        if (!is_faceted_) mesh.smooth_normals();
        return mesh;
    }

private:
    Transform to_world_;
    bool flips_v_, is_faceted_;
    std::optional<float> crease_;
};

bool read_deforms(Parameters& in) {
    return in.flag("deformation_blur", true,
                   "Blur a sequence of meshes, by reading the frames around the shutter.");
}

ObjectPtr make_from_file(Parameters& in, bool flips_v, auto&& read) {
    const ShapeMaker maker(in);
    const MeshFinish finish(in, maker.to_world(), flips_v);
    const bool deforms = read_deforms(in);
    const auto load = [&](const std::string& path) {
        return finish(in.loading("filename", [&] { return read(path); }));
    };
    Mesh mesh = load(in.file("filename", "The mesh file."));
    if (deforms) mesh.motion_steps = read_motion_steps(in, mesh, load);
    return maker.make(std::move(mesh));
}

bool read_flip(Parameters& in, bool fallback) {
    return in.flag("flip_tex_coords", fallback, "Replace v by 1 - v.");
}

/// In Mitsuba 0.x each part of the file is a shape, with a material from the file's library. A
/// nested bsdf replaces the one of its name, or all of them if it has none.
ObjectPtr make_legacy_obj(Parameters& in) {
    const bool loads_materials = in.flag(
        "load_materials", true, "Read its .mtl files, unless a <bsdf> with no name is nested.");
    const bool collapses =
        in.flag("collapse", false, "Make one shape of all its groups and materials.");
    const std::optional<int> chosen =
        in.optional_integer("shape_index", not_negative, "Only this one of them.");
    const bool flips_v = read_flip(in, true);
    const std::string path = in.file("filename", "The mesh file.");
    if (path.empty()) return make_from_file(in, flips_v, read_obj);

    ObjFile file = in.loading("filename", [&] { return read_obj_file(path); });
    if (collapses) file.parts = {{}};
    std::map<std::string, MaterialPtr> materials;
    for (const ObjFile::Part& part : file.parts) {
        if (!part.material.empty() && in.holds<ObjectPtr>(part.material))
            materials[part.material] = in.object<Material>(part.material, "bsdf", "");
    }
    ShapeMaker maker(in);
    const MeshFinish finish(in, maker.to_world(), flips_v);
    const bool deforms = read_deforms(in);
    const auto posed = [&](auto&& cut_out, auto&& whole) {
        Mesh mesh = finish(cut_out(std::forward<decltype(whole)>(whole)));
        const auto load = [&](const std::string& other) {
            return finish(cut_out(in.loading("filename", [&] { return read_obj(other); })));
        };
        if (deforms) mesh.motion_steps = read_motion_steps(in, mesh, load);
        return mesh;
    };
    if (loads_materials && !maker.has_material())
        materials.merge(read_material_libraries(in, path, file.material_libraries));
    if (materials.empty() && !chosen)
        return maker.make(posed([](Mesh whole) { return whole; }, std::move(file.mesh)));
    if (size_t(chosen.value_or(0)) >= file.parts.size())
        in.fail("shape_index", "must be below " + std::to_string(file.parts.size()));

    const auto list = std::make_shared<ShapeList>();
    for (size_t index = 0; index < file.parts.size(); ++index) {
        if (chosen && size_t(*chosen) != index) continue;
        const size_t end = index + 1 < file.parts.size() ? file.parts[index + 1].first_face
                                                         : file.mesh.faces.size();
        const ShapeMaker own = maker.with_material(materials[file.parts[index].material]);
        const auto part_of = [&](const Mesh& whole) {
            const size_t last = std::min(end, whole.faces.size());
            return whole.part(std::min(file.parts[index].first_face, last), last);
        };
        list->shapes.push_back(
            std::static_pointer_cast<const Shape>(own.make(posed(part_of, file.mesh))));
    }
    return list;
}

ObjectPtr make_obj(Parameters& in) {
    return in.is_legacy() ? make_legacy_obj(in) : make_from_file(in, read_flip(in, true), read_obj);
}
ObjectPtr make_ply(Parameters& in) { return make_from_file(in, read_flip(in, false), read_ply); }

ObjectPtr make_serialized(Parameters& in) {
    const int index = in.integer("shape_index", 0, not_negative, "Which of the file's meshes.");
    return make_from_file(in, false,
                          [&](const std::string& path) { return read_serialized(path, index); });
}

}  // namespace

extern const Plugin obj_plugin{
    "shape", "obj",
    "A Wavefront OBJ file. As in Mitsuba, its groups and materials are read only for a 0.x scene.",
    make_obj};
extern const Plugin ply_plugin{"shape", "ply", "A Stanford PLY mesh, as text or binary.", make_ply};
extern const Plugin serialized_plugin{
    "shape", "serialized", "A mesh in Mitsuba's own format, version 3 or 4.", make_serialized};

}  // namespace scrim
