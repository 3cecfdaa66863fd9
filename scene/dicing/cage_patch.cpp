#include <opensubdiv/bfr/surface.h>

#include "scene/dicing/cage_data.h"

namespace scrim {
namespace {

constexpr int whole_side = FaceSpot::side, half_side = FaceSpot::side / 2;

/// `rough` lies inside the quadric's unit form. Its u tells on which side of the seam it is.
Vertex projected(const Quadric& quadric, const Vertex& rough) {
    const Surface exact = quadric.surface_at(rough.position);
    const bool is_at_pole = rough.position.x == 0 && rough.position.y == 0;
    const float u =
        is_at_pole ? rough.uv.x : exact.uv.x[0] + std::round(rough.uv.x - exact.uv.x[0]);
    return {lane_of(exact.position, 0), lane_of(exact.normal, 0), {u, exact.uv.y[0]}};
}

}  // namespace

/// A field on one face.
class PatchField {
public:
    PatchField(const osd::Bfr::SurfaceFactory& factory, int face, const CageField& field,
               const int32_t* corners) {
        const bool is_linear = field.channel == CageField::linear;
        if (!(is_linear ? factory.InitVaryingSurface(face, &surface_)
              : field.channel == CageField::smooth
                  ? factory.InitVertexSurface(face, &surface_)
                  : factory.InitFaceVaryingSurface(face, &surface_, field.channel)))
            return;
        std::vector<int> indices(surface_.GetNumControlPoints());
        surface_.GetControlPointIndices(indices.data());
        points_.resize(surface_.GetNumPatchPoints());
        const auto value = [&](size_t index) {
            return field.values[is_linear ? corners[index] : indices[index]];
        };
        // Relative to one of them, a small face far from the origin keeps its normals.
        origin_ = value(0);
        for (size_t index = 0; index < indices.size(); ++index)
            points_[index] = value(index) - origin_;
        surface_.ComputePatchPoints(&points_[0].x, 3);
    }

    bool exists() const { return surface_.IsValid(); }

    Vec3f at(const FaceSpot& spot) const {
        Vec3f value;
        surface_.Evaluate(coordinates_of(spot).data(), &points_[0].x, 3, &value.x);
        return origin_ + value;
    }

    /// Of a field of positions. The normal is zero where there is none.
    Vertex vertex_at(const FaceSpot& spot) const {
        Vec3f value, along_s, along_t;
        surface_.Evaluate(coordinates_of(spot).data(), &points_[0].x, 3, &value.x, &along_s.x,
                          &along_t.x);
        const Vec3d across = cross(Vec3d(along_s), Vec3d(along_t));
        const bool has_normal =
            length(across) > 1e-4 * length(Vec3d(along_s)) * length(Vec3d(along_t));
        return {origin_ + value, has_normal ? Vec3f(normalize(across)) : Vec3f(0, 0, 0)};
    }

private:
    std::array<float, 2> coordinates_of(const FaceSpot& spot) const {
        const std::array own{float(spot.s) / whole_side, float(spot.t) / whole_side};
        std::array all = own;
        if (surface_.GetParameterization().HasSubFaces())
            surface_.GetParameterization().ConvertSubFaceToCoord(spot.square, own.data(),
                                                                 all.data());
        return all;
    }

