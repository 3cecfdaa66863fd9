#include "core/geometry/duplicates.h"
#include "scene/dicing/diced_surface.h"
#include "tests/support/film_geometry.h"

namespace scrim::film_geometry {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;

const std::string smooth = text("subdivision", "catmull_clark");

std::string level(int count) { return integer("subdivision_level", count); }

Mesh mesh_of(const std::string& element, const std::string& obj = "") {
    const Workspace workspace;
    workspace.write("cage.obj", obj);
    return *workspace.load(stage + element).scene.geometry().meshes[0];
}

Mesh diced(const std::string& obj, const std::string& body) {
    return mesh_of(shape("obj", text("filename", "cage.obj") + body), obj);
}

Vertex nearest_to(const Mesh& mesh, const Vec3f& point) {
    return std::ranges::min(mesh.vertices, {},
                            [&](const Vertex& vertex) { return length(vertex.position - point); });
}

/// Those that no triangle runs along the other way, in any of the meshes.
size_t count_open_edges(const Geometry& geometry) {
    std::map<std::pair<std::array<uint32_t, 3>, std::array<uint32_t, 3>>, int> balance;
    for (int index = 0; index < int(geometry.meshes.size()); ++index) {
        for (int face = 0; face < geometry.sizes[index].faces; ++face) {
            const std::array corners = geometry.corners_of(index, face);
            for (int edge = 0; edge < 3; ++edge) {
                const auto from = bits_of(corners[edge]), to = bits_of(corners[(edge + 1) % 3]);
                if (from != to) balance[std::minmax(from, to)] += from < to ? 1 : -1;
            }
        }
    }
    return std::ranges::count_if(balance, [](const auto& edge) { return edge.second != 0; });
}

// The limit masks of Halstead, Kass and DeRose 1993.
TEST(Subdivision, ACubeLiesOnItsLimitSurface) {
    for (const Mesh& mesh :
         {diced(cube_obj, smooth + level(3)), mesh_of(shape("cube", smooth + level(3)))}) {
        EXPECT_EQ(mesh.faces.size(), 6 * 2 * 64);
        EXPECT_THAT(nearest_to(mesh, {1, 1, 1}).position, IsPoint(0.5, 0.5, 0.5, 1e-5));
        EXPECT_THAT(nearest_to(mesh, {0, 0, 9}).position, IsPoint(0, 0, 68.0 / 81, 1e-5));
        EXPECT_THAT(nearest_to(mesh, {1, 1, 1}).normal * std::sqrt(3.F), IsPoint(1, 1, 1, 1e-3));
    }
}

TEST(Subdivision, LoopsOctahedronLiesOnItsLimitSurface) {
    const Mesh mesh = diced(
        "v 1 0 0\nv 0 1 0\nv -1 0 0\nv 0 -1 0\nv 0 0 1\nv 0 0 -1\nf 1 2 5\nf 2 3 5\nf 3 4 5\nf 4 1 "
        "5\nf 2 1 6\nf 3 2 6\nf 4 3 6\nf 1 4 6\n",
        text("subdivision", "loop") + level(2));
    EXPECT_EQ(mesh.faces.size(), 8 * 16);
    EXPECT_THAT(nearest_to(mesh, {0, 0, 9}).position, IsPoint(0, 0, 24.0 / 55, 1e-5));
}

TEST(Subdivision, ASharpCreaseIsABSpline) {
    const Mesh mesh = diced(cube_obj + "t crease 8/1/0 0 1 1 2 2 3 3 0 10\nt corner 1/1/0 4 10\n",
                            smooth + level(2));
    EXPECT_THAT(nearest_to(mesh, {1, 1, 1}).position, IsPoint(2.0 / 3, 2.0 / 3, 1, 1e-5));
    EXPECT_THAT(nearest_to(mesh, {1, 0, 1}).position, IsPoint(11.0 / 12, 0, 1, 1e-5));
    EXPECT_THAT(nearest_to(mesh, {-1, -1, -1}).position, IsPoint(-1, -1, -1, 1e-5));
}

/// After s sharp steps a point's neighbours are 2^s times as near, and a B-spline takes a sixth of
/// each.
TEST(Subdivision, ASemiSharpCreaseRoundsOffAfterItsSteps) {
    constexpr int rings = 8;
    std::string tube;
    for (int ring = 0; ring < rings; ++ring) {
        for (const char* corner : {"1 1 ", "-1 1 ", "-1 -1 ", "1 -1 "})
            tube.append("v ").append(corner).append(std::to_string(ring - 4)).append("\n");
        for (int side = 0; side < 4 && ring > 0; ++side) {
            const int next = (side + 1) % 4;
            tube.append("f ")
                .append(join({std::to_string(side - 8), std::to_string(next - 8),
                              std::to_string(next - 4), std::to_string(side - 4)},
                             " "))
                .append("\n");
        }
    }
    tube += "t crease 14/1/0 0 4 4 8 8 12 12 16 16 20 20 24 24 28 ";
    for (const int sharpness : {0, 1, 3, 7}) {
        const double reach = 1 - std::ldexp(1.0 / 3, -sharpness);
        EXPECT_THAT(
            nearest_to(diced(tube + std::to_string(sharpness), smooth + level(1)), {9, 9, 0})
                .position,
            IsPoint(reach, reach, 0, 1e-5))
            << sharpness;
    }
}

TEST(Subdivision, AHoleShapesTheSurfaceAndIsNotDrawn) {
    const Mesh mesh = diced(cube_obj + "t hole 1/0/0 0\n", smooth + level(1));
    EXPECT_EQ(mesh.faces.size(), 5 * 8);
    EXPECT_THAT(nearest_to(mesh, {1, 1, 1}).position, IsPoint(0.5, 0.5, 0.5, 1e-5));
    EXPECT_LT(nearest_to(mesh, {0, 0, 9}).position.z, 0.7);
}

/// Two quads of unequal widths, whose u is their x. Only smooth uvs slide as the positions do.
TEST(Subdivision, SmoothsUvsUnlessTheyAreLinear) {
    const std::string strip =
        "v 0 0 0\nv 1 0 0\nv 4 0 0\nv 0 1 0\nv 1 1 0\nv 4 1 0\nvt 0 0\nvt 1 0\nvt 4 0\nvt 0 1\nvt "
        "1 1\nvt 4 1\nf 1/1 2/2 5/5 4/4\nf 2/2 3/3 6/6 5/5\n";
    for (const Vertex& vertex : diced(strip, smooth + level(2)).vertices)
        ASSERT_NEAR(vertex.uv.x, vertex.position.x, 1e-5);
    const Vertex linear = nearest_to(
        diced(strip, smooth + level(2) + text("face_varying_linear", "all")), {4.F / 3, 0.5F, 0});
    EXPECT_NEAR(linear.position.x, 4.0 / 3, 1e-5);
    EXPECT_NEAR(linear.uv.x, 1, 1e-5);
    EXPECT_GT(
        nearest_to(diced(strip, smooth + level(2) + text("subdivision_boundary", "edge_only")),
                   {0, 0, 0})
            .position.y,
        0.1);
}

TEST(Displacement, AConstantMovesAPlaneAndASphereByItsClosedForm) {
    const std::string by_a_fifth = textured("displacement", 0.9) +
                                   number("displacement_midlevel", 0.5) +
                                   number("displacement_scale", 0.5);
    const std::string doubled = to_world("<scale value='2'/><translate x='1'/>");
    for (const Vertex& vertex : mesh_of(shape("rectangle", by_a_fifth + doubled)).vertices)
        ASSERT_NEAR(vertex.position.z, 0.4, 1e-6);
    for (const Vertex& vertex :
         mesh_of(shape("rectangle", by_a_fifth + flag("flip_normals", true))).vertices)
        ASSERT_NEAR(vertex.position.z, -0.2, 1e-6);
    const Mesh ball =
        mesh_of(shape("sphere", by_a_fifth + doubled + number("radius", 0.5) + level(4)));
    for (const Vertex& vertex : ball.vertices) {
        const Vec3f outwards = vertex.position - Vec3f(1, 0, 0);
        ASSERT_NEAR(length(outwards), 1.4, 1e-5);
        ASSERT_GT(dot(vertex.normal, normalize(outwards)), 0.999);
    }
    for (const Vertex& vertex : mesh_of(shape("cylinder", by_a_fifth + level(2))).vertices)
        ASSERT_NEAR(std::hypot(vertex.position.x, vertex.position.y), 1.2, 1e-5);

    const auto disc =
        Workspace().estimate(path_tracer(1) + flat_view(8, 64) + unit_sky +
                             shape("sphere", by_a_fifth + number("edge_length", 0.1)));
    EXPECT_TRUE(disc.averaged().agrees_with(1 - pi * square(1.2) / 16, 3e-4));
}

TEST(Displacement, AVectorIsInTangentOrObjectSpace) {
    const std::string turned =
        "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 0 -1\nvt 1 0\nf 1/1 2/2 3/3\n";
    const std::string push = rgb("vector_displacement", "0.1, 0.2, 0.3") + level(0);
    EXPECT_THAT(diced(turned, push).vertices[0].position, IsPoint(-0.2, 0.1, 0.3, 1e-6));
    EXPECT_THAT(diced(turned, push + text("displacement_space", "object")).vertices[0].position,
                IsPoint(0.1, 0.2, 0.3, 1e-6));
}

/// A house with pentagons for gables and a corner of its roof cut in triangles. Each face lies on
/// one of two UDIM tiles, and has one of two materials.
const std::string house =
    "v -1 -1 -1\nv 1 -1 -1\nv 1 -1 1\nv 0 -1 2\nv -1 -1 1\nv -1 1 -1\nv 1 1 -1\nv 1 1 1\nv 0 1 "
    "2\nv -1 1 1\n"
    "vt 0 0\nvt 1 0\nvt 1 1\nvt 0.5 1\nvt 0 1\nvt 2 0\nvt 2 1\n"
    "usemtl a\nf 1/1 2/2 3/3 4/4 5/5\nf 10/1 9/2 8/3 7/4 6/5\nf 1/2 6/6 7/7 2/3\nf 2/1 7/2 8/3 "
    "3/5\n"
    "usemtl b\nf 3/2 8/6 9/7\nf 3/1 9/2 4/3\nf 4/2 9/6 10/7 5/3\nf 5/1 10/2 6/3 1/5\nt crease "
    "2/1/0 3 8 2.5\n";

TEST(Displacement, LetsNoLightIntoAShapeThatIsDicedAtManyRates) {
    const Workspace workspace;
    workspace.write("house.obj", house);
    workspace.write_exr("height.1001.exr", 2, 2, {0, 1, 0.5F, 0.2F});
    workspace.write_exr("height.1002.exr", 2, 2, {2, 0.4F, 1, 1.5F});
    const std::string inside =
        plugin("sensor", "perspective",
               number("fov", 100) +
                   to_world("<lookat origin='0.3,0.2,0' target='1,0.9,0.4' up='0,0,1'/>") +
                   film(96, 96) + plugin("sampler", "sobol", integer("sample_count", 8)));
    const std::string wall = bsdf("twosided", grey_paint(0.9));
    const std::string parts =
        text("filename", "house.obj") + flag("collapse", false) +
        "<bsdf type='twosided' name='a'><bsdf type='diffuse'/></bsdf>" + wall +
        input("displacement", "bitmap", text("filename", "height.&lt;UDIM&gt;.exr")) +
        number("displacement_scale", 0.1) + number("edge_length", 1);
    for (const char* scheme : {"catmull_clark", "loop", "none"}) {
        const Shot shot = workspace.load(path_tracer(6) + inside + unit_sky +
                                         shape("obj", parts + text("subdivision", scheme)));
        ASSERT_EQ(shot.scene.geometry().meshes.size(), 2);
        EXPECT_GT(shot.scene.geometry().triangle_count, 10'000) << scheme;
        EXPECT_EQ(count_open_edges(shot.scene.geometry()), 0) << scheme;
        const Image image = render_image(shot);
        for (size_t pixel = 0; pixel < image.window.pixel_count(); ++pixel)
            ASSERT_EQ(image.pixel(pixel)[0], 0) << scheme;
    }
    const std::string lumps = input("displacement", "checkerboard", number("uvscale", 3));
    for (const char* type : {"sphere", "cube"})
        EXPECT_EQ(
            count_open_edges(workspace.load(path_tracer() + inside + unit_sky + shape(type, lumps))
                                 .scene.geometry()),
            0)
            << type;
}

TEST(Displacement, ReadsEachUdimTileUpToItsBorder) {
    const Workspace workspace;
    workspace.write(
        "tile.obj",
        "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 8 0\nvt 9 0\nvt 9 1\nvt 8 1\nf 1/1 2/2 3/3 4/4\n");
    workspace.write_exr("height.1009.exr", 1, 1, {0.25F});
    const Shot shot = workspace.load(
        stage + shape("obj", text("filename", "tile.obj") + level(6) +
                                 input("displacement", "bitmap",
                                       text("filename", "height.&lt;UDIM&gt;.exr"))));
    for (const Vertex& vertex : shot.scene.geometry().meshes[0]->vertices)
        ASSERT_NEAR(vertex.position.z, 0.25, 1e-6);
}

/// The two triangles stay flat, and in the middle the texture rises by a half for each unit.
TEST(Displacement, FinerThanTheTrianglesBecomesBump) {
    const Workspace workspace;
    workspace.write_exr("wave.exr", 2, 1, {0, 1});
    const auto lit = [&](const std::string& more) {
        return workspace.estimate(
            path_tracer(2) + camera_at("0.1,0,30", 0.1, 4) +
            emitter("directional", "<vector name='direction' x='1' z='-1'/>") +
            shape("rectangle", grey_paint(1) + level(0) + more + number("displacement_scale", 0.5) +
                                   number("displacement_midlevel", 0.5) +
                                   input("displacement", "bitmap", text("filename", "wave.exr"))));
    };
    EXPECT_TRUE(lit("").agrees_with(1.5 / std::sqrt(2 * 1.25) / pi, 1e-3));
    EXPECT_TRUE(lit(flag("displacement_bump", false)).agrees_with(std::sqrt(0.5) / pi, 1e-3));
}

TEST(Dicing, FollowsThePixelsOfTheNearestCopyAndIsCoarserOutsideTheView) {
    const std::string ground =
        shape("rectangle", number("displacement", 0) + number("edge_length", 3));
    const auto mean_edges = [&](const std::string& things, float scale) {
        const Shot shot = Workspace().load(path_tracer() + flat_view(128, 1) + unit_sky + things);
        std::array<Estimate, 2> lengths;
        for (int face = 0; face < shot.scene.geometry().sizes[0].faces; ++face) {
            const auto [a, b, c] = shot.scene.geometry().corners_of(0, face);
            const float out = std::max(std::abs(a.x), std::abs(a.y)) * scale;
            if (out < 1.9F || out > 6)
                lengths[int(out > 6)].add(32 * scale *
                                          (length(a - b) + length(b - c) + length(c - a)) / 3);
        }
        return std::pair(lengths[0].mean(), lengths[1].mean());
    };
    const auto [seen, unseen] =
        mean_edges(group("ground", ground) + instance("ground", "<scale value='0.1'/>") +
                       instance("ground", "<scale value='10'/>"),
                   10);
    EXPECT_THAT(seen, testing::AllOf(testing::Gt(3 / 2.0), testing::Lt(3 * 1.42)));
    EXPECT_GT(unseen, 6 * seen);
}

TEST(Dicing, RefusesWhatWouldNotFitBeforeItStarts) {
    const Workspace workspace;
    EXPECT_THAT(
        workspace.messages(stage + shape("cube", smooth + level(16))),
        ContainsRegex(
            R"(scene.xml:1:[0-9]+: "cube_1" would be diced into about 5.2e\+10 triangles.*lower its "subdivision_level" to [0-9]+)"));
    EXPECT_THAT(workspace.messages(path_tracer() + flat_view(4096, 1) + unit_sky +
                                   shape("cube", smooth + number("edge_length", 0.001))),
                HasSubstr(R"(raise its "edge_length" to)"));
}

TEST(Dicing, SaysWhatIsWrongWithACage) {
    const Workspace workspace;
    for (const auto& [more, message] : std::vector<std::pair<std::string, std::string>>{
             {"v 0 0 3\nf 1 2 9\n", "is not a manifold at 2 points"},
             {"f 4 3 2 1\nf 1 1 2\nf 1 2 1 3\n", "is not a manifold"},
             {"t crease 2/1/0 0 6 2\nt corner 1/1/0 99 1\nt hole 1/0/0 6\n",
              "on no face, and are left out: 3"},
             {"t crease 2/1/0 0 x 2\n", R"(cage.obj:15:1: warning: the tag "crease" is left out)"},
             {"t smoothtriangles 1/0/0 1\n", "Scrim does not know it"}}) {
        workspace.write("cage.obj", cube_obj + more);
        EXPECT_THAT(workspace.messages(stage + shape("obj", text("filename", "cage.obj") + smooth)),
                    HasSubstr(message));
    }
    EXPECT_THAT(workspace.messages(stage + shape("cube", level(2))),
                HasSubstr(R"(does nothing without "subdivision")"));
}

/// It is its own twin, if the second is the same surface with a transform that moves.
TEST(Dicing, BlursACageThatDeforms) {
    const Workspace workspace;
    workspace.write("cage.0.obj", cube_obj);
    std::string moved;
    for (const std::string_view line : split(cube_obj, "\n"))
        moved += line.starts_with("v -1")  ? "v 0" + std::string(line.substr(4)) + "\n"
                 : line.starts_with("v 1") ? "v 2" + std::string(line.substr(3)) + "\n"
                                           : std::string(line) + "\n";
    workspace.write("cage.1.obj", moved);
    const std::string body = smooth + level(2) +
                             input("displacement", "al_fractal", text("space", "object")) +
                             number("displacement_scale", 0.5);
    const auto picture = [&](const std::string& element) {
        return workspace.estimate(path_tracer(2) + flat_view(8, 64, number("shutter_close", 1)) +
                                  unit_sky + element);
    };
    EXPECT_TRUE(picture(shape("obj", text("filename", "cage.#.obj") + body))
                    .agrees_with(picture(
                        shape("obj", text("filename", "cage.0.obj") + body +
                                         animated("<translate x='0'/>", "<translate x='1'/>")))));
}

TEST(Dicing, MakesLampsAndKeepsItsTrianglesThroughAnEditOfTheMaterial) {
    const std::string lamp = shape("sphere", number("radius", 0.25) + number("displacement", 0.25) +
                                                 level(4) + to_world("<translate z='2'/>") +
                                                 emitter("area", flag("normalize", true)));
    EXPECT_TRUE(
        Workspace()
            .estimate(path_tracer(2) + camera_at("1,0,1", 0.01) + sheet_at(0, grey_paint(1)) + lamp)
            .agrees_with(1 / (16 * pi), 1e-4));

    SceneDescription scene = empty_stage();
    const NodeId cube = scene.add("shape", "cube");
    scene.set(cube, "subdivision", "catmull_clark");
    scene.set(cube, "edge_length", 40.0);
    SceneCompiler compiler(test_context());
    Diagnostics diagnostics;
    const auto triangles = [&] {
        return compiler.compile(scene, {}, diagnostics).value().scene.geometry().meshes[0];
    };
    const auto first = triangles();
    scene.add_to(cube, "bsdf", "bsdf", "conductor");
    EXPECT_EQ(triangles(), first);
    scene.set(scene.at("camera"), "to_world", Matrix::look_at({0, -9, 30}, {0, 0, 0}));
    EXPECT_LT(triangles()->faces.size(), first->faces.size() / 10);
}

}  // namespace
}  // namespace scrim::film_geometry
