#include <opensubdiv/far/topologyDescriptor.h>

#include <set>

#include "core/geometry/duplicates.h"
#include "core/io/text.h"
#include "core/runtime/diagnostics.h"
#include "scene/dicing/cage_data.h"

namespace scrim {
namespace {

/// OpenSubdiv's time grows with the square of these, and faster.
constexpr int most_sides = 1024, most_edges_at_point = 256;

/// The arrays that OpenSubdiv is to read.
class CageTopology {
public:
    CageTopology(const Mesh& mesh, Subdivision scheme) : mesh_(mesh), scheme_(scheme) {
        // Most formats must repeat a point at a seam.
        points_ = scheme != Subdivision::none && !mesh.points.empty()
                      ? mesh.points
                      : first_with_same(mesh.vertices.size(), [&](int32_t vertex) {
                            return bits_of(mesh.vertices[vertex].position);
                        });
        point_count_ = std::ranges::max(points_) + 1;
        std::set<int32_t> holes(mesh.tags.holes.begin(), mesh.tags.holes.end());
        int polygon = 0;
        mesh.for_each_polygon([&](size_t first, size_t end) {
            add_polygon(first, end);
            for (const bool is_hole = holes.erase(polygon++) > 0; is_hole_.size() < sizes_.size();)
                is_hole_.push_back(is_hole);
        });
        stray_tags = holes.size();
    }

    CageField field_of(Primvar::Interpolation interpolation, auto&& value_of) {
        std::vector<Vec3f> values(points_.size());
        for (size_t vertex = 0; vertex < values.size(); ++vertex) values[vertex] = value_of(vertex);
        if (scheme_ == Subdivision::none || interpolation == Primvar::Interpolation::varying)
            return {CageField::linear, std::move(values)};
        if (interpolation == Primvar::Interpolation::vertex) {
            if (CageField field = smooth_field_of(values); is_continuous(field, values))
                return field;
        }
        const std::vector<int32_t> firsts = first_with_same(values.size(), [&](int32_t vertex) {
            return std::pair(points_[vertex], bits_of(values[vertex]));
        });
        channels_.push_back(at_corners(firsts));
        return {int(channels_.size()) - 1, std::move(values)};
    }

    CageField positions_of(const std::vector<Vertex>& pose) const {
        std::vector<Vec3f> values(pose.size());
        std::ranges::transform(pose, values.begin(), &Vertex::position);
        return scheme_ == Subdivision::none ? CageField{CageField::linear, std::move(values)}
                                            : smooth_field_of(values);
    }

    /// Null if it has no face.
    std::unique_ptr<osd::Far::TopologyRefiner> build(const Cage::Rules& rules) {
        if (sizes_.empty()) return nullptr;
        const std::vector<int32_t> face_points = at_corners(points_);
        check_valences(face_points);
        const Tags tags = valid_tags(face_points);
        std::vector<osd::Far::TopologyDescriptor::FVarChannel> channels(channels_.size());
        for (size_t index = 0; index < channels.size(); ++index) {
            channels[index].numValues = int(points_.size());
            channels[index].valueIndices = channels_[index].data();
        }
        osd::Far::TopologyDescriptor all;
        all.numVertices = point_count_;
        all.numFaces = int(sizes_.size());
        all.numVertsPerFace = sizes_.data();
        all.vertIndicesPerFace = face_points.data();
        all.numCreases = int(tags.crease_sharpness.size());
        all.creaseVertexIndexPairs = tags.crease_ends.data();
        all.creaseWeights = tags.crease_sharpness.data();
        all.numCorners = int(tags.corners.size());
        all.cornerVertexIndices = tags.corners.data();
        all.cornerWeights = tags.corner_sharpness.data();
        all.numHoles = int(tags.holes.size());
        all.holeIndices = tags.holes.data();
        all.numFVarChannels = int(channels.size());
        all.fvarChannels = channels.data();

        using Options = osd::Sdc::Options;
        Options options;
        options.SetVtxBoundaryInterpolation(rules.keeps_boundary_corners
                                                ? Options::VTX_BOUNDARY_EDGE_AND_CORNER
                                                : Options::VTX_BOUNDARY_EDGE_ONLY);
        options.SetFVarLinearInterpolation(
            Options::FVarLinearInterpolation(rules.face_varying_linear));
        using Factory = osd::Far::TopologyRefinerFactory<osd::Far::TopologyDescriptor>;
        return std::unique_ptr<osd::Far::TopologyRefiner>(Factory::Create(
            all, Factory::Options(scheme_ == Subdivision::catmull_clark ? osd::Sdc::SCHEME_CATMARK
                                                                        : osd::Sdc::SCHEME_LOOP,
                                  options)));
    }

