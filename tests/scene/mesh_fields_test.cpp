// What PLY and OBJ files may say beside their triangles.
#include <random>

#include "core/geometry/polygons.h"
#include "scene/formats/meshes/readers.h"
#include "tests/support/workspace.h"

namespace scrim {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

constexpr float half_grey = 0.21586F;  // The sRGB code 128.

/// The unit square, with `row` after each vertex's position.
std::string square_ply(const std::string& properties, const std::string& row,
                       const std::string& elements, const std::string& rows) {
    std::string file =
        "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty "
        "float z\n" +
        properties + elements + "end_header\n";
    for (const char* position : {"0 0 0 ", "1 0 0 ", "1 1 0 ", "0 1 0 "})
        file += position + row + "\n";
    return file + rows;
}

const std::string one_face = "element face 1\nproperty list uchar int vertex_indices\n";

LoadedMesh ply_of(const std::string& file) { return read_ply(Workspace().write("a.ply", file)); }
LoadedMesh obj_of(const std::string& file) { return read_obj(Workspace().write("a.obj", file)); }

std::string remarks_on(const LoadedMesh& mesh) {
    std::string lines;
    for (const Diagnostic& entry : mesh.remarks.entries()) lines += entry.message() + "\n";
    return lines;
}

TEST(PlyFields, IntegerColoursOfEveryTypeAreSrgb) {
    for (const auto& [type, code] : {std::pair<std::string, std::string>("uchar", "128"),
                                     {"ushort", "32896"},
                                     {"short", "16448"},
                                     {"uint", "2155905152"},
                                     {"int", "128"},
                                     {"float", "0.21586"}}) {
        for (const std::string prefix : {"", "diffuse_"}) {
            std::string properties;
            for (const char* name : {"red", "green", "blue"})
                properties += "property " + type + " " + prefix + name + "\n";
            const LoadedMesh mesh =
                ply_of(square_ply(properties, "0 " + code + " 0", one_face, "4 0 1 2 3\n"));
            const Rgbf color = mesh.primvars.at("vertex_color").values[3];
            EXPECT_NEAR(color.g, half_grey, 1e-4) << type;
            EXPECT_EQ(color.r + color.b, 0);
            EXPECT_EQ(mesh.remarks.entries().size(), type == "int" ? 1 : 0);
        }
    }
}

TEST(PlyFields, FacesHaveColoursAndALinearAlpha) {
    const LoadedMesh mesh = ply_of(square_ply(
        "", "", one_face + "property ushort red\nproperty uchar alpha\n", "4 0 1 2 3 32896 51\n"));
    EXPECT_NEAR(mesh.primvars.at("face_color").values[1].r, half_grey, 1e-4);
    EXPECT_FLOAT_EQ(mesh.primvars.at("face_alpha").values[1].r, 0.2F);
}

TEST(PlyFields, CornersMayHaveTheirOwnUvs) {
    const LoadedMesh mesh = ply_of(square_ply("property float heat\n", "7",
                                              "element face 2\nproperty list uchar float "
                                              "texcoord\nproperty list uchar int vertex_indices\n",
                                              "6 0 0 1 0 1 1 3 0 1 2\n6 0 0 5 6 0 1 3 0 2 3\n"));
    EXPECT_TRUE(mesh.has_uvs);
    ASSERT_EQ(mesh.vertices.size(), 5);  // Only the corner on the seam is split.
    EXPECT_EQ(mesh.vertices[mesh.faces[0][2]].uv.y, 1);
    EXPECT_EQ(mesh.vertices[mesh.faces[1][1]].uv.y, 6);
    EXPECT_EQ(mesh.vertices[mesh.faces[1][1]].position.y, 1);
    EXPECT_EQ(mesh.primvars.at("vertex_heat").values.at(4).r, 7);
}

TEST(PlyFields, StripsKeepOneWinding) {
    EXPECT_THAT(
        ply_of(square_ply("", "", "element tristrips 1\nproperty list int int vertex_indices\n",
                          "8 0 1 3 2 -1 1 2 0\n"))
            .faces,
        ElementsAre(Face{0, 1, 3}, Face{3, 1, 2}, Face{1, 2, 0}));
}

TEST(PlyFields, WhatIsLeftOutIsNamed) {
    const std::string face = "4 0 1 2 3\n";
    EXPECT_THAT(remarks_on(ply_of(square_ply(
                    "", "", one_face + "element edge 1\nproperty int vertex1\n", face + "1\n"))),
                HasSubstr(R"(a.ply:9:9: warning: the element "edge" is left out)"));
    EXPECT_THAT(
        remarks_on(ply_of(square_ply("property list uchar int bones\n", "1 2", one_face, face))),
        HasSubstr(R"("bones" is left out)"));
    EXPECT_THAT(remarks_on(ply_of(square_ply("", "", one_face, face + face))),
                HasSubstr("more than its header counts"));
    EXPECT_EQ(remarks_on(ply_of(square_ply("property float nx\n", "nan", one_face, face))), "");
}

const std::string roof_points = "v 0 0 0\nv 0 1 0\nv -1 0 -1\nv 1 0 -1\n";

std::string messages_for_obj(const std::string& file, const std::string& body = "") {
    const Workspace workspace;
    workspace.write("a.obj", file);
    return workspace.messages(path_tracer() + camera_at("0,0,5", 10) + emitter("constant") +
                              shape("obj", text("filename", "a.obj") + body));
}

TEST(ObjFields, SmoothingGroupsMeetInCreases) {
    const auto ridge_height = [](const std::string& first, const std::string& second) {
        Mesh mesh = obj_of(roof_points + first + "\nf 1 2 3\n" + second + "\nf 2 1 4\n");
        mesh.smooth_normals();
        return mesh.vertices[mesh.faces[1][1]].normal.z;
    };
    EXPECT_NEAR(ridge_height("s 1", "s 1"), 1, 1e-6);
    EXPECT_NEAR(ridge_height("s 1", "s 2"), std::sqrt(0.5), 1e-6);
    EXPECT_NEAR(ridge_height("s 1", "s off"), std::sqrt(0.5), 1e-6);

    const std::string all_off = roof_points + "s off\nf 1 2 3\n";
    EXPECT_THAT(messages_for_obj(all_off + "f 2 1 4\n"), HasSubstr("asks for flat faces"));
    EXPECT_EQ(messages_for_obj(all_off + "f 2 1 4\n", flag("face_normals", false)), "");
    EXPECT_EQ(messages_for_obj(all_off), "");
}

TEST(ObjFields, WhatIsNotAPolygonGetsOneWarning) {
    for (const std::string statement : {"l 1 2", "p 1", "surf 0 1 0 1 1 2 3 4", "call other.obj"}) {
        const LoadedMesh mesh =
            obj_of(roof_points + "f 1 2 3\n" + statement + "\n" + statement + "\nend\n");
        EXPECT_EQ(mesh.remarks.entries().size(), 1);
        EXPECT_THAT(remarks_on(mesh),
                    HasSubstr("a.obj:6:1: warning: every \"" + statement.substr(0, 1)));
    }
    EXPECT_THAT(messages_for_obj("o Splash\n"), HasSubstr("warning: the file has no faces"));
}

TEST(ObjFields, VertexColoursAreSrgbOnEitherScale) {
    for (const std::string code : {"128", "0.501961"})
        EXPECT_NEAR(obj_of("v 0 0 0 0 " + code + " 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
                        .primvars.at("vertex_color")
                        .values[0]
                        .g,
                    half_grey, 1e-4);
}

TEST(ObjFields, NormalsThatCouldNotBeComputedAreMadeAgain) {
    EXPECT_EQ(
        messages_for_obj(roof_points +
                         "vn nan nan nan\nvn -1.#IND00 -1.#IND00 -1.#IND00\nf 1//1 2//2 3//1\n"),
        "");
}

/// Its triangles cover a polygon exactly if none is turned over, since their signed areas always
/// add up to the polygon's.
void expect_covered(const std::vector<Vec2f>& outline, double area) {
    for (size_t start = 0; start < outline.size(); ++start) {
        Mesh mesh;
        std::vector<int32_t> corners;
        for (const Vec2f& point : outline) {
            corners.push_back(int32_t((start + corners.size()) % outline.size()));
            mesh.vertices.push_back({{5, point.x, point.y}});
        }
        mesh.add_polygon(corners);
        ASSERT_TRUE(split_concave_polygons(mesh));
        double sum = 0;
        for (const Face& face : mesh.faces) sum += mesh.area_of(face);
        EXPECT_NEAR(sum, area, 1e-4 * area) << "from corner " << start;
    }
}

TEST(ConcaveFaces, AreCoveredExactly) {
    expect_covered({{0, 0}, {2, 1}, {0, 2}, {1, 1}}, 1);
    expect_covered({{0, 0}, {0, 2}, {1, 2}, {1, 1}, {2, 1}, {2, 0}, {1, 0}, {1, 0}}, 3);
    // A frame, with a cut that leads to its hole.
    expect_covered({{0, 0}, {3, 0}, {3, 3}, {0, 3}, {0, 0}, {1, 1}, {1, 2}, {2, 2}, {2, 1}, {1, 1}},
                   8);

    std::mt19937 random(1);
    for (int count = 5; count < 40; ++count) {
        std::vector<Vec2f> star;
        for (int corner = 0; corner < count; ++corner) {
            const float angle = 2 * pi * float(corner) / float(count);
            star.push_back(Vec2f{std::cos(angle), std::sin(angle)} * float(1 + random() % 9));
        }
        double area = 0;
        for (int corner = 0; corner < count; ++corner) {
            const Vec2f a = star[corner], b = star[(corner + 1) % count];
            area += (a.x * b.y - a.y * b.x) / 2;
        }
        expect_covered(star, area);
    }
}

TEST(ConcaveFaces, AreSplitInEveryFormatAndKeepTheirBlur) {
    const Workspace workspace;
    const std::string points = "v 0 0 0\nv 2 1 0\nv 0 2 0\n";
    workspace.write("dart.0.obj", points + "v 1 1 0\nf 1 2 3 4\n");
    workspace.write("dart.1.obj", points + "v -1 1 0\nf 1 2 3 4\n");
    workspace.write("dart.ply",
                    "ply\nformat ascii 1.0\n" + one_face +
                        "element vertex 4\nproperty float x\nproperty float y\nproperty float "
                        "z\nend_header\n4 0 1 2 3\n0 0 0\n2 1 0\n0 2 0\n1 1 0\n");
    Diagnostics diagnostics;
    const std::optional<Shot> shot = load_shot(
        workspace.write_scene(path_tracer() +
                              plugin("sensor", "perspective", number("shutter_close", 1)) +
                              emitter("constant") + shape("obj", text("filename", "dart.#.obj")) +
                              shape("ply", text("filename", "dart.ply"))),
        {.frame = 0}, diagnostics);
    ASSERT_THAT(diagnostics.entries(), testing::IsEmpty());
    EXPECT_EQ(shot->scene.geometry().sizes[0].motion_steps, 2);
    for (const Face& triangle : shot->scene.geometry().meshes[0]->faces)
        EXPECT_THAT(triangle, testing::IsSupersetOf({1, 3}));  // The diagonal inside the dart.
}

}  // namespace
}  // namespace scrim
