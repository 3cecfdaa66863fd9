// MTL files, each against the XML that it should mean.
#include "core/io/text.h"
#include "tests/support/workspace.h"

namespace scrim {
namespace {

using testing::HasSubstr;

class MaterialLibrary : public testing::Test {
protected:
    MaterialLibrary() {
        workspace.write("art/m.mtl", "");
        workspace.write_exr("art/old wood.exr", 2, 2, {0.1F, 0.3F, 0.6F, 0.9F});
        write_obj("mtllib m.mtl\nusemtl m\n");
    }

    void write_obj(const std::string& head) const {
        workspace.write("art/q.obj", head +
                                         "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 "
                                         "0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n");
    }

    std::string scene_with(const std::string& body) const {
        return path_tracer() + camera_at("0,2,5", 20, 8) + emitter("constant") +
               emitter("point", "<point name='position' value='0,-1,2'/>") +
               shape("obj", text("filename", "art/q.obj") + flag("collapse", false) +
                                flag("load_materials", true) + body);
    }

    /// The two take the same paths, so they differ only by rounding.
    void expect_same(const std::string& statements, const std::string& twin) const {
        workspace.write("art/m.mtl", "newmtl m\n" + statements + "\n");
        EXPECT_THAT(render_image(workspace.load(scene_with(""))).values,
                    testing::Pointwise(testing::FloatNear(1e-4F),
                                       render_image(workspace.load(scene_with(twin))).values))
            << statements;
    }

    std::string messages_for(const std::string& statements) const {
        workspace.write("art/m.mtl", "newmtl m\n" + statements + "\n");
        return workspace.messages(scene_with(""));
    }

    static std::string wood(const std::string& name, const std::string& body = "") {
        return "<texture type='bitmap' name='" + name + "'>" +
               text("filename", "art/old wood.exr") + body + "</texture>";
    }

    const Workspace workspace;
    const std::string white = bsdf("diffuse", number("reflectance", 1));
};

TEST_F(MaterialLibrary, DissolveIsAMask) {
    for (const std::string statement : {"d 0.25", "Tr 0.75", "Tr 0.1\nd 0.25 # Veil"})
        expect_same("Kd 1\n" + statement, bsdf("mask", number("opacity", 0.25) + white));
    expect_same("Kd 1\nd 0.5\nmap_d old wood.exr",
                bsdf("mask", "<texture type='scale' name='opacity'>" + wood("value") +
                                 number("scale", 0.5) + "</texture>" + white));
}

TEST_F(MaterialLibrary, ModelsTakeTheirStatements) {
    expect_same(
        "illum 7\nNi 2.4\nTf 1 0 1",
        bsdf("dielectric", number("int_ior", 2.4) + rgb("specular_transmittance", "1 0 1")));
    expect_same("Kd 1 0 0\nPr 0.3\nPm \\\n 1",
                bsdf("principled", rgb("base_color", "1 0 0") + number("roughness", 0.3) +
                                       number("metallic", 1)));
    expect_same("Kd xyz 0.190091 0.2 0.217766\nKa 1 1 1\nKe 0 0 0",
                bsdf("diffuse", number("reflectance", 0.2)));
    expect_same("Kd 1\nbump old wood.exr -bm 0.2",
                bsdf("bumpmap", wood("height") + number("scale", 0.2) + white));
}

TEST_F(MaterialLibrary, MapsAreFoundAndPlaced) {
    for (const std::string name : {"old wood.exr", "\"old wood.exr\"",
                                   R"(C:\Users\me\Old Wood.exr)", "-blendu off old wood.exr # Oak"})
        expect_same("map_Kd " + name, bsdf("diffuse", wood("reflectance")));
    // In the file v runs up the image, from 0.25 to 0.75 here, and so from 0.75 to 0.25 down it.
    expect_same(
        "map_Kd -s 2 0.5 1 -o 0.1 0.25 -clamp on old wood.exr",
        bsdf("diffuse", wood("reflectance", number("uscale", 2) + number("uoffset", 0.1) +
                                                number("vscale", 0.5) + number("voffset", 0.25) +
                                                text("wrap_mode", "clamp"))));
    expect_same("map_Kd -o 0 0.125 old wood.exr",
                bsdf("diffuse", wood("reflectance", number("voffset", -0.125))));
}

TEST_F(MaterialLibrary, WhatIsLeftOutIsNamed) {
    for (const std::string statement :
         {"Ke 1 1 1", "disp a.png", "decal a.png", "refl -type sphere a.png", "Kd spectral a.rfl"})
        EXPECT_THAT(messages_for(statement),
                    testing::AllOf(HasSubstr("m.mtl:2:1: warning: "),
                                   HasSubstr(in_quotes(split(statement)[0]))));
    EXPECT_THAT(messages_for("map_Kd -t 1 1 old wood.exr"), HasSubstr(R"("-t" is left out)"));
    EXPECT_THAT(messages_for("Kd 1 0 0\nmap_Kd old wood.exr"),
                HasSubstr(R"(warning: "Kd" is replaced)"));
    EXPECT_THAT(messages_for("map_Kd gone.png"), HasSubstr(R"(warning: cannot find "gone.png")"));
    EXPECT_THAT(messages_for("Ns 1,5"),
                HasSubstr(R"(decimal comma; write it with a point, for "Ns")"));
    EXPECT_EQ(messages_for("newmtl unused\nKe 1 1 1"), "");

    write_obj("mtllib m.mtl\nusemtl M.001\n");
    EXPECT_THAT(messages_for(""),
                HasSubstr(R"(q.obj:2:1: warning: no .mtl file has the material "M.001")"));
}

TEST_F(MaterialLibrary, NamesMayBeManyOrHoldAHash) {
    workspace.write("art/other paints.mtl",
                    "newmtl m\nKd 0\nnewmtl Material #1\nKd 1\nnewmtl Material #2\nKd 0\n");
    write_obj("mtllib m.mtl other paints.mtl\nusemtl m #First\n");
    expect_same("Kd 1", white);
    write_obj("mtllib m.mtl other paints.mtl\nusemtl Material #1\n");
    expect_same("Kd 0", white);
}

}  // namespace
}  // namespace scrim
