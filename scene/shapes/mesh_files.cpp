#include "core/io/text.h"
#include "scene/formats/meshes/material_library.h"
#include "scene/formats/meshes/readers.h"
#include "scene/shapes/mesh_finish.h"
#include "scene/shapes/shape.h"

namespace scrim {
namespace {

/// The files of a sequence give the mesh at whole frames, and it moves in straight lines between.
std::vector<std::vector<Vertex>> read_motion_steps(Parameters& in, const Mesh& mesh, auto&& load) {
    if (!in.names_frames("filename")) return {};
    const Timing& timing = in.timing();
    if (timing.shutter_open == 0 && timing.shutter_close == 0) return {};

    std::map<int, std::vector<Vertex>> frames{{timing.frame.value_or(0), mesh.vertices}};
    for (int frame = int(std::floor(timing.open())); frame <= std::ceil(timing.close()); ++frame) {
        if (frames.contains(frame)) continue;
        const std::string path = in.file_at_frame("filename", frame);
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
        std::vector<Vertex>& vertices = motion_steps.emplace_back(frames.at(int(std::floor(time))));
        for (size_t index = 0; index < vertices.size(); ++index) {
            vertices[index] = {mix(vertices[index].position, next[index].position, share),
                               mix(vertices[index].normal, next[index].normal, share),
                               mesh.vertices[index].uv};
        }
    }
    return motion_steps;
}

/// Reads what all mesh files share.
class MeshFile {
public:
    MeshFile(Parameters& in, bool flips_v)
        : maker(in),
          in_(in),
          finish_(in, maker.to_world(), flips_v),
          deforms_(
              in.flag("deformation_blur", true,
                      "Blur a sequence of meshes, by reading the frames around the shutter.")) {}

    /// `mesh` in the world. `read` gives the same mesh from another frame's file.
    Mesh finished(Mesh mesh, auto&& read) const {
        mesh = finish_(std::move(mesh));
        const auto load = [&](const std::string& path) {
            return finish_(in_.loading("filename", [&] { return read(path); }));
        };
        if (deforms_) mesh.motion_steps = read_motion_steps(in_, mesh, load);
        return mesh;
    }

    const ShapeMaker maker;

private:
    Parameters& in_;
    MeshFinish finish_;
    bool deforms_;
};

ObjectPtr make_from_file(Parameters& in, bool flips_v, auto&& read) {
    const MeshFile source(in, flips_v);
    const std::string path = in.file("filename", "The mesh file.");
    return source.maker.make(
        [&] { return source.finished(in.loading("filename", [&] { return read(path); }), read); });
}

bool read_flip(Parameters& in, bool fallback) {
    return in.flag("flip_tex_coords", fallback, "Replace v by 1 - v.");
}

/// An OBJ file, which is read at most once, and only if something that was retained is out of date.
class LazyObj {
public:
    LazyObj(const Parameters& in, std::string path) : in_(in), path_(std::move(path)) {}

    ObjFile& get() {
        if (!file_) file_ = in_.loading("filename", [&] { return read_obj_file(path_); });
        return *file_;
    }

private:
    const Parameters& in_;
    std::string path_;
    std::optional<ObjFile> file_;
};

using ObjParts = std::vector<ObjFile::Part>;

/// Null for the parts that are not `chosen`.
std::vector<ShapeGeometryPtr> split_obj(const MeshFile& source, const Mesh& mesh,
                                        const ObjParts& parts, std::optional<int> chosen) {
    std::vector<ShapeGeometryPtr> pieces(parts.size());
    for (size_t index = 0; index < parts.size(); ++index) {
        if (chosen && size_t(*chosen) != index) continue;
        const size_t end =
            index + 1 < parts.size() ? parts[index + 1].first_face : mesh.faces.size();
        const auto part_of = [&](const Mesh& whole) {
            const size_t last = std::min(end, whole.faces.size());
            return whole.part(std::min(parts[index].first_face, last), last);
        };
        const auto read = [&](const std::string& path) { return part_of(read_obj(path)); };
        pieces[index] = std::make_shared<ShapeGeometry>(
            source.maker.geometry_of(source.finished(part_of(mesh), read)));
    }
    return pieces;
}

ObjectPtr make_obj(Parameters& in) {
    const bool collapses =
        in.flag("collapse", true,
                "Make one shape of all its groups and materials. Otherwise each is a shape, and a "
                "nested bsdf replaces the material of its name.");
    const bool loads_materials = in.flag(
        "load_materials", false, "Read its .mtl files, unless a <bsdf> with no name is nested.");
    const std::optional<int> chosen =
        in.optional_integer("shape_index", not_negative, "Only this one of its shapes.");
    const bool flips_v = read_flip(in, true);
    if (collapses && !loads_materials && !chosen) return make_from_file(in, flips_v, read_obj);
    if (collapses && loads_materials) in.note_idle({"load_materials"}, "the file is collapsed");

    const std::string path = in.file("filename", "The mesh file.");
    LazyObj file(in, path);
    const auto outline = in.retained<ObjFile>({}, [&] {
        return ObjFile{
            {}, collapses ? ObjParts{{}} : file.get().parts, file.get().material_libraries};
    });
    std::map<std::string, MaterialPtr> materials;
    for (const ObjFile::Part& part : outline->parts) {
        if (!part.material.empty() && in.holds_object(part.material))
            materials[part.material] = in.object<Material>(part.material, "bsdf", "");
    }
    const MeshFile source(in, flips_v);
    if (loads_materials && !source.maker.has_material())
        materials.merge(read_material_libraries(in, path, outline->material_libraries));
    if (materials.empty() && !chosen)
        return source.maker.make(
            [&] { return source.finished(std::move(file.get().mesh), read_obj); });
    if (size_t(chosen.value_or(0)) >= outline->parts.size())
        in.fail("shape_index", "must be below " + std::to_string(outline->parts.size()));

    const auto pieces = source.maker.retained<std::vector<ShapeGeometryPtr>>(
        [&] { return split_obj(source, file.get().mesh, outline->parts, chosen); });
    const auto list = std::make_shared<ShapeList>();
    for (size_t index = 0; index < pieces->size(); ++index) {
        const MaterialPtr& material = materials[outline->parts[index].material];
        if (const ShapeGeometryPtr& piece = (*pieces)[index])
            list->shapes.push_back(source.maker.with_material(material).bind(piece));
    }
    return list;
}

ObjectPtr make_ply(Parameters& in) { return make_from_file(in, read_flip(in, false), read_ply); }

ObjectPtr make_serialized(Parameters& in) {
    const int index = in.integer("shape_index", 0, not_negative, "Which of the file's meshes.");
    return make_from_file(in, false,
                          [&](const std::string& path) { return read_serialized(path, index); });
}

}  // namespace

extern const Plugin obj_plugin{"shape", "obj", "A Wavefront OBJ file.", make_obj};
extern const Plugin ply_plugin{"shape", "ply", "A Stanford PLY mesh, as text or binary.", make_ply};
extern const Plugin serialized_plugin{
    "shape", "serialized", "A mesh in Mitsuba's own format, version 3 or 4.", make_serialized};

}  // namespace scrim