    std::vector<int32_t> corners, first_corners, first_triangles;
    size_t stray_tags = 0;

private:
    struct Tags {
        std::vector<int32_t> crease_ends, corners, holes;
        std::vector<float> crease_sharpness, corner_sharpness;
    };

    void add_polygon(size_t first, size_t end) {
        if (scheme_ != Subdivision::catmull_clark) {
            for (size_t face = first; face < end; ++face)
                add_face({mesh_.faces[face].begin(), mesh_.faces[face].end()}, face);
            return;
        }
        std::vector<int32_t> ring{mesh_.faces[first][0], mesh_.faces[first][1]};
        for (size_t face = first; face < end; ++face) ring.push_back(mesh_.faces[face][2]);
        add_face(std::move(ring), first);
    }

    void add_face(std::vector<int32_t> ring, size_t triangle) {
        const auto coincide = [&](int32_t a, int32_t b) { return points_[a] == points_[b]; };
        ring.erase(std::unique(ring.begin(), ring.end(), coincide), ring.end());
        if (ring.size() > 1 && coincide(ring.front(), ring.back())) ring.pop_back();
        if (ring.size() < 3) return;
        if (ring.size() > most_sides)
            throw InputError({}, "a face has " + std::to_string(ring.size()) +
                                     " sides, and one that is subdivided may have " +
                                     std::to_string(most_sides));
        first_corners.push_back(int32_t(corners.size()));
        first_triangles.push_back(int32_t(triangle));
        sizes_.push_back(int32_t(ring.size()));
        corners.insert(corners.end(), ring.begin(), ring.end());
    }

    std::vector<int32_t> at_corners(const std::vector<int32_t>& by_vertex) const {
        std::vector<int32_t> values(corners.size());
        std::ranges::transform(corners, values.begin(),
                               [&](int32_t vertex) { return by_vertex[vertex]; });
        return values;
    }

    CageField smooth_field_of(const std::vector<Vec3f>& by_vertex) const {
        CageField field{CageField::smooth, std::vector<Vec3f>(point_count_)};
        for (size_t vertex = 0; vertex < points_.size(); ++vertex)
            field.values[points_[vertex]] = by_vertex[vertex];
        return field;
    }

    bool is_continuous(const CageField& smooth, const std::vector<Vec3f>& by_vertex) const {
        return std::ranges::all_of(corners, [&](int32_t vertex) {
            return bits_of(smooth.values[points_[vertex]]) == bits_of(by_vertex[vertex]);
        });
    }

    void check_valences(const std::vector<int32_t>& face_points) const {
        const int most =
            scheme_ == Subdivision::none ? osd::Far::VALENCE_LIMIT / 2 : most_edges_at_point;
        std::vector<int> valences(point_count_);
        for (const int32_t point : face_points) {
            if (++valences[point] > most)
                throw InputError({}, "more than " + std::to_string(most) + " faces meet at point " +
                                         std::to_string(point));
        }
    }

    Tags valid_tags(const std::vector<int32_t>& face_points) {
        Tags tags;
        for (int face = 0; face < int(is_hole_.size()); ++face) {
            if (is_hole_[face]) tags.holes.push_back(face);
        }
        if (scheme_ == Subdivision::none) return tags;
        std::map<std::pair<int32_t, int32_t>, float> creases;
        for (const auto& [ends, sharpness] : mesh_.tags.creases)
            creases[std::minmax(ends[0], ends[1])] = sharpness;
        for (size_t face = 0; face < sizes_.size() && !creases.empty(); ++face) {
            const int32_t* ring = &face_points[first_corners[face]];
            for (int side = 0; side < sizes_[face]; ++side) {
                const auto crease =
                    creases.extract(std::minmax(ring[side], ring[(side + 1) % sizes_[face]]));
                if (!crease) continue;
                tags.crease_ends.insert(tags.crease_ends.end(),
                                        {crease.key().first, crease.key().second});
                tags.crease_sharpness.push_back(crease.mapped());
            }
        }
        for (const auto& [point, sharpness] : mesh_.tags.corners) {
            if (point >= point_count_) continue;
            tags.corners.push_back(point);
            tags.corner_sharpness.push_back(sharpness);
        }
        stray_tags += creases.size() + mesh_.tags.corners.size() - tags.corners.size();
        return tags;
    }

