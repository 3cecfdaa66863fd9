#include <malloc.h>

#include "core/io/text.h"
#include "scene/compile/compiler.h"
#include "scene/description/assignment.h"
#include "tests/support/program.h"
#include "tests/support/random_scenes.h"
#include "tests/support/scene_in_memory.h"

namespace scrim {
namespace {

/// Every value that is edited is a `$name` too, so a fresh load needs no edit of its own.
constexpr const char* editable_scene = R"(
<integrator type="volpath"><integer name="max_depth" value="5"/></integrator>
<sensor type="perspective" id="camera">
    <float name="fov" value="$fov"/><float name="shutter_close" value="$shutter"/>
    <transform name="to_world"><matrix value="$camera"/></transform>
</sensor>
<emitter type="envmap" id="sky">
    <string name="filename" value="sky.exr"/><float name="scale" value="$sky"/>
    <string name="light_group" value="$group"/>
</emitter>
<emitter type="point" id="bulb">
    <point name="position" value="$bulb"/><rgb name="intensity" value="$tint"/>
</emitter>
<texture type="checkerboard" id="tiles"><rgb name="color0" value="$tile"/></texture>
<bsdf type="kulla_conty" id="paint">
    <ref name="albedo" id="tiles"/><float name="roughness" value="$rough"/>
</bsdf>
<bsdf type="al_surface" id="ember"><float name="emission_strength" value="$ember"/></bsdf>
<bsdf type="mask" id="gauze"><float name="opacity" value="$gauze"/><ref id="paint"/></bsdf>
<shape type="ply" id="sheet">
    <string name="filename" value="sheet.ply"/><ref id="$sheet_bsdf"/>
    <transform name="to_world"><matrix value="$sheet"/></transform>
</shape>
<shape type="rectangle" id="panel">
    <transform name="to_world"><matrix value="$panel"/></transform><ref id="$panel_bsdf"/>
    <emitter type="area"><rgb name="radiance" value="$radiance"/></emitter>
</shape>
<shape type="sphere">
    <float name="radius" value="0.2"/><ref id="ember"/>
    <animation name="to_world">
        <transform time="0"><translate z="0.4"/></transform>
        <transform time="1"><translate x="0.5" z="0.4"/></transform>
    </animation>
</shape>
<shape type="shapegroup" id="group">
    <shape type="sphere" id="bead"><float name="radius" value="$bead"/><ref id="gauze"/></shape>
</shape>
<shape type="instance" id="copy">
    <ref id="group"/><transform name="to_world"><matrix value="$copy"/></transform>
</shape>)";

struct Knob {
    std::string variable, parameter;
    std::vector<std::string> values;
};

std::vector<Knob> knobs() {
    const auto placed = [](const std::string& size, const std::string& x, const std::string& z) {
        return join({size, "0,0", x, "0", size, "0,0,0,0", size, z, "0,0,0,1"}, ",");
    };
    const std::vector<std::string> materials{"paint", "ember", "gauze"};
    const std::vector<std::string> colors{"0.9,0.5,0.1", "0.2,0.3,0.8", "0,0,0"};
    return {
        {"fov", "camera.fov", {"50", "35"}},
        {"shutter", "camera.shutter_close", {"0", "0.5", "1"}},
        {"camera",
         "camera.to_world",
         {"-1,0,0,0,0,1,0,0,0,0,-1,3,0,0,0,1", "-1,0,0,0.3,0,1,0,0,0,0,-1,2.5,0,0,0,1"}},
        {"sky", "sky.scale", {"1", "0.25", "0"}},
        {"group", "sky.light_group", {"sky", "fill"}},
        {"bulb", "bulb.position", {"1,1,1", "-1,0,2"}},
        {"tint", "bulb.intensity", colors},
        {"tile", "tiles.color0", colors},
        {"rough", "paint.roughness", {"0.3", "0", "0.7"}},
        {"ember", "ember.emission_strength", {"0", "2"}},
        {"gauze", "gauze.opacity", {"1", "0.4"}},
        {"sheet_bsdf", "sheet.bsdf", materials},
        {"sheet", "sheet.to_world", {placed("1", "0", "0"), placed("1.5", "0.2", "-0.3")}},
        {"panel_bsdf", "panel.bsdf", materials},
        {"panel", "panel.to_world", {placed("0.2", "-0.6", "0.5"), placed("0.3", "0.5", "0.8")}},
        {"radiance", "panel.emitter.radiance", colors},
        {"bead", "bead.radius", {"0.2", "0.3"}},
        {"copy", "copy.to_world", {placed("1", "-0.4", "0.3"), placed("0.7", "0.6", "0.6")}},
    };
}

class Edits : public testing::Test {
protected:
    Edits() {
        workspace.write("sheet.ply", WavySheet(24).as_ply());
        workspace.write_exr("sky.exr", 4, 2, {1, 2, 4, 8, 0.5F, 0.2F, 0.1F, 1});
        for (const Knob& knob : knobs())
            options.definitions.emplace_back(knob.variable, knob.values[0]);
    }

