#include <numeric>
#include <utility>

#include "core/io/text.h"
#include "scene/formats/meshes/material_library.h"
#include "scene/formats/meshes/readers.h"
#include "scene/formats/meshes/wavefront.h"
#include "scene/shapes/mesh_maker.h"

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

void add_deformation(Parameters& in, Mesh& mesh, auto&& load) {
    std::string path;
    try {
        path = in.file_at_frame("filename", in.timing().frame.value_or(0) + 1);
    } catch (const InputError&) {
        return in.warn(
            "has no file for the next frame, so its motion vectors leave out how it deforms");
    }
    const Mesh next = load(path);
    if (next.faces != mesh.faces || next.vertices.size() != mesh.vertices.size())
        return in.warn("has motion vectors that leave out how it deforms, since " +
                       in_quotes(path) + " has other faces");
    mesh.primvars[deformation_primvar].is_vector = true;
    std::vector<Rgbf>& steps = mesh.primvars[deformation_primvar].values;
    steps.reserve(mesh.vertices.size());
    for (size_t index = 0; index < mesh.vertices.size(); ++index)
        steps.push_back(as_rgb(next.vertices[index].position - mesh.vertices[index].position));
}

/// Whether faces that share a vertex meet at an angle, so that smoothing shows.
bool has_bends(const Mesh& mesh) {
    std::vector<Vec3d> normals(mesh.vertices.size(), {0, 0, 0});
    for (const Face& face : mesh.faces) {
        const Vec3d own = mesh.across(face);
        for (const int32_t vertex : face) {
            const Vec3d other = std::exchange(normals[vertex], own);
            if (dot(own, other) < 0.999 * length(own) * length(other)) return true;
        }
    }
    return false;
}

/// Reads what all mesh files share.
class MeshFile {
public:
    MeshFile(Parameters& in, bool flips_v)
        : maker(in, flips_v),
          in_(in),
          deforms_(
              in.flag("deformation_blur", true,
                      "Blur a sequence of meshes, by reading the frames around the shutter.")) {}

    /// As `MeshMaker::placed` leaves it. `read` gives the same mesh from another frame's file.
    Mesh finished(Mesh mesh, auto&& read) const {
        // Each frame's polygons are split as this one's are.
        const bool is_sequence = in_.names_frames("filename");
        const std::vector<Face> fans = is_sequence ? mesh.faces : std::vector<Face>();
        maker.triangulate(mesh, "filename");
        const std::vector<Face> triangles = is_sequence ? mesh.faces : std::vector<Face>();
        mesh = maker.placed(std::move(mesh));
        const auto load = [&](const std::string& path) {
            Mesh other = in_.loading("filename", [&] { return read(path); });
            if (other.faces == fans) other.faces = triangles;
            return maker.placed(std::move(other));
        };
        if (deforms_) mesh.motion_steps = read_motion_steps(in_, mesh, load);
        if (is_sequence && in_.timing().needs_next_frame) add_deformation(in_, mesh, load);
        return mesh;
    }

    /// Says what the file holds and the picture will not show.
    void report(const LoadedMesh& mesh) const {
        in_.report(mesh.remarks);
        if (mesh.asks_for_facets && !maker.is_subdivided() && !in_.has("face_normals") &&
            !in_.has("max_smooth_angle") && has_bends(mesh))
            in_.warn(
                "filename",
                R"(asks for flat faces, and is smoothed as in Mitsuba; set "face_normals" to choose)");
    }

    const MeshMaker maker;

private:
    Parameters& in_;
    bool deforms_;
};

/// `part` tells apart what `read` may take from one file.
ObjectPtr make_from_file(Parameters& in, bool flips_v, const std::string& part, auto&& read,
                         const FaceMaterials& materials = {}) {
    const MeshFile source(in, flips_v);
    const std::string path = in.file("filename", "The mesh file.");
    return source.maker.make(
        [&] {
            LoadedMesh mesh = in.loading("filename", [&] {
                return in.shared_files().copy<LoadedMesh>(part + " of " + path,
                                                          [&] { return read(path); });
            });
            source.report(mesh);
            return source.finished(std::move(mesh), read);
        },
        materials);
}

bool read_flip(Parameters& in, bool fallback) {
    return in.flag("flip_tex_coords", fallback, "Replace v by 1 - v.");
}

/// An OBJ file, which is read at most once, and only if something that was retained is out of date.
class LazyObj {
public:
    LazyObj(const Parameters& in, std::string path) : in_(in), path_(std::move(path)) {}

    ObjFile& get() {
        if (file_) return *file_;
        file_ = in_.loading("filename", [&] {
            return in_.shared_files().copy<ObjFile>(path_, [&] { return read_obj_file(path_); });
        });
        return *file_;
    }

private:
    const Parameters& in_;
    std::string path_;
    std::optional<ObjFile> file_;
};

using ObjParts = std::vector<ObjFile::Part>;

std::vector<int32_t> faces_of(const ObjParts& parts, size_t index, const Mesh& whole) {
    const size_t end =
        std::min(index + 1 < parts.size() ? parts[index + 1].first_face : whole.faces.size(),
                 whole.faces.size());
    std::vector<int32_t> faces(end - std::min(parts[index].first_face, end));
    std::iota(faces.begin(), faces.end(), int32_t(parts[index].first_face));
    return faces;
}

