// A mesh from memory.
#include <numeric>

#include "core/geometry/duplicates.h"
#include "scene/animation/deformer.h"
#include "scene/shapes/mesh_maker.h"

namespace scrim {
namespace {

enum class Rows { by_count, by_vertex, by_corner };

Rows read_interpolation(Parameters& in, std::string_view name) {
    return in.choice<Rows>(name, {"count", "vertex", "corner"},
                           "What their rows are for. By default their number tells, and a tie goes "
                           "to the vertices.");
}

class MeshArrays {
public:
    explicit MeshArrays(Parameters& in)
        : in_(in),
          positions_(ArrayRows::floats(in, "positions", "Three for each vertex.")),
          indices_(ArrayRows::integers(
              in, "indices", "Three for each triangle, from 0, anticlockwise from the front.")),
          counts_(ArrayRows::integers(in, "counts",
                                      "For polygons: how many of the `indices` each takes.")),
          normals_(ArrayRows::floats(in, "normals", "Three for each vertex, or for each corner.")),
          uvs_(ArrayRows::floats(in, "uvs", "Two for each vertex, or for each corner.")),
          normals_by_(read_interpolation(in, "normals_by")),
          uvs_by_(read_interpolation(in, "uvs_by")),
          crease_edges_(
              ArrayRows::integers(in, "crease_edges", "The two vertices of each crease.")),
          crease_sharpness_(ArrayRows::floats(in, "crease_sharpness",
                                              "One for each. From 10 on it stays sharp.")),
          sharp_points_(ArrayRows::integers(in, "sharp_points",
                                            "The vertices that are corners of the surface.")),
          point_sharpness_(ArrayRows::floats(in, "point_sharpness", "One for each.")),
          holes_(ArrayRows::integers(in, "holes",
                                     "The faces that shape the surface, and are not drawn.")) {
        constexpr std::array<const char*, primvar_prefixes.size()> helps{
            "One to three for each vertex: an [attribute](geometry.md#attributes).",
            "The same, which subdivision does not smooth.", "The same for each corner.",
            "The same for each face.", "The same for the whole mesh."};
        for (size_t kind = 0; kind < helps.size(); ++kind) {
            for (const ArrayRows& given :
                 ArrayRows::starting_with(in, primvar_prefixes[kind], helps[kind]))
                primvars_.emplace_back(Primvar::Interpolation(kind), given);
        }
    }

    size_t point_count() const { return positions_.count(3); }

    Mesh read() {
        const size_t count = positions_.count(3);
        mesh_.vertices.reserve(count);
        for (auto v = positions_.numbers(count, 3); !v.empty(); v = v.subspan(3))
            mesh_.vertices.push_back({{v[0], v[1], v[2]}});
        read_faces();
        read_tags();
        read_vertex_fields();
        for (const auto& [interpolation, given] : primvars_) read_primvar(interpolation, given);
        if (counts_ || !by_corner_.empty() || !mesh_.tags.empty()) {
            mesh_.points.resize(count);
            std::iota(mesh_.points.begin(), mesh_.points.end(), 0);
        }
        if (!by_corner_.empty()) apply_corner_values();
        return std::move(mesh_);
    }

private:
    /// The faces first hold the numbers of their corners.
    void read_faces() {
        const size_t width = counts_ ? 1 : 3, rows = indices_.count(width);
        corners_ = indices_.indices(rows, width, mesh_.vertices.size(), "vertices");
        const std::span<const int32_t> counts =
            counts_ ? counts_.indices(counts_.count(1), 1, rows + 1, "counts")
                    : std::span<const int32_t>();
        polygon_count_ = counts_ ? counts.size() : rows;
        if (counts_ && (std::accumulate(counts.begin(), counts.end(), size_t{0}) != rows ||
                        std::ranges::min(counts) < 3))
            in_.fail("counts", "must each be 3 or more, and add up to the " + std::to_string(rows) +
                                   " indices");
        std::vector<int32_t> ring;
        for (size_t polygon = 0, first = 0; polygon < polygon_count_;
             ++polygon, first += ring.size()) {
            ring.resize(counts_ ? counts[polygon] : 3);
            std::iota(ring.begin(), ring.end(), int32_t(first));
            mesh_.add_polygon(ring);
        }
        corners_of_faces_ = mesh_.faces;
        for (Face& face : mesh_.faces)
            face = {corners_[face[0]], corners_[face[1]], corners_[face[2]]};
    }

    void read_tags() {
        const auto sharpness_of = [&](const ArrayRows& given, size_t rows) {
            const std::span<const float> values = given.numbers(rows, 1);
            if (std::ranges::min(values) < 0) in_.fail(given.name(), "must not be negative");
            return values;
        };
        SubdivisionTags& tags = mesh_.tags;
        if (crease_edges_ || crease_sharpness_) {
            const size_t rows = crease_edges_.count(2);
            const auto ends = crease_edges_.indices(rows, 2, mesh_.vertices.size(), "vertices");
            for (size_t row = 0; const float sharpness : sharpness_of(crease_sharpness_, rows)) {
                tags.creases.push_back({{ends[row], ends[row + 1]}, sharpness});
                row += 2;
            }
        }
        if (sharp_points_ || point_sharpness_) {
            const size_t rows = sharp_points_.count(1);
            const auto points = sharp_points_.indices(rows, 1, mesh_.vertices.size(), "vertices");
            for (size_t row = 0; const float sharpness : sharpness_of(point_sharpness_, rows))
                tags.corners.push_back({points[row++], sharpness});
        }
        if (holes_)
            std::ranges::copy(holes_.indices(holes_.count(1), 1, polygon_count_, "faces"),
                              std::back_inserter(tags.holes));
    }