    Workspace workspace;
    std::string path = workspace.write_scene(editable_scene);
    LoadOptions options;
};

TEST_F(Edits, RandomSequencesGiveTheBitsOfFreshLoads) {
    RenderSettings settings = small_render();
    settings.aovs = {"all"};
    Session session(test_context(), load_scene(path, options), settings);
    std::mt19937 random(1);
    const std::vector<Knob> all = knobs();
    Image before = rendered(session);
    int changes = 0;
    for (int step = 0; step < 80; ++step) {
        std::string edits;
        for (size_t count = 1 + random() % 3; count > 0; --count) {
            const Knob& knob = all[random() % all.size()];
            const std::string& value = knob.values[random() % knob.values.size()];
            apply_assignment(session.scene(), knob.parameter + "=" + value, {});
            options.definitions.emplace_back(knob.variable, value);
            edits += " " + knob.parameter + "=" + value;
        }
        const Image edited = rendered(session);
        ASSERT_TRUE(have_same_bits(edited, render_afresh(load_scene(path, options), settings)))
            << step << edits;
        changes += have_same_bits(std::exchange(before, edited), edited) ? 0 : 1;
    }
    EXPECT_GT(changes, 40);
}

TEST_F(Edits, ARenderThatTrainsForgetsWhatItLearntBefore) {
    const RenderSettings trains{.spp = 32, .resolution = {{128, 128}}, .max_depth = 3};
    options.definitions.emplace_back("sky", "0");  // Under it, training would not pay.
    Session session(test_context(), load_scene(path, options), trains);
    session.render();
    apply_assignment(session.scene(), "bulb.position=-1,0,2", {});
    options.definitions.emplace_back("bulb", "-1,0,2");
    EXPECT_TRUE(
        have_same_bits(rendered(session), render_afresh(load_scene(path, options), trains)));
}

TEST_F(Edits, AddingAndRemovingNodesLeavesNoTrace) {
    RenderSettings settings = small_render();
    settings.aovs = {"all"};
    Session session(test_context(), load_scene(path, options), settings);
    const Image original = rendered(session);
    SceneDescription& scene = session.scene();
    const NodeId ball = scene.add("shape", "sphere");
    scene.set(ball, "radius", 0.3);
    scene.add_to(ball, "emitter", "emitter", "area", "glow");
    const Image with_ball = rendered(session);
    EXPECT_FALSE(have_same_bits(with_ball, original));
    EXPECT_TRUE(have_same_bits(with_ball, render_afresh(scene, settings)));
    scene.remove(ball);
    EXPECT_FALSE(scene.find("glow"));
    EXPECT_TRUE(have_same_bits(rendered(session), original));
}

TEST_F(Edits, RebuildOnlyWhatDependsOnThem) {
    SceneDescription scene = load_scene(path, options);
    SceneCompiler compiler(test_context());
    Diagnostics diagnostics;
    Shot last = compiler.compile(scene, {}, diagnostics).value();
    const auto rebuilt_by = [&](const std::string& edit) {
        apply_assignment(scene, edit, {});
        Shot next = compiler.compile(scene, {}, diagnostics).value();
        const auto sky = [](const Shot& shot) {
            return &shot.scene.lights().environment()->lat_long_map()->texels();
        };
        std::string parts =
            std::string(&next.scene.accelerator() != &last.scene.accelerator() ? "BVH " : "") +
            (next.scene.materials() != last.scene.materials() ? "materials " : "") +
            (sky(next) != sky(last) ? "image " : "");
        last = std::move(next);
        return parts;
    };
    EXPECT_EQ(rebuilt_by("camera.fov=20"), "");
    EXPECT_EQ(rebuilt_by("sky.scale=3"), "");
    EXPECT_EQ(rebuilt_by("panel.emitter.radiance=5"), "");
    EXPECT_EQ(rebuilt_by("tiles.color0=0.1"), "materials ");
    EXPECT_EQ(rebuilt_by("ember.emission_strength=1"), "materials ");
    EXPECT_EQ(rebuilt_by("sheet.bsdf=ember"), "materials ");
    EXPECT_EQ(rebuilt_by("bead.radius=0.1"), "BVH ");
    EXPECT_EQ(rebuilt_by("sky.gamma=2"), "image ");
}

TEST_F(Edits, ACommitReadsTheFilesThatChanged) {
    Session session(test_context(), load_scene(path, options), small_render());
    Image before = rendered(session);
    for (const bool is_mesh : {true, false}) {
        is_mesh ? void(workspace.write("sheet.ply", WavySheet(5).as_ply()))
                : workspace.write_exr("sky.exr", 2, 1, {3, 1});
        session.commit();
        const Image after = rendered(session);
        EXPECT_FALSE(have_same_bits(std::exchange(before, after), after));
        EXPECT_TRUE(have_same_bits(after, render_afresh(load_scene(path, options))));
    }
}

TEST_F(Edits, TheSetFlagIsTheSameAsChangingTheFile) {
    std::string defines;
    for (const auto& [name, value] : options.definitions) defines += " -D " + name + "=" + value;
    const auto run = [&](const std::string& flags) {
        return run_scrim(workspace, "render scene.xml -q --res 24x16" + defines + " " + flags);
    };
    ASSERT_EQ(run("-o set.exr --set paint.roughness=0.6 --set sheet.bsdf=gauze --set sensor.fov=30 "
                  "--checkpoint 99")
                  .status,
              0);
    ASSERT_EQ(run("-o file.exr -D rough=0.6 -D sheet_bsdf=gauze -D fov=30").status, 0);
    EXPECT_TRUE(read_file(workspace.path("set.exr")) == read_file(workspace.path("file.exr")));

    for (
        const auto& [flags, message] : std::map<std::string, std::string>{
            {"--set pain.roughness=1",
             R"(--set: nothing has the id "pain"; did you mean "paint"?)"},
            {"--set paint.roughnes=1",
             R"(--set: kulla_conty "paint" has no parameter "roughnes"; did you mean "roughness"?)"},
            {"--set paint.roughness=2",
             R"(--set: "roughness" of kulla_conty "paint" must be from 0 to 1, not 2)"},
            {"--set sheet.bsdf=pant", R"(--set: nothing has the id "pant"; did you mean "paint"?)"},
            {"--set sheet.bsdf=sky", "has no use for this <emitter>"},
            {"--set shape.radius=1", R"("shape" could be any of 5 nodes)"},
            {"--set sheet.to_world=1,2", "a transform is 12 numbers"},
            {"--set roughness=1", "expected ID.PARAM=VALUE"},
            {"-o set.exr --resume --set paint.roughness=0.5",
             "its scene was edited in another way"}}) {
        const Outcome outcome = run(flags);
        EXPECT_EQ(outcome.status, 2) << flags;
        EXPECT_THAT(outcome.errors, testing::HasSubstr(message));
    }
}

TEST_F(Edits, ACommitFindsFilesThatHaveAppeared) {
    SceneDescription scene = empty_stage();
    scene.set_search_folders({workspace.path("first"), workspace.path("")});
    const NodeId sheet = scene.add("shape", "ply");
    scene.set(sheet, "filename", "sheet.ply");
    const NodeId paint = scene.add_to(sheet, "bsdf", "bsdf", "diffuse");
    scene.set(scene.add_to(paint, "reflectance", "texture", "bitmap"), "filename",
              "tile.<UDIM>.exr");
    workspace.write_exr("tile.1002.exr", 1, 1, {0.5F});
    Session session(test_context(), scene, small_render());
    Image before = rendered(session);
    for (const bool is_tile : {true, false}) {
        is_tile ? workspace.write_exr("tile.1001.exr", 1, 1, {0.9F})
                : void(workspace.write("first/sheet.ply", WavySheet(3).as_ply()));
        session.commit();
        const Image after = rendered(session);
        EXPECT_FALSE(have_same_bits(std::exchange(before, after), after));
        EXPECT_TRUE(have_same_bits(after, render_afresh(scene)));
    }
}

TEST_F(Edits, ACheckpointOfASceneThatWasSavedAgainDoesNotResumeIntoIt) {
    const SceneDescription old = load_scene(path, options);
    workspace.write_scene(editable_scene + emitter("point"));
    Session stale(test_context(), old, small_render());
    stale.render();
    stale.save_checkpoint(workspace.path("stale"));
    EXPECT_THROW(Session(test_context(), load_scene(path, options), small_render())
                     .resume(workspace.path("stale")),
                 InputError);
}

TEST(Description, ReplacingANestedNodeRemovesIt) {
    SceneDescription scene;
    const NodeId ball = scene.add("shape", "sphere"), gold = scene.add("bsdf", "conductor");
    for (int repeat = 0; repeat < 3; ++repeat)
        scene.add_to(scene.add_to(ball, "surface", "bsdf", "diffuse", "paint"), "reflectance",
                     "texture", "bitmap");
    EXPECT_EQ(scene.nodes().size(), 5);
    scene.set(ball, "bsdf", gold);
    EXPECT_FALSE(scene.find("paint"));
    scene.unset(ball, "bsdf");
    EXPECT_EQ(scene.nodes(), (std::vector{SceneDescription::root, ball, gold}));
    scene.add("shape", "cube");
    EXPECT_THROW(scene.add_to(SceneDescription::root, "shape", "shape", "disk"), InputError);
}

TEST(Description, AnEditOfAnOldFileKeepsItsRules) {
    const Workspace workspace;
    const std::string body =
        camera_at("0,0,5", 20) +
        "<bsdf type='diffuse' id='paint'/><medium type='homogeneous' id='fog'/>";
    Session session(test_context(), load_scene(workspace.write_scene(body, "0.6.0")));
    apply_assignment(session.scene(), "paint.reflectance=1.5", {});
    apply_assignment(session.scene(), "fog.sigma_t=2", {});
    EXPECT_THAT(session.commit().front().text, testing::HasSubstr("scaled down"));
}

/// Its message, if it is refused.
std::variant<Image, std::string> outcome_of(Session& session) try {
    return rendered(session);
} catch (const InputError& error) {
    return error.what();
}

/// Any number of any plug-in, in scenes that nobody designed.
TEST(RandomEdits, OfInventedScenesGiveTheBitsOrTheErrorsOfANewSession) {
    const Workspace workspace;
    SceneInventor inventor(workspace, 2);
    std::mt19937 random(2);
    const RenderSettings settings{.spp = 1, .max_depth = 4, .aovs = {"Z", "cryptomatte"}};
    const std::set<const Plugin*> no_favourites(all_plugins().begin(), all_plugins().end());
    int pictures = 0;
    while (pictures < 60) {
        Session session(test_context(),
                        load_scene(workspace.write_scene(inventor.invent(no_favourites).xml)),
                        settings);
        if (outcome_of(session).index() != 0) continue;
        for (int step = 0; step < 6; ++step) {
            const std::vector<NodeId> nodes = session.scene().nodes();
            const NodeId id = nodes[1 + random() % (nodes.size() - 1)];
            const Node& node = session.scene().node(id);
            std::vector<ParameterDoc> numbers = parameters_of(*find_plugin(node.kind, node.type));
            std::erase_if(numbers, [](const ParameterDoc& doc) {
                return !doc.kind.starts_with("number") && !doc.kind.starts_with("colour");
            });
            if (numbers.empty()) continue;
            session.scene().set(id, numbers[random() % numbers.size()].name,
                                0.1 * double(1 + random() % 10));

            Session fresh(test_context(), session.scene(), settings);
            const auto edited = outcome_of(session), wanted = outcome_of(fresh);
            ASSERT_EQ(edited.index(), wanted.index());
            if (edited.index() == 0) {
                ASSERT_TRUE(have_same_bits(std::get<0>(edited), std::get<0>(wanted))) << pictures;
                ASSERT_EQ(session.diagnostics().size(), fresh.diagnostics().size());
                ++pictures;
            } else {
                ASSERT_EQ(std::get<1>(edited), std::get<1>(wanted));
            }
        }
    }
}

TEST(ManyEdits, OfARoughnessDoNotGrowMemory) {
    SceneDescription scene = empty_stage();
    const NodeId paint = scene.add_to(WavySheet(16).add_to(scene), "bsdf", "bsdf", "kulla_conty");
    Session session(Context(), scene, {.spp = 1, .resolution = {{4, 4}}});
    const auto bytes_after = [&](int first, int count) {
        for (int edit = first; edit < first + count; ++edit) {
            session.scene().set(paint, "roughness", 0.1 + 0.0005 * edit);
            session.render();
        }
        const struct mallinfo2 heap = mallinfo2();
        return int64_t(heap.uordblks + heap.hblkhd);
    };
    // By then the cache of tables is full. Each of its tables is 16 kB.
    const int64_t settled = bytes_after(0, 100);
    if (settled == 0) GTEST_SKIP() << "this allocator does not say what is in use";
    EXPECT_LT(bytes_after(100, 1000) - settled, 200'000);
}

}  // namespace
}  // namespace scrim
