#include <gmock/gmock.h>

#include <random>

#include "core/image/formats.h"
#include "scene/formats/materialx/nodes/nodes.h"
#include "scene/formats/materialx/openpbr_arguments.h"
#include "tests/support/image_files.h"
#include "tests/support/materialx_xml.h"
#include "tests/support/program.h"

namespace scrim {
namespace {

using testing::HasSubstr;

constexpr const char* upright_square =
    "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n";

class MaterialX : public testing::Test {
protected:
    std::string material(const std::string& body, const std::string& parameters = "") const {
        workspace.write("m.mtlx", mtlx_file(body));
        return bsdf("materialx", text("filename", "m.mtlx") + parameters);
    }

    static std::string shader(const std::string& inputs,
                              const std::string& category = "open_pbr_surface") {
        return mtlx_node(category + " surfaceshader s", inputs);
    }

    /// The same seed gives the same paths, so the pictures differ only by rounding.
    void expect_same(const std::string& first, const std::string& parameters) const {
        const auto picture = [&](const std::string& look) {
            const std::string sun = "<vector name='direction' x='-1' y='-2' z='-2'/>";
            return render_image(workspace.load(path_tracer(6) + camera_at("0,0,5", 20, 16) +
                                               emitter("directional", sun) +
                                               emitter("constant", rgb("radiance", "0.2")) +
                                               shape("sphere", look)))
                .values;
        };
        EXPECT_THAT(picture(first), testing::Pointwise(testing::FloatNear(2e-3F),
                                                       picture(bsdf("openpbr", parameters))))
            << parameters;
    }

    std::string messages(const std::string& body, const std::string& parameters = "") const {
        return workspace.messages(path_tracer() + camera_at("0,0,5", 10) + emitter("constant") +
                                  shape("sphere", material(body, parameters)));
    }