    const Mesh& mesh_;
    Subdivision scheme_;
    std::vector<int32_t> points_;  // By vertex.
    int point_count_;
    std::vector<int32_t> sizes_;  // By face.
    std::vector<bool> is_hole_;
    std::vector<std::vector<int32_t>> channels_;
};

size_t count_non_manifold(const osd::Far::TopologyLevel& level) {
    size_t count = 0;
    for (int point = 0; point < level.GetNumVertices(); ++point)
        count += level.IsVertexNonManifold(point) && !level.GetVertexFaces(point).empty() ? 1 : 0;
    return count;
}

}  // namespace

Cage::Cage(const Mesh& mesh, const Rules& rules) : data_(std::make_unique<Data>()) {
    using enum Primvar::Interpolation;
    Data& data = *data_;
    data.rules = rules;
    data.has_flipped_v = mesh.has_flipped_v;
    CageTopology topology(mesh, rules.scheme);
    for (size_t step = 0; step <= mesh.motion_steps.size(); ++step) {
        const std::vector<Vertex>& pose = step == 0 ? mesh.vertices : mesh.motion_steps[step - 1];
        data.poses.push_back({topology.positions_of(pose)});
        if (rules.scheme == Subdivision::none && mesh.has_normals)
            data.poses.back().normals =
                topology.field_of(varying, [&](size_t index) { return pose[index].normal; });
    }
    if (mesh.has_uvs)
        data.uvs = topology.field_of(face_varying, [&](size_t index) {
            return Vec3f(mesh.vertices[index].uv.x, mesh.vertices[index].uv.y, 0);
        });
    for (const auto& entry : mesh.primvars) {
        const Primvar& primvar = entry.second;
        data.primvars[entry.first] = primvar.is_per_vertex()
                                         ? Primvar{primvar.interpolation, {}, primvar.is_vector}
                                         : primvar;
        if (primvar.is_per_vertex())
            data.fields[entry.first] = topology.field_of(primvar.interpolation, [&](size_t index) {
                return as_vector(primvar.values[index]);
            });
    }
    data.topology = topology.build(rules);
    data.corners = std::move(topology.corners);
    data.first_corners = std::move(topology.first_corners);
    data.first_triangles = std::move(topology.first_triangles);
    if (face_count() == 0) return;
    if (!data.topology) throw InputError({}, "OpenSubdiv cannot make a surface of its faces");
    // Ten levels settle any crease that is not sharp for good.
    data.surfaces.emplace(
        *data.topology,
        osd::Bfr::SurfaceFactory::Options().SetApproxLevelSmooth(4).SetApproxLevelSharp(10));

    if (topology.stray_tags > 0)
        data.faults.push_back(
            "has creases, corners or holes that are on no face, and are left out: " +
            std::to_string(topology.stray_tags));
    if (const size_t count = count_non_manifold(data.level());
        count > 0 && rules.scheme != Subdivision::none)
        data.faults.push_back("is not a manifold at " + counted(count, "point") +
                              ", and stays sharp there; look for edges of three faces, and faces "
                              "that are wound the other way");
}

Cage::Cage(Cage&& other) noexcept = default;
Cage::~Cage() = default;

const std::vector<std::string>& Cage::faults() const { return data_->faults; }
int Cage::face_count() const { return int(data_->first_corners.size()); }
int Cage::edge_count() const { return data_->topology ? data_->level().GetNumEdges() : 0; }

int Cage::material_of(int face) const {
    const auto found = data_->primvars.find(material_primvar);
    return found != data_->primvars.end()
               ? as_index(found->second.values[data_->first_triangles[face]])
               : 0;
}

bool Cage::is_halved(int edge) const {
    const osd::Far::ConstIndexArray faces = data_->level().GetEdgeFaces(edge);
    return std::any_of(faces.begin(), faces.end(),
                       [&](int face) { return data_->has_squares(face); });
}

}  // namespace scrim