/// Its parts are diced as one surface, so that they meet.
ObjectPtr make_diced_obj(const MeshFile& source, LazyObj& file, const ObjParts& parts,
                         const MaterialsByName& by_name, std::optional<int> chosen) {
    FaceMaterials materials{.only = chosen};
    for (size_t index = 0; index < parts.size(); ++index) {
        if (by_name.contains(parts[index].material.name))
            materials.by_number[int(index)] = by_name.at(parts[index].material.name);
    }
    return source.maker.make(
        [&] {
            source.report(file.get().mesh);
            Mesh mesh = source.finished(std::move(file.get().mesh), read_obj);
            Primvar& numbers = mesh.primvars[material_primvar] = {Primvar::Interpolation::uniform};
            for (size_t index = 0; index < parts.size(); ++index)
                numbers.values.resize(numbers.values.size() + faces_of(parts, index, mesh).size(),
                                      Rgbf(float(index)));
            return mesh;
        },
        materials);
}

/// Null for the parts that are not `chosen`.
std::vector<ShapeGeometryPtr> split_obj(const MeshFile& source, const Mesh& mesh,
                                        const ObjParts& parts, std::optional<int> chosen) {
    std::vector<ShapeGeometryPtr> pieces(parts.size());
    for (size_t index = 0; index < parts.size(); ++index) {
        if (chosen && size_t(*chosen) != index) continue;
        const auto part_of = [&](const Mesh& whole) {
            return whole.part(faces_of(parts, index, whole));
        };
        const auto read = [&](const std::string& path) { return part_of(read_obj(path)); };
        pieces[index] = std::make_shared<ShapeGeometry>(
            source.maker.geometry_of(source.finished(part_of(mesh), read)));
    }
    return pieces;
}

/// The nested bsdfs that are named after a material of the file.
MaterialsByName take_named_materials(Parameters& in, const ObjParts& parts) {
    MaterialsByName materials;
    for (const ObjFile::Part& part : parts) {
        const std::string& whole = part.material.name;
        for (const std::string& name : {std::string(trimmed(without_comment(whole))), whole}) {
            if (!name.empty() && in.holds_object(name))
                materials[whole] = in.object<Material>(name, "bsdf", "");
        }
    }
    return materials;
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
    if (collapses && !loads_materials && !chosen)
        return make_from_file(in, flips_v, "obj", read_obj);

    const std::string path = in.file("filename", "The mesh file.");
    LazyObj file(in, path);
    const auto outline = in.retained<ObjFile>({}, [&] {
        return ObjFile{
            {}, collapses ? ObjParts{{}} : file.get().parts, file.get().material_libraries};
    });
    MaterialsByName materials = take_named_materials(in, outline->parts);
    const MeshFile source(in, flips_v);
    const bool has_libraries = !outline->material_libraries.empty();
    if (loads_materials && !source.maker.shape().has_material()) {
        if (collapses && has_libraries)
            in.warn("collapse", "leaves out the file's materials; set it to false to get them");
        if (!collapses && (has_libraries || source.maker.shape().is_plain()))
            add_from_libraries(in, path, *outline, materials);
    }
    if (materials.empty() && !chosen && !source.maker.is_diced())
        return source.maker.make(
            [&] {
                source.report(file.get().mesh);
                return source.finished(std::move(file.get().mesh), read_obj);
            },
            {});
    if (size_t(chosen.value_or(0)) >= outline->parts.size())
        in.fail("shape_index", "must be below " + std::to_string(outline->parts.size()));
    if (source.maker.is_diced())
        return make_diced_obj(source, file, outline->parts, materials, chosen);

    const auto pieces = source.maker.shape().retained<std::vector<ShapeGeometryPtr>>([&] {
        source.report(file.get().mesh);
        return split_obj(source, file.get().mesh, outline->parts, chosen);
    });
    const auto list = std::make_shared<ShapeList>();
    for (size_t index = 0; index < pieces->size(); ++index) {
        const MaterialPtr& material = materials[outline->parts[index].material.name];
        if (const ShapeGeometryPtr& piece = (*pieces)[index])
            std::ranges::copy(
                source.maker.shape().with_material(material).bind(piece, nullptr, *pieces),
                std::back_inserter(list->shapes));
    }
    return list;
}

ObjectPtr make_ply(Parameters& in) {
    const FaceMaterials materials = read_face_materials(in);
    return make_from_file(in, read_flip(in, false), "ply", read_ply, materials);
}

ObjectPtr make_serialized(Parameters& in) {
    const int index = in.integer("shape_index", 0, not_negative, "Which of the file's meshes.");
    return make_from_file(in, false, std::to_string(index),
                          [&](const std::string& path) { return read_serialized(path, index); });
}

}  // namespace

extern const Plugin obj_plugin{"shape", "obj", "A Wavefront OBJ file.", make_obj};
extern const Plugin ply_plugin{"shape", "ply", "A Stanford PLY mesh, as text or binary.", make_ply};
extern const Plugin serialized_plugin{
    "shape", "serialized", "A mesh in Mitsuba's own format, version 3 or 4.", make_serialized};

}  // namespace scrim