    const std::string plain_coat = flag("coat_affects_base", false) + number("coat_darkening", 0);
    Workspace workspace;
};

TEST_F(MaterialX, OpenPbrIsDirectAndClamped) {
    expect_same(material(shader("base_color color3 1.2,0.5,-0.1; coat_weight float 0.5; "
                                "fuzz_weight float 0.3; thin_film_weight float 2")),
                rgb("base_color", "1,0.5,0") + number("coat_weight", 0.5) +
                    number("fuzz_weight", 0.3) + number("thin_film_weight", 1));
}

TEST_F(MaterialX, StandardSurfaceIsMapped) {
    // The alphas are 0.25 / 0.8 and 0.25 * 0.8.
    expect_same(material(shader(
                    "specular float 0.5; specular_roughness float 0.5; "
                    "specular_anisotropy float 0.36; specular_rotation float 0.1; coat float 1; "
                    "sheen float 0.5; thin_film_thickness float 400; emission float 0.1",
                    "standard_surface")),
                number("specular_reflection_scale", 0.5) + number("specular_roughness", 0.512201) +
                    number("specular_roughness_anisotropy", 0.36) +
                    number("specular_rotation", -0.1) + plain_coat + number("coat_weight", 1) +
                    number("coat_roughness", 0.1) + number("coat_ior", 1.5) +
                    number("fuzz_weight", 0.5) + number("fuzz_roughness", 0.617801) +
                    number("thin_film_weight", 1) + number("thin_film_thickness", 0.4) +
                    number("thin_film_ior", 1.5) + number("emission_luminance", 0.1));
    expect_same(
        material(shader("transmission float 1; transmission_depth float 4; "
                        "transmission_color color3 0.2,0.5,1; transmission_dispersion float 30",
                        "standard_surface"),
                 number("length_scale", 0.5)),
        number("specular_roughness", 0.2) + number("transmission_weight", 1) +
            number("transmission_depth", 2) + rgb("transmission_color", "0.2,0.5,1") +
            number("transmission_dispersion_scale", 1) +
            number("transmission_dispersion_abbe_number", 30));
}

TEST_F(MaterialX, GltfIsMapped) {
    // The alphas are 0.4375 and 0.25.
    expect_same(
        material(shader("roughness float 0.5; anisotropy_strength float 0.5; "
                        "anisotropy_rotation float 0.785398; sheen_color color3 0.5,0.25,0; "
                        "sheen_roughness float 0.4; alpha float 0.6; alpha_mode integer 1",
                        "gltf_pbr")),
        number("base_metalness", 1) + rgb("base_color", "1") +
            number("specular_roughness", 0.596913) + number("specular_rotation", 0.125) +
            number("specular_roughness_anisotropy", 3.0 / 7) + number("fuzz_weight", 0.5) +
            rgb("fuzz_color", "1,0.5,0") + number("fuzz_roughness", 0.4));
    expect_same(
        material(shader("base_color color3 1,0.5,0.5; metallic float 0; roughness float 0; "
                        "transmission float 1; thickness float 1; attenuation_distance float 2; "
                        "attenuation_color color3 0.5,1,0.5",
                        "gltf_pbr")),
        number("specular_roughness", 0) + number("transmission_weight", 1) +
            rgb("transmission_tint", "1,0.5,0.5") + number("transmission_depth", 2) +
            rgb("transmission_color", "0.5,1,0.5"));
}

TEST_F(MaterialX, UsdPreviewSurfaceIsMapped) {
    const std::string usual = rgb("base_color", "0.18") + number("specular_roughness", 0.5);
    const auto usd = [&](const std::string& inputs) {
        return material(shader(inputs, "UsdPreviewSurface"));
    };
    expect_same(
        usd("useSpecularWorkflow integer 1; metallic float 1; specularColor color3 0.08,0.04,0"),
        usual + rgb("specular_f0_tint", "2,1,0"));
    expect_same(usd("opacity float 0.25"), usual + number("transmission_weight", 0.75) +
                                               flag("geometry_thin_walled", true) +
                                               flag("transmission_blur", false));
    expect_same(usd("opacity float 0.25; opacityMode integer 1"),
                usual + rgb("geometry_opacity", "0.25"));
    expect_same(usd("opacity float 0.25; opacityThreshold float 0.2"), usual);
    expect_same(usd("normal vector3 0,0.6,0.8"),
                usual +
                    "<texture name='normal_map' type='rawconstant'>"
                    "<vector name='value' value='0.5,0.8,0.9'/></texture>");
}

TEST_F(MaterialX, ParametersOverrideTheFile) {
    const std::string body = "<nodegraph name='g'>" + mtlx_inputs("shade float 0.9") +
                             "<output name='out' type='float' interfacename='shade'/></nodegraph>" +
                             shader("base_weight float |nodegraph='g'; base_color color3 1,0,0");
    expect_same(material(body, number("shade", 0.5) + rgb("base_color", "0,1,0.5")),
                number("base_weight", 0.5) + rgb("base_color", "0,1,0.5"));
    expect_same(
        material(body, textured("g/shade", 0.3) + text("specular_ior", "2")),
        number("base_weight", 0.3) + rgb("base_color", "1,0,0") + number("specular_ior", 2));
    EXPECT_THAT(messages(body, number("base_colr", 1)), HasSubstr("did you mean \"base_color\""));

    const MaterialTraits traits =
        workspace
            .material(material(shader("transmission_weight float 1; emission_luminance float 1"),
                               integer("priority", 3) + text("light_group", "key")))
            ->traits();
    EXPECT_EQ(traits.solid.value().priority, 3);
    EXPECT_EQ(traits.light_group.name, "key");
}

TEST_F(MaterialX, AnImageIsUprightOnEveryMeshAndLightsAsItLooks) {
    workspace.write("a.png", png_file(1, {octets({255}), octets({0})}, 0));
    workspace.write("a.obj", upright_square);
    const std::string glow = material(
        mtlx_node("image float", "file filename a.png; filtertype string closest") +
        shader("emission_luminance float @x; base_weight float 0; specular_weight float 0"));
    const std::string obj = text("filename", "a.obj") + glow;
    for (const std::string& square : {shape("rectangle", glow), shape("obj", obj),
                                      shape("obj", obj + flag("flip_tex_coords", false))}) {
        const Image seen =
            render_image(workspace.load(path_tracer(1) + camera_at("0,0,5", 10, 1) + square));
        EXPECT_EQ(seen.pixel(0)[0], 1) << square;
        EXPECT_EQ(seen.pixel(63)[0], 0) << square;

        // A white speck in front of the upper half, by the form factor of four rectangles.
        const std::string speck =
            shape("rectangle", bsdf("diffuse", rgb("reflectance", "1")) +
                                   to_world("<scale value='0.01'/><rotate y='1' angle='180'/>"
                                            "<translate y='0.5' z='1'/>"));
        const std::string camera =
            plugin("sensor", "perspective",
                   number("fov", 0.5) +
                       to_world("<lookat origin='0,0.5,0.5' target='0,0.5,1' up='0,1,0'/>") +
                       film(8, 8) + plugin("sampler", "independent", integer("sample_count", 256)));
        EXPECT_TRUE(workspace.estimate(path_tracer(2) + camera + square + speck)
                        .averaged()
                        .agrees_with(4 * 0.090184))
            << square;
    }
}

TEST_F(MaterialX, ANormalSeesTheSameVOnEveryMesh) {
    workspace.write("a.obj", upright_square);
    const std::string sun = emitter("directional", "<vector name='direction' x='0' y='0' z='-1'/>");
    const std::string camera =  // Sees the place where v is 3/4.
        plugin("sensor", "perspective",
               number("fov", 0.01) +
                   to_world("<lookat origin='0,0.5,5' target='0,0.5,0' up='0,1,0'/>") + film(8, 8));
    const auto seen = [&](const std::string& type, const std::string& parameters,
                          const std::string& normal) {
        const std::string look =
            material(normal + shader("geometry_normal vector3 @x; specular_weight float 0"));
        return render_image(
                   workspace.load(path_tracer(2) + camera + sun + shape(type, parameters + look)))
            .pixel(0)[0];
    };
    const float truth =
        seen("rectangle", "", mtlx_node("constant vector3", "value vector3 0,0.75,1"));
    const std::string ramp =
        mtlx_node("ramptb vector3", "valueb vector3 0,0,1; valuet vector3 0,1,1");
    const std::string obj = text("filename", "a.obj");
    EXPECT_NEAR(seen("rectangle", "", ramp), truth, 2e-4);
    EXPECT_NEAR(seen("obj", obj, ramp), truth, 2e-4);
    EXPECT_NEAR(seen("obj", obj + flag("flip_tex_coords", false), ramp), truth, 2e-4);
}

TEST_F(MaterialX, ItsFilesAreInputsOfTheScene) {
    workspace.write("a.png", png_file(1, {octets({255})}, 0));
    workspace.write("more.mtlx", mtlx_file(mtlx_node("image float", "file filename a.png")));
    const std::string look =
        material("<xi:include href='more.mtlx'/>" + shader("base_weight float @x"));
    const Shot shot = workspace.load(path_tracer() + camera_at("0,0,5", 10) + emitter("constant") +
                                     shape("sphere", look));
    for (const std::string name : {"m.mtlx", "more.mtlx", "a.png"})
        EXPECT_EQ(std::ranges::count(shot.input_files, workspace.path(name), &FileStamp::path), 1)
            << name;
}

TEST_F(MaterialX, WarnsOfWhatIsLeftOut) {
    const std::string reads = shader("base_weight float @x");
    const auto displaced = [](const std::string& height) {
        return shader("") +
               mtlx_node("displacement displacementshader", "displacement float " + height) +
               mtlx_node(
                   "surfacematerial material m",
                   "surfaceshader surfaceshader @s; displacementshader displacementshader @x");
    };
    const std::vector<std::pair<std::string, std::string>> cases{
        {mtlx_node("blur float") + reads,
         "m.mtlx:2:1: warning: Scrim does not know the node blur \"x\""},
        {shader("", "disney_principled"), "does not know the surface shader disney_principled"},
        {shader("coat_affect_color float 1", "standard_surface"), "\"s\" is not followed"},
        {shader("base_colour color3 1,1,1"), "did you mean \"base_color\""},
        {shader("base_color color3 1,1,1 |colorspace='log'"), "colour space \"log\" is unknown"},
        {mtlx_node("image float", "file filename gone.png") + reads, "cannot find \"gone.png\""},
        {displaced("1"), "\"displacementshader\" of surfacematerial \"m\" is not followed"}};
    for (const auto& [body, warning] : cases)
        EXPECT_THAT(messages(body), testing::AllOf(HasSubstr(warning), Not(HasSubstr("error"))));
    EXPECT_EQ(messages(displaced("0")), "");
    EXPECT_EQ(messages(shader("coat_affect_color float 0", "standard_surface")), "");
}

TEST_F(MaterialX, RefusesBadFilesWithTheCause) {
    const std::string reads = shader("base_weight float @x");
    std::string chain = mtlx_node("constant float n0"), bumps = mtlx_node("noise2d float n0");
    for (int step = 1; step <= 400; ++step) {
        const std::string own = "n" + std::to_string(step), last = "n" + std::to_string(step - 1);
        chain += mtlx_node("sin float " + own, "in float @" + last);
        if (step > 40) continue;
        bumps += mtlx_node("bump vector3 b" + own, "height float @" + last) +
                 mtlx_node("extract float " + own, "in vector3 @b" + own);
    }
    const std::string recursive =
        "<nodedef name='ND' node='again'><output name='out' type='float'/></nodedef>"
        "<nodegraph name='NG' nodedef='ND'>" +
        mtlx_node("again float") + "<output name='out' type='float' nodename='x'/></nodegraph>";
    const std::vector<std::pair<std::string, std::string>> cases{
        {mtlx_node("sin float", "in float @x") + reads, "m.mtlx:2:1: sin \"x\" depends on itself"},
        {mtlx_node("dot float", "in float @x") + reads, "\"x\" depends on itself"},
        {reads, "names the node \"x\", which is missing"},
        {mtlx_node("position vector3") + reads, "takes 1 number, and is given 3"},
        {mtlx_node("position vector2") + reads, "its type cannot be \"vector2\""},
        {shader("base_weight string much"), "takes numbers, not the type \"string\""},
        {shader("base_color color3 1,2"), "takes 3 numbers, not \"1,2\""},
        {mtlx_node("separate2 multioutput") + reads, "has no output \"\"; choose from outx"},
        {mtlx_node("noise2d float") + shader("geometry_thin_walled boolean @x"), "cannot vary"},
        {chain + shader("base_weight float @n400"), "a chain of more than 300 nodes"},
        {bumps + shader("base_weight float @n40"), "more than 20000 operations"},
        {recursive + mtlx_node("again float") + reads, "again \"x\" holds itself"},
        {"<xi:include href='m.mtlx'/>", "leads in a loop"},
        {"<xi:include href='gone.mtlx'/>", "cannot find \"gone.mtlx\""},
        {reads + reads, "has the same name as line 2"},
        {shader("") + mtlx_node("gltf_pbr surfaceshader t"), "its file has several: s, t"},
        {"", "has no material"}};
    for (const auto& [body, error] : cases) EXPECT_THAT(messages(body), HasSubstr(error));
    EXPECT_THAT(messages(shader(""), text("material", "t")), HasSubstr("choose from s"));
}

TEST_F(MaterialX, RefusesOrBuildsAnyWiringOfItsNodes) {
    const std::vector<std::string> types{"float",   "vector2", "color3",   "color4",
                                         "integer", "string",  "matrix33", "multioutput"};
    const std::vector<std::string> names{"in",  "in1",  "in2",      "fg",      "bg",    "mix",
                                         "mat", "file", "texcoord", "default", "scale", "index"};
    std::mt19937 random(1);
    const auto one_of = [&](const auto& list) { return list[random() % list.size()]; };
    for (int trial = 0; trial < 3000; ++trial) {
        materialx::Network network{.material = {.value = materialx::Link{0}}};
        network.nodes.push_back(
            {.category = "gltf_pbr", .inputs = {{"normal", "", materialx::Link{1}}}});
        for (int index = 1; index <= 3; ++index) {
            materialx::ShaderNode& node = network.nodes.emplace_back();
            node.category = one_of(one_of(materialx::all_node_types())).category;
            node.type = one_of(types);
            if (index < 3)
                node.inputs.push_back({one_of(names), "", materialx::Link{index + 1, "outx"}});
        }
        Diagnostics unheard;
        Parameters in(test_context(), {}, {}, unheard);
        try {
            materialx::openpbr_arguments(in, network);
        } catch (const InputError& error) {
            EXPECT_STRNE(error.what(), "");
        }
    }
}

TEST_F(MaterialX, LookdevShowsEachMaterialOfAFileAndWedgesTheirInputs) {
    const std::string matte = "specular_weight float 0; base_color color3 ";
    material(shader(matte + "1,1,1") +
             mtlx_node("open_pbr_surface surfaceshader t", matte + "0.5,0.5,0.5"));
    const std::string lookdev = "lookdev -q --res 32x24 --spp 64 --furnace -o out.exr m.mtlx";
    ASSERT_EQ(run_scrim(workspace, lookdev + " --wedge base_weight=0.4,0.8").errors, "");
    const Image sheet = read_exr(workspace.path("out.exr"));
    for (const int row : {0, 1}) {
        for (const int column : {0, 1})
            EXPECT_NEAR(sheet.pixel((29 + 69 * row) * sheet.window.width + 19 + 35 * column)[2],
                        0.4 * (column + 1) / (row + 1), 0.03);
    }
    EXPECT_THAT(run_scrim(workspace, lookdev + "#t --wedge base_wieght=1").errors,
                HasSubstr("did you mean \"base_weight\""));
}

}  // namespace
}  // namespace scrim