    osd::Bfr::Surface<float> surface_;
    std::vector<Vec3f> points_;
    Vec3f origin_{0, 0, 0};
};

struct Cage::Patch::Fields {
    std::vector<PatchField> positions, normals;  // By pose.
    std::optional<PatchField> uvs;
    std::vector<std::pair<const std::string*, PatchField>> primvars;
    const std::vector<std::string>* names;
};

Cage::Patch::Patch(const Cage& cage, int face, const std::vector<std::string>* primvars)
    : cage_(*cage.data_),
      face_(face),
      fields_(std::make_unique<Fields>(Fields{.names = primvars})) {
    const auto on_face = [&](const CageField& field) {
        return PatchField(*cage_.surfaces, face, field, &cage_.corners[cage_.first_corners[face]]);
    };
    for (const Data::Pose& pose : cage_.poses) {
        fields_->positions.push_back(on_face(pose.positions));
        if (primvars == nullptr) return;
        if (pose.normals) fields_->normals.push_back(on_face(*pose.normals));
    }
    if (cage_.uvs) fields_->uvs = on_face(*cage_.uvs);
    for (const std::string& name : *primvars) {
        if (cage_.fields.contains(name))
            fields_->primvars.emplace_back(&name, on_face(cage_.fields.at(name)));
    }
}

Cage::Patch::~Patch() = default;

std::vector<std::array<FaceSpot, 3>> Cage::Patch::triangles() const {
    std::vector<std::array<FaceSpot, 3>> all;
    if (!fields_->positions[0].exists()) return all;
    if (cage_.rules.scheme != Subdivision::catmull_clark)
        return {{{{0, 0, 0}, {0, whole_side, 0}, {0, 0, whole_side}}}};
    const int count = cage_.has_squares(face_) ? side_count() : 1,
              side = count > 1 ? half_side : whole_side;
    for (int square = 0; square < count; ++square) {
        all.push_back({{{square, 0, 0}, {square, side, 0}, {square, side, side}}});
        all.push_back({{{square, 0, 0}, {square, side, side}, {square, 0, side}}});
    }
    return all;
}

FaceSpot Cage::Patch::canonical(FaceSpot spot) const {
    if (spot.t != half_side || !cage_.has_squares(face_)) return spot;
    return {spot.s == half_side ? 0 : (spot.square + side_count() - 1) % side_count(), half_side,
            spot.s};
}

Vec3f Cage::Patch::position_at(const FaceSpot& spot) const {
    const Vec3f position = fields_->positions[0].at(canonical(spot));
    return cage_.rules.quadric
               ? lane_of(cage_.rules.quadric->surface_at(position, false).position, 0)
               : position;
}

void Cage::Patch::add_vertex(const FaceSpot& spot, Mesh& mesh) const {
    const Vec2f uv = fields_->uvs ? fields_->uvs->at(spot).xy()
                                  : Vec2f{float(spot.s) / whole_side, float(spot.t) / whole_side};
    mesh.has_flipped_v = cage_.has_flipped_v && fields_->uvs;
    mesh.motion_steps.resize(cage_.poses.size() - 1);
    size_t step = 0;
    mesh.for_each_pose([&](std::vector<Vertex>& pose) {
        Vertex vertex = fields_->positions[step].vertex_at(spot);
        vertex.uv = uv;
        if (!fields_->normals.empty()) {
            const Vec3f normal = normalize(fields_->normals[step].at(spot));
            if (is_finite(normal)) vertex.normal = normal;
        }
        pose.push_back(cage_.rules.quadric ? projected(*cage_.rules.quadric, vertex) : vertex);
        ++step;
    });
    for (const auto& [name, field] : fields_->primvars)
        mesh.primvars.try_emplace(*name, cage_.primvars.at(*name))
            .first->second.values.push_back(as_rgb(field.at(spot)));
}

void Cage::Patch::add_face(const Face& face, Mesh& mesh) const {
    mesh.faces.push_back(face);
    for (const std::string& name : *fields_->names) {
        const Primvar& own = cage_.primvars.at(name);
        if (own.interpolation == Primvar::Interpolation::constant)
            mesh.primvars.try_emplace(name, own);
        if (own.is_per_face())
            mesh.primvars.try_emplace(name, Primvar{own.interpolation})
                .first->second.values.push_back(own.values[cage_.first_triangles[face_]]);
    }
}

int Cage::Patch::side_count() const { return cage_.level().GetFaceVertices(face_).size(); }
int Cage::Patch::edge_of(int side) const { return cage_.level().GetFaceEdges(face_)[side]; }

bool Cage::Patch::owns(int side) const {
    const osd::Far::ConstIndexArray faces = cage_.level().GetEdgeFaces(edge_of(side));
    const auto* first = std::find_if(faces.begin(), faces.end(), [&](int face) {
        return cage_.surfaces->FaceHasLimitSurface(face);
    });
    return first != faces.end() && *first == face_;
}

/// It is its own inverse.
int Cage::Patch::along_edge(int side, int along) const {
    const bool runs_forwards = cage_.level().GetEdgeVertices(edge_of(side))[0] ==
                               cage_.level().GetFaceVertices(face_)[side];
    return runs_forwards ? along : whole_side - along;
}

FaceSpot Cage::Patch::spot_on(int side, int along) const {
    const int gone = along_edge(side, along), left = whole_side - gone;
    if (cage_.has_squares(face_))
        return gone <= half_side ? FaceSpot{side, gone, 0}
                                 : FaceSpot{(side + 1) % side_count(), 0, left};
    if (side == 0) return {0, gone, 0};
    if (side == side_count() - 1) return {0, 0, left};
    if (side_count() == 3) return {0, left, gone};
    return side == 1 ? FaceSpot{0, whole_side, gone} : FaceSpot{0, left, whole_side};
}

std::optional<std::pair<int, int>> Cage::Patch::side_of(const FaceSpot& spot) const {
    const auto [square, s, t] = spot;
    if (t == 0) return std::pair(square, s);
    if (s == 0) return std::pair((square + side_count() - 1) % side_count(), whole_side - t);
    if (cage_.rules.scheme != Subdivision::catmull_clark ? s + t == whole_side : s == whole_side)
        return std::pair(1, t);
    if (t == whole_side) return std::pair(2, whole_side - s);
    return std::nullopt;
}

std::optional<Cage::Patch::EdgeSpot> Cage::Patch::edge_spot_of(const FaceSpot& spot) const {
    const auto side = side_of(spot);
    if (!side) return std::nullopt;
    return EdgeSpot{edge_of(side->first), along_edge(side->first, side->second)};
}

Cage::Patch::Key Cage::Patch::key_of(const FaceSpot& spot) const {
    constexpr int of_point = -2, of_edge = -1;
    const std::optional<EdgeSpot> on_edge = edge_spot_of(spot);
    if (!on_edge) return {spot.square, face_, spot.s, spot.t};
    const auto [edge, along] = *on_edge;
    if (along % whole_side != 0) return {of_edge, edge, along, 0};
    return {of_point, cage_.level().GetEdgeVertices(edge)[along / whole_side], 0, 0};
}

}  // namespace scrim
