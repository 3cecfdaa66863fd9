#include <zlib.h>

#include "scene/formats/meshes/readers.h"
#include "tests/support/workspace.h"

namespace scrim {
namespace {

using std::string;
using testing::HasSubstr;

template <class T>
string bytes_of(std::initializer_list<T> values, bool is_big_endian = false) {
    string bytes;
    for (const T& value : values) {
        string one(reinterpret_cast<const char*>(&value), sizeof(T));
        if (is_big_endian) std::ranges::reverse(one);
        bytes += one;
    }
    return bytes;
}

// One unit square in every format, with uv = xy.
const string obj =
    "# a square\nv 0 0 0\nv 1 0 0\nv 1 1 0\r\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 "
    "3/3 -1/-1\n";

string ply_header(const string& format) {
    return "ply\nformat " + format +
           " 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n"
           "property float s\nproperty float t\nelement face 1\nproperty list uchar int "
           "vertex_indices\nend_header\n";
}

string binary_ply(bool is_big_endian) {
    return ply_header(is_big_endian ? "binary_big_endian" : "binary_little_endian") +
           bytes_of<float>({0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 1, 1, 0, 1, 1, 0, 1, 0, 0, 1},
                           is_big_endian) +
           '\4' + bytes_of<int32_t>({0, 1, 2, 3}, is_big_endian);
}

template <class Real>
string serialized_mesh(uint16_t version) {
    const string plain =
        bytes_of<uint32_t>({sizeof(Real) == 8 ? 0x2002U : 0x1002U}) +
        (version == 4 ? string("name\0", 5) : "") + bytes_of<uint64_t>({4, 2}) +
        bytes_of<Real>({0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0, 1}) +
        bytes_of<uint32_t>({0, 1, 2, 0, 2, 3});
    uLongf size = compressBound(plain.size());
    string packed(size, '\0');
    compress(reinterpret_cast<Bytef*>(packed.data()), &size,
             reinterpret_cast<const Bytef*>(plain.data()), plain.size());
    return bytes_of<uint16_t>({0x041C, version}) + packed.substr(0, size);
}

void expect_square(const Mesh& mesh) {
    EXPECT_THAT(mesh.faces, testing::ElementsAre(Face{0, 1, 2}, Face{0, 2, 3}));
    ASSERT_EQ(mesh.vertices.size(), 4);
    EXPECT_TRUE(mesh.has_uvs);
    EXPECT_EQ(mesh.area_of(mesh.faces[1]), 0.5);
    for (const Vertex& vertex : mesh.vertices)
        EXPECT_EQ(length(vertex.position - Vec3f(vertex.uv.x, vertex.uv.y, 0)), 0);
}

TEST(MeshFiles, AllHoldTheSameSquare) {
    const Workspace workspace;
    expect_square(read_obj(workspace.write("a.obj", obj)));
    expect_square(read_ply(workspace.write(
        "a.ply", ply_header("ascii") + "0 0 0 0 0\n1 0 0 1 0\n1 1 0 1 1\n0 1 0 0 1\n4 0 1 2 3\n")));
    expect_square(read_ply(workspace.write("b.ply", binary_ply(false))));
    expect_square(read_ply(workspace.write("c.ply", binary_ply(true))));
    const string old = serialized_mesh<float>(3);
    expect_square(read_serialized(
        workspace.write("a.serialized",
                        old + old + bytes_of<uint32_t>({0, uint32_t(old.size()), 2})),
        1));
    const string wide = serialized_mesh<double>(4);
    expect_square(read_serialized(
        workspace.write("b.serialized", wide + wide + bytes_of<uint64_t>({0, wide.size()}) +
                                            bytes_of<uint32_t>({2})),
        1));
}

TEST(MeshFiles, AreRefusedWhereverTheyAreCutOff) {
    const Workspace workspace;
    const string ply = binary_ply(false);
    for (size_t size = 0; size < ply.size(); ++size)
        EXPECT_THROW(read_ply(workspace.write("cut", ply.substr(0, size))), InputError) << size;
    const string packed = serialized_mesh<float>(4);
    constexpr size_t trailer = 6;  // zlib's end mark and checksum, which hold no data.
    for (size_t size = 0; size < packed.size() - trailer; ++size) {
        EXPECT_THROW(read_serialized(workspace.write("cut", packed.substr(0, size)), 0), InputError)
            << size;
    }
    for (size_t size = 0; size < obj.find("3/3") + 2; ++size)
        EXPECT_THROW(read_obj(workspace.write("cut", obj.substr(0, size))), InputError) << size;
}

// Skipping the line would lose a column, and shift every number after it.
TEST(MeshFiles, NameAnInvisibleCharacterInAPlyHeader) {
    const Workspace workspace;
    string ply = binary_ply(false);
    workspace.write("bad.ply", ply.insert(ply.find("property float s"), "\u200b"));
    EXPECT_THAT(workspace.messages(shape("ply", text("filename", "bad.ply"))),
                testing::AllOf(HasSubstr("bad.ply:7:1"), HasSubstr("invisible")));
}

TEST(MeshFiles, FaultsNameBothTheSceneAndTheMesh) {
    const Workspace workspace;
    workspace.write("bad.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 9\n");
    EXPECT_THAT(workspace.messages("\n" + shape("obj", text("filename", "bad.obj"))),
                HasSubstr(R"(scene.xml:2:19: bad.obj:4:7: "9" is not one of the 3 positions)"));
}

TEST(MeshFiles, AreSmoothedByAngleUnlessFaceNormalsAreAsked) {
    // A cube's corner, with one side split in two: by angle, all three sides still count alike.
    const Workspace workspace;
    workspace.write(
        "corner.obj",
        "v 0 0 0\nv 1 0 0\nv 0 5 0\nv 0 0 1\nv 1 1 0\nf 1 2 5\nf 1 5 3\nf 1 3 4\nf 1 4 2\n");
    const auto normal_with = [&](const string& body) {
        const string scene = path_tracer() + camera_at("0,0,5", 10) + emitter("constant") +
                             shape("obj", text("filename", "corner.obj") + body);
        return workspace.load(scene).scene.geometry().meshes[0]->vertices[0].normal;
    };
    EXPECT_LT(length(normal_with("") - normalize(Vec3f(1, 1, 1))), 1e-6);
    EXPECT_EQ(length(normal_with(flag("face_normals", true))), 0);
}

TEST(Instances, LookLikeTheShapesThemselves) {
    const string place =
        to_world("<scale value='1,-0.5,2'/><rotate y='1' angle='30'/><translate x='0.3'/>");
    const string checked =
        bsdf("twosided", bsdf("diffuse", "<texture type='checkerboard' name='reflectance'/>"));
    const string set = path_tracer(2) + camera_at("2,3,5", 40) +
                       emitter("point", "<point name='position' value='3,4,4'/>") +
                       shape("disk", to_world("<translate z='-9'/>"));
    for (const char* type : {"cube", "sphere", "cylinder"}) {
        const string group =
            "<shape type='shapegroup' id='group'>" + shape(type, checked) + "</shape>";
        const PictureEstimate direct = Workspace().estimate(set + shape(type, place + checked));
        EXPECT_GT(direct.mean(), 1e-5);
        EXPECT_NEAR(Workspace()
                            .estimate(set + group + shape("instance", place + "<ref id='group'/>"))
                            .mean() /
                        direct.mean(),
                    1, 1e-3)
            << type;
    }
}

}  // namespace
}  // namespace scrim
