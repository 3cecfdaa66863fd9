// Input that is unusual and means something plain, and what is said of input that does not.
#include "apps/cli/manual/manual.h"
#include "bsdf/materials/roughness.h"
#include "scene/compile/plugins.h"
#include "scene/formats/volume_file.h"
#include "tests/support/workspace.h"

namespace scrim {
namespace {

using testing::HasSubstr;

const std::string furnace_view = path_tracer() + camera_at("0,0,5", 30, 4) + emitter("constant");

std::vector<float> pixels_with(const std::string& body, const Workspace& workspace = {}) {
    Diagnostics diagnostics;
    return render_image(
               load_shot(workspace.write_scene(furnace_view + body), {}, diagnostics).value())
        .values;
}

TEST(Merge, DrawsItsShapesUnderTheirOwnNames) {
    const std::string ball = "<shape type='sphere' id='ball'/>";
    const std::string copy =
        shape("instance", "<ref id='group'/>" + to_world("<translate x='1.5'/>"));
    const auto group = [](const std::string& body) {
        return "<shape type='shapegroup' id='group'>" + body + "</shape>";
    };
    const std::vector<float> truth = pixels_with(ball + group(shape("cube")) + copy);
    EXPECT_EQ(pixels_with(shape("merge", ball + shape("merge", copy)) +
                          group(shape("merge", shape("cube")))),
              truth);

    const Shot shot = Workspace().load(furnace_view + shape("merge", "<ref id='ball'/>") + ball);
    EXPECT_THAT(shot.scene.names().shapes, testing::ElementsAre("ball"));
}

TEST(Roughness, OldDistributionsMeanBeckmann) {
    const auto metal = [](const std::string& body) {
        return shape("sphere", bsdf("roughconductor", body));
    };
    for (const std::string name : {"phong", "as"}) {
        EXPECT_EQ(pixels_with(metal(text("distribution", name))), pixels_with(metal("")));
        EXPECT_THAT(Workspace().messages(furnace_view + metal(text("distribution", name))),
                    HasSubstr(R"(warning: "distribution")"));
    }
    EXPECT_EQ(pixels_with(metal(number("alpha", 0.3) + number("alpha_v", 0.05))),
              pixels_with(metal(number("alpha_u", 0.3) + number("alpha_v", 0.05))));
}

TEST(Roughness, CoatsThatAreAlikeShareTheirTables) {
    const auto tables = [](double alpha, float eta) {
        Diagnostics diagnostics;
        Parameters in(test_context(), {}, {Argument{{"alpha", alpha}}}, diagnostics);
        return Roughness(in, Roughness::Grain::isotropic).coat_tables(test_context(), eta);
    };
    EXPECT_EQ(tables(0.2, 1.5F), tables(0.2, 1.5F));
    EXPECT_NE(tables(0.2, 1.5F), tables(0.3, 1.5F));
    EXPECT_NE(tables(0.2, 1.5F), tables(0.2, 1.4F));
}

TEST(Values, MayBeAsExportersRoundThem) {
    const auto ball = [](const std::string& color, const std::string& steps) {
        return shape("sphere", to_world(steps) + bsdf("diffuse", rgb("reflectance", color)));
    };
    EXPECT_EQ(pixels_with(ball("1.0000002, -0.0001, 0.5", "<rotate angle='0'/>")),
              pixels_with(ball("1, 0, 0.5", "")));
}

/// A row of voxels, from their bytes.
std::string voxel_row(int32_t encoding, int32_t count, const std::string& values) {
    const std::array<int32_t, 11> header{encoding, count, 1, 1, 1};
    return "VOL\3" + std::string(reinterpret_cast<const char*>(header.data()), sizeof header) +
           values;
}

TEST(Voxels, MayBeHalves) {
    EXPECT_THAT(
        read_volume_file(Workspace().write("a.vol", voxel_row(2, 3, {0, 0x3c, 0, '\xc1', 1, 0})))
            .values,
        testing::ElementsAre(1, -2.5F, 0x1p-24F));
}

TEST(Voxels, AreHeldToTheirRange) {
    const Workspace workspace;
    const auto smoke = [&](float first, const std::string& placement =
                                            "<translate value='-0.5'/><scale value='2'/>") {
        const std::array values{first, 1.F, 1.F, 1.F};
        workspace.write(
            "a.vol",
            voxel_row(1, 4, {reinterpret_cast<const char*>(values.data()), sizeof values}));
        return plugin("integrator", "volpath") + camera_at("0,0,5", 0.1, 256) +
               emitter("constant") +
               shape("cube", bsdf("null") + "<medium type='heterogeneous' name='interior'>" +
                                 number("albedo", 0) + "<volume type='gridvolume' name='sigma_t'>" +
                                 text("filename", "a.vol") + to_world(placement) +
                                 "</volume></medium>");
    };
    EXPECT_TRUE(workspace.estimate(smoke(-1e-4F)).agrees_with(std::exp(-2)));
    EXPECT_THAT(workspace.messages(smoke(-0.5F)),
                HasSubstr(R"(warning: "sigma_t" of heterogeneous has values from -0.5)"));
    EXPECT_TRUE(workspace.estimate(smoke(1, "<scale value='0'/>")).agrees_with(1));
}

TEST(Spectra, AreReadAsSpreadsheetsSaveThem) {
    const Workspace workspace;
    const auto ball = [&](const std::string& file) {
        workspace.write("a.spd", file);
        return shape("sphere", bsdf("diffuse", "<spectrum name='reflectance' filename='a.spd'/>"));
    };
    const std::vector<float> truth = pixels_with(ball("400 0.25\n700 0.75\n"), workspace);
    for (const std::string file :
         {"Sample 7\nnm,value\n400,0.25,checked\n700,0.75", "sep=;\n400;0,25\n700;0,75\n;\n",
          "\"700\",\"0.75\"\n\"400\",\"0.25\"", "400\u00a00.25 700 0.75"})
        EXPECT_EQ(pixels_with(ball(file), workspace), truth) << file;
    EXPECT_THAT(workspace.messages(ball("400 0,25\n700 0,75")), HasSubstr("decimal comma"));
    EXPECT_THAT(workspace.messages(ball("400,\n500,\n600,\n700,")), HasSubstr("a.spd:1:1: "));
    EXPECT_THAT(workspace.messages(ball("value,nm\n0.25,400\n0.75,700")),
                HasSubstr("must come first"));
}

TEST(Text, LosesWhatAWebPageOrATerminalAdds) {
    const Workspace workspace;
    workspace.write("clean.obj", "v -1 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    workspace.write(
        "pasted.obj",
        "v\u00a0\u22121 0 0\n\ufeffv 1 0 0\n\x1b[31mv 0 1 0\x1b[0m\n\u200bf 1 2 3\n\x1a");
    const std::string pasted = shape("obj", text("filename", "pasted.obj"));
    EXPECT_EQ(workspace.messages(furnace_view + pasted), "");
    EXPECT_EQ(pixels_with(pasted, workspace),
              pixels_with(shape("obj", text("filename", "clean.obj")), workspace));
}

TEST(BadValues, AreNamedByTheirParameter) {
    for (const auto& [xml, name] : std::vector<std::pair<std::string, std::string>>{
             {shape("sphere", "<float name='radius' value='big'/>"), "radius"},
             {shape("sphere", "<boolean name='flip_normals' value='yes'/>"), "flip_normals"},
             {shape("sphere", "<point name='center' value='1 2'/>"), "center"},
             {shape("cube", to_world("<rotate angle='9'/>")), "to_world"},
             {shape("cube", to_world("<translate x='1e30'/>")), "to_world"},
             {shape("ply", text("filename", "gone.ply")), "filename"},
             {bsdf("diffuse", rgb("reflectance", "$tint")), "reflectance"},
             {bsdf("diffuse", "<ref name='reflectance' id='gone'/>"), "reflectance"},
             {plugin("film", "hdrfilm", "<integer name='width' value='1.5'/>"), "width"},
             {plugin("film", "hdrfilm", integer("crop_height", 9999)), "crop_height"}})
        EXPECT_THAT(Workspace().messages(furnace_view + xml), HasSubstr('"' + name + '"'));
}

TEST(IgnoredParameters, WarnIfTheyWouldChangeThePicture) {
    const auto messages = [](const std::string& body) {
        return Workspace().messages(furnace_view + shape("sphere", bsdf("al_surface", body)));
    };
    for (const std::string& body :
         {text("crypto_object_override", "wheel"), text("crypto_asset_override", "car")})
        EXPECT_THAT(messages(body), testing::ContainsRegex("warning: .* is not followed"));
    EXPECT_EQ(messages(text("crypto_asset_override", "")), "");
}

TEST(IgnoredParameters, AreEachListedAndReported) {
    const std::string reference = parameter_reference();
    const std::string list = reference.substr(reference.find("## Ignored parameters"));
    int count = 0;
    for (const Plugin* owner : all_plugins()) {
        for (const ParameterDoc& doc : parameters_of(*owner)) {
            if (doc.kind != "ignored") continue;
            ++count;
            EXPECT_THAT(list, testing::ContainsRegex(" " + std::string(owner->type) +
                                                     "[ ,][^\n]*`" + doc.name + "`"));
            Diagnostics diagnostics;
            Parameters in(test_context(), {}, {Argument{{doc.name, 3.0}}}, diagnostics);
            try {
                owner->build(in);
            } catch (const InputError&) {
                // It lacks what it needs, and says so after it has read everything.
            }
            const auto said =
                std::ranges::find(diagnostics.entries(), doc.name, &Diagnostic::parameter);
            ASSERT_NE(said, diagnostics.entries().end()) << doc.name;
            EXPECT_EQ(said->severity, doc.fallback.empty() ? Severity::note : Severity::warning)
                << doc.name;
        }
    }
    EXPECT_GT(count, 50);
}

}  // namespace
}  // namespace scrim
