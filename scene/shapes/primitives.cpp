#include "scene/shapes/dicing_request.h"

namespace scrim {
namespace {

/// A square of side 2, with uv running from 0 to 1 along `u` and `v`.
struct Square {
    Vec3f centre, normal, u, v;
};

Mesh mesh_of(std::initializer_list<Square> squares, const Transform& to_world) {
    Mesh mesh{.has_normals = true, .has_uvs = true};
    for (const Square& square : squares) {
        const auto first = int32_t(mesh.vertices.size());
        for (const Vec2f uv : {Vec2f{0, 0}, {1, 0}, {1, 1}, {0, 1}}) {
            mesh.vertices.push_back(
                {square.centre + square.u * (2 * uv.x - 1) + square.v * (2 * uv.y - 1),
                 square.normal, uv});
        }
        const bool faces_normal =
            (dot(cross(square.u, square.v), square.normal) > 0) == (to_world.determinant() >= 0);
        const auto [left, right] =
            faces_normal ? std::pair(first + 1, first + 3) : std::pair(first + 3, first + 1);
        mesh.add_polygon(std::array{first, left, first + 2, right});
    }
    mesh.transform(to_world);
    return mesh;
}

ObjectPtr make_rectangle(Parameters& in) {
    const ShapeMaker maker(in);
    const Square square{{0, 0, 0}, {0, 0, 1}, {1, 0, 0}, {0, 1, 0}};
    if (const DicingRequest dicing(in); dicing)
        return dicing.make(maker, [&] { return mesh_of({square}, {}); }, {}, {});
    const Transform& to_world = maker.to_world();
    Mesh mesh = mesh_of({square}, to_world);
    const Vec3f normal = mesh.vertices[0].normal * (maker.is_flipped() ? -1.F : 1.F);
    const bool is_sheared = !are_perpendicular(to_world.x, to_world.y);
    return maker.make([&] { return std::move(mesh); },
                      is_sheared ? nullptr : make_rectangle_light_shape(to_world, normal));
}

Mesh cube_under(const Transform& to_world) {
    const auto side = [](const Vec3f& normal, const Vec3f& u) {
        return Square{normal, normal, u, cross(u, normal)};
    };
    const Vec3f x(1, 0, 0);
    const Vec3f y(0, 1, 0);
    const Vec3f z(0, 0, 1);
    // Each side's u runs as it does in Mitsuba, so that textures land the same way up.
    return mesh_of({side(-y, z), side(y, -x), side(x, y), side(z, y), side(-x, y), side(-z, -y)},
                   to_world);
}

ObjectPtr make_cube(Parameters& in) {
    const ShapeMaker maker(in);
    if (const DicingRequest dicing(in); dicing)
        return dicing.make(maker, [&] { return cube_under({}); }, {}, {});
    return maker.make([&] { return cube_under(maker.to_world()); });
}

ObjectPtr make_medium_box(Parameters& in) {
    const ShapeMaker maker(in);
    if (!maker.interior() || !maker.interior()->heterogeneous)
        in.fail(R"(needs a heterogeneous <medium> with the name "interior")");
    if (maker.is_flipped()) in.fail("flip_normals", "cannot be set, since the medium is inside");
    if (!is_invertible(maker.to_world())) return maker.with_material(make_null()).make_nothing();
    const auto box = std::make_shared<ShapeGeometry>(
        maker.geometry_of(cube_under(maker.to_world() * maker.interior()->box())));
    return ShapeMaker::one_or_list(maker.carrying_interior().bind(box));
}

ObjectPtr make_disk(Parameters& in) { return ShapeMaker(in).make_quadric(Quadric::Form::disk, {}); }

ObjectPtr make_sphere(Parameters& in) {
    const Vec3d centre(in.vector("center", {0, 0, 0}, "Its centre, before `to_world`."));
    const double radius = in.number("radius", 1, not_negative, "Its radius, before `to_world`.");
    const ShapeMaker maker(in);
    return DicingRequest(in, true).make_quadric(
        maker, Quadric::Form::sphere, translation(centre) * scaling({radius, radius, radius}));
}

ObjectPtr make_cylinder(Parameters& in) {
    const Vec3d start(in.vector("p0", {0, 0, 0}, "The centre of one end."));
    const Vec3d axis = Vec3d(in.vector("p1", {0, 0, 1}, "The centre of the other.")) - start;
    const double radius = in.number("radius", 1, not_negative, "Its radius, before `to_world`.");
    const ShapeMaker maker(in);
    DicingRequest dicing(in, true);
    if (length(axis) == 0) return maker.make_nothing();
    return dicing.make_quadric(
        maker, Quadric::Form::cylinder,
        translation(start) * pointing_along(axis) * scaling({radius, radius, length(axis)}));
}

}  // namespace

extern const Plugin rectangle_plugin{
    "shape", "rectangle", "The square from -1 to 1 in x and y, facing +z.", make_rectangle};
extern const Plugin cube_plugin{"shape", "cube", "The cube from -1 to 1.", make_cube};
extern const Plugin medium_box_plugin{"shape", "medium_box",
                                      "A clear box that fits [its interior's grids](volumes.md). "
                                      "Its `to_world` and its instances move those too.",
                                      make_medium_box};
extern const Plugin disk_plugin{
    "shape", "disk", "The disk of radius 1 in the xy plane, facing +z. Its uv is radius and angle.",
    make_disk};
extern const Plugin sphere_plugin{
    "shape", "sphere", "An exact sphere with its poles on z. Uneven scaling makes an ellipsoid.",
    make_sphere};
extern const Plugin cylinder_plugin{"shape", "cylinder", "An exact tube with open ends.",
                                    make_cylinder};

}  // namespace scrim
