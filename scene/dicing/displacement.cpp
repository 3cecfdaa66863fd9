#include "scene/dicing/displacement.h"

#include "core/geometry/surface_context.h"
#include "core/geometry/tangents.h"
#include "core/runtime/parallel.h"

namespace scrim {
namespace {

// In object space.
const std::string rest_position = " rest position", rest_normal = " rest normal",
                  rest_tangent = " rest tangent", rest_handedness = " rest handedness";

class RestContext final : public SurfaceContext {
public:
    RestContext(const Displacement& displacement, const Mesh& mesh, const Primvars& primvars,
                const Triangle& triangle, Int face, Float footprint)
        : displacement_(displacement),
          mesh_(mesh),
          primvars_(primvars),
          triangle_(triangle),
          face_(face),
          footprint_(footprint) {}

    Float footprint() const override { return footprint_; }
    Int primitive() const override { return face_; }
    Affine<Float> to_object() const override { return inverted(displacement_.to_world).lanes(); }

    Reading attribute(const std::string& name, const Vec3& position) const override {
        const auto found = primvars_.find(name);
        if (found == primvars_.end()) return {};
        return {found->second.at(mesh_.faces.data(), face_, triangle_.weights_of(position)), true};
    }

private:
    const Displacement& displacement_;
    const Mesh& mesh_;
    const Primvars& primvars_;
    const Triangle& triangle_;
    Int face_;
    Float footprint_;
};

template <class T>
T blend(const T& a, const T& b, const T& c, const Vec2& weights) {
    return a + (b - a) * weights.x + (c - a) * weights.y;
}

Vec3 normal_at(const Triangle& triangle, const Vec2& weights) {
    return normalize_or(blend(triangle.a.normal, triangle.b.normal, triangle.c.normal, weights),
                        {0, 0, 0});
}

Vec2 weights_of_corner(Int corner) {
    return {where(corner == 1, Float(1)), where(corner == 2, Float(1))};
}

/// A corner on the border of a UDIM tile is looked up just inside its own.
Vec2 just_inside(const Triangle& triangle, const Vec2& weights) {
    const auto size_of = [](const Vec2& v) { return max(abs(v.x), abs(v.y)); };
    const auto& [a, b, c] = triangle;
    const Float share =
        clamp(4e-6F * max(size_of(a.uv), 1) / min(size_of(b.uv - a.uv), size_of(c.uv - a.uv)),
              1e-4F, 0.25F);
    return weights + (Vec2{1.F / 3, 1.F / 3} - weights) * share;
}

void keep_rest_pose(const Displacement& displacement, Mesh& mesh) {
    for (const auto& [name, member] :
         {std::pair(rest_position, &Vertex::position), {rest_normal, &Vertex::normal}}) {
        std::vector<Rgbf>& values = mesh.primvars[name].values;
        values.reserve(mesh.vertices.size());
        for (const Vertex& vertex : mesh.vertices) values.push_back(as_rgb(vertex.*member));
    }
    if (!displacement.vector || !displacement.is_in_tangent_space) return;
    auto [tangents, handedness] = tangents_of(mesh);
    mesh.primvars[rest_tangent].values = std::move(tangents.values);
    mesh.primvars[rest_handedness] = std::move(handedness);
}

bool is_same(const std::optional<ColorInput>& a, const std::optional<ColorInput>& b) {
    if (!a || !b) return !a && !b;
    return a->texture() == b->texture() &&
           (a->texture() || max_channel(square(a->average() - b->average())) == 0);
}

}  // namespace

bool Displacement::operator==(const Displacement& other) const {
    return is_same(height, other.height) && is_same(vector, other.vector) && scale == other.scale &&
           midlevel == other.midlevel && is_in_tangent_space == other.is_in_tangent_space &&
           Motion(to_world) == Motion(other.to_world);
}

void displace(const Displacement& displacement, Mesh& mesh) {
    constexpr int vertices_in_task = 1024;
    keep_rest_pose(displacement, mesh);
    const int count = int(mesh.vertices.size());
    std::vector<int32_t> corner_of(count);  // Among those of all faces.
    for (size_t corner = 0; corner < 3 * mesh.faces.size(); ++corner)
        corner_of[mesh.faces[corner / 3][corner % 3]] = int32_t(corner);

    const auto move_batch = [&](int first) {
        Int face = 0, corner = 0;
        for (int lane = 0; lane < lane_count; ++lane) {
            face.set(lane, corner_of[std::min(first + lane, count - 1)] / 3);
            corner.set(lane, corner_of[std::min(first + lane, count - 1)] % 3);
        }
        const DisplacedTriangle triangle(displacement, mesh, mesh.primvars, face);
        const auto offset = triangle.offset_at(
            just_inside(triangle.rest(), weights_of_corner(corner)), 0.25F * triangle.size());
        mesh.for_each_pose([&](std::vector<Vertex>& pose) {
            const Int index = min(lane_index() + first, count - 1);
            const Vec3 step = offset.under(
                gather_rows<Vec3>([&](int lane) { return &pose[index[lane]].normal.x; }));
            for_each_lane(first_lanes(count - first),
                          [&](int lane) { pose[first + lane].position += lane_of(step, lane); });
        });
    };
    for_each_run_in_parallel(count, vertices_in_task, [&](int start, int end) {
        for (int first = start; first < end; first += lane_count) move_batch(first);
    });
}

Vec3f rest_normal_of(const Mesh& mesh, int vertex) {
    return as_vector(mesh.primvars.at(rest_normal).values[vertex]);
}

void remove_rest_primvars(Mesh& mesh) {
    for (const std::string& name : {rest_position, rest_normal, rest_tangent, rest_handedness})
        mesh.primvars.erase(name);
}

DisplacedTriangle::DisplacedTriangle(const Displacement& displacement, const Mesh& mesh,
                                     const Primvars& primvars, Int face)
    : displacement_(displacement), mesh_(mesh), primvars_(primvars), face_(face) {
    const Rgbf *positions = primvars.at(rest_position).values.data(),
               *normals = primvars.at(rest_normal).values.data();
    const auto corners = gather_record<std::array<Int, 3>>(mesh.faces.data(), face);
    const auto at_rest = [&](Int index) {
        return BasicVertex<Float>{
            gather_record<Vec3>(positions, index), gather_record<Vec3>(normals, index),
            gather_rows<Vec2>([&](int lane) { return &mesh.vertices[index[lane]].uv.x; })};
    };
    rest_ = {at_rest(corners[0]), at_rest(corners[1]), at_rest(corners[2])};
    const Affine<Float> to_world = displacement.to_world.lanes(),
                        to_object = inverted(displacement.to_world).lanes();
    const auto placed = [&](const BasicVertex<Float>& own) {
        return BasicVertex<Float>{to_world.point(own.position),
                                  normalize_or(to_object.transposed(own.normal), {0, 0, 0}),
                                  own.uv};
    };
    in_world_ = {placed(rest_.a), placed(rest_.b), placed(rest_.c)};
}

Float DisplacedTriangle::size() const {
    const auto& [a, b, c] = rest_;
    return sqrt(
        max(squared_length(b.position - a.position),
            max(squared_length(c.position - a.position), squared_length(c.position - b.position))));
}

Vec3 DisplacedTriangle::Offset::under(const Vec3& normal) const {
    const Vec3 along = normalize_or(reject(tangent, normal), {0, 0, 0});
    const Vec3 step =
        direct + along * local.x + cross(normal, along) * (handedness * local.y) + normal * local.z;
    return where(is_finite(squared_length(step)), step);
}

DisplacedTriangle::Offset DisplacedTriangle::offset_at(const Vec2& weights, Float footprint) const {
    const auto& [height, vector, scale, midlevel, is_in_tangent_space, to_world] = displacement_;
    const RestContext context(displacement_, mesh_, primvars_, in_world_, face_,
                              footprint * extent_of(to_world));
    Surface at = in_world_.surface_at(weights, true);
    at.context = &context;
    Offset offset{{0, 0, 0}, {0, 0, 0}, {0, 0, 0}, 1};
    if (vector)
        (is_in_tangent_space ? offset.local : offset.direct) =
            as_vector(((*vector)(at)-Rgb(midlevel)) * scale);
    if (height) offset.local.z += (height->scalar(at) - midlevel) * scale;
    if (vector && is_in_tangent_space) {
        offset.tangent =
            as_vector(primvars_.at(rest_tangent).at(mesh_.faces.data(), face_, weights));
        offset.handedness =
            sign(primvars_.at(rest_handedness).at(mesh_.faces.data(), face_, weights).r);
    }
    return offset;
}

/// By differences towards the two farthest corners, which stay on this side of any seam.
Vec3 DisplacedTriangle::bumped_normal(const Vec3& smooth, const Affine<Float>& to_object,
                                      const Vec2& weights, Float footprint) const {
    const Float width =
        footprint * (length(to_object.x) + length(to_object.y) + length(to_object.z)) * (1.F / 3);
    const Float share = width / size(), detail = saturate(2 - 2 * share);
    if (none(detail > 0)) return smooth;

    const auto& [a, b, c] = rest_;
    const Vec3 normal = normal_at(rest_, weights), here = offset_at(weights, width).under(normal);
    const Int nearest = select(1 - weights.x - weights.y > max(weights.x, weights.y), Int(0),
                               select(weights.x > weights.y, Int(1), Int(2)));
    std::array<Vec3, 2> flat, moved;
    for (int other = 0; other < 2; ++other) {
        const Int corner = nearest + other + 1;
        const Vec2 step = (weights_of_corner(corner - where(corner > 2, Int(3))) - weights) *
                          clamp(share, 0.01F, 0.5F);
        flat[other] =
            reject((b.position - a.position) * step.x + (c.position - a.position) * step.y, normal);
        moved[other] = flat[other] +
                       offset_at(weights + step, width).under(normal_at(rest_, weights + step)) -
                       here;
    }
    const Vec3 across =
        cross(moved[0] / width, moved[1] / width) * sign(dot(cross(flat[0], flat[1]), normal));
    const Vec3 exact = normalize_or(to_object.transposed(across), smooth);
    // Beside a step in the texture, the triangle stands for a wall that the texture has not.
    return normalize_or(
        mix(smooth, exact, where(detail > 0, detail * saturate(4 * dot(exact, smooth) - 1))),
        smooth);
}

}  // namespace scrim