    void read_vertex_fields() {
        mesh_.has_normals = bool(normals_);
        mesh_.has_uvs = bool(uvs_);
        const auto read_field = [&](const ArrayRows& given, Rows stated, size_t width, auto&& put) {
            const bool is_by_corner = stated != Rows::by_count
                                          ? stated == Rows::by_corner
                                          : given.count(width) == corners_.size() &&
                                                corners_.size() != mesh_.vertices.size();
            const size_t rows = is_by_corner ? corners_.size() : mesh_.vertices.size();
            given.numbers(rows, width);
            std::vector<Rgbf> values = given.colors(rows);
            if (is_by_corner) return by_corner_.push_back({std::move(values), put});
            for (size_t vertex = 0; vertex < rows; ++vertex) put(mesh_, vertex, values[vertex]);
        };
        if (normals_)
            read_field(normals_, normals_by_, 3, [](Mesh& mesh, size_t vertex, const Rgbf& value) {
                mesh.vertices[vertex].normal = as_vector(value);
            });
        if (uvs_)
            read_field(uvs_, uvs_by_, 2, [](Mesh& mesh, size_t vertex, const Rgbf& value) {
                mesh.vertices[vertex].uv = {value.r, value.g};
            });
    }

    void read_primvar(Primvar::Interpolation interpolation, const ArrayRows& given) {
        std::vector<Rgbf>& values = (mesh_.primvars[given.name()] = {interpolation}).values;
        if (interpolation == Primvar::Interpolation::face_varying) {
            values.resize(mesh_.vertices.size(), Rgbf(0));
            by_corner_.push_back(
                {given.colors(corners_.size()),
                 [name = given.name()](Mesh& mesh, size_t vertex, const Rgbf& value) {
                     mesh.primvars[name].values[vertex] = value;
                 }});
        } else if (interpolation == Primvar::Interpolation::uniform) {
            const std::vector<Rgbf> by_polygon = given.colors(polygon_count_);
            size_t polygon = 0;
            mesh_.for_each_polygon(
                [&](size_t /*first*/, size_t end) { values.resize(end, by_polygon[polygon++]); });
        } else {
            values = given.colors(
                interpolation == Primvar::Interpolation::constant ? 1 : mesh_.vertices.size());
        }
    }

    /// Normals are smoothed first, so that a seam leaves no crease.
    void apply_corner_values() {
        if (!normals_) mesh_.smooth_normals();
        std::vector<int32_t> kinds(corners_.size());
        for (const CornerValues& field : by_corner_)
            kinds = first_with_same(kinds.size(), [&](int32_t corner) {
                return std::pair(kinds[corner], bits_of(as_vector(field.values[corner])));
            });
        mesh_.split_vertices([&](size_t face, int corner) {
            return uint64_t(kinds[corners_of_faces_[face][corner]]);
        });
        for (const auto& [values, put] : by_corner_) {
            for (size_t corner = 0; corner < 3 * mesh_.faces.size(); ++corner)
                put(mesh_, mesh_.faces[corner / 3][corner % 3],
                    values[corners_of_faces_[corner / 3][corner % 3]]);
        }
    }

    struct CornerValues {
        std::vector<Rgbf> values;
        std::function<void(Mesh&, size_t vertex, const Rgbf&)> put;
    };

    const Parameters& in_;
    ArrayRows positions_, indices_, counts_, normals_, uvs_;
    Rows normals_by_, uvs_by_;
    ArrayRows crease_edges_, crease_sharpness_, sharp_points_, point_sharpness_, holes_;
    std::vector<std::pair<Primvar::Interpolation, ArrayRows>> primvars_;

    Mesh mesh_;
    std::span<const int32_t> corners_;
    std::vector<Face> corners_of_faces_;
    size_t polygon_count_ = 0;
    std::vector<CornerValues> by_corner_;
};

ObjectPtr make_mesh(Parameters& in) {
    const MeshArrays arrays(in);
    const Deformer deformer(in);
    const bool keeps_front = in.flag(
        "keep_front", false, "A `to_world` that mirrors it leaves its front outside, as in glTF.");
    const FaceMaterials materials = read_face_materials(in);
    const MeshMaker maker(in, in.flag("flip_tex_coords", false, "Replace v by 1 - v."));
    return maker.make(
        [&] {
            Mesh mesh = MeshArrays(arrays).read();
            maker.triangulate(mesh, "indices");
            if (deformer) deformer.apply(mesh, arrays.point_count(), in.timing());
            if (keeps_front && maker.shape().to_world().as<double>().determinant() < 0)
                mesh.reverse_winding();
            return maker.placed(std::move(mesh));
        },
        materials);
}

}  // namespace

extern const Plugin mesh_plugin{
    "shape", "mesh", "Triangles or polygons from memory, through [the library](library.md).",
    make_mesh};

}  // namespace scrim
