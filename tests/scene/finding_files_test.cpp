// Which file a name means, and how much a scene may name.
#include "core/io/file_finder.h"
#include "core/plugin/shared_files.h"
#include "scene/compile/compiler.h"
#include "tests/support/workspace.h"

namespace scrim {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

std::string repeated(const std::string& piece, int count) {
    std::string whole;
    while (count-- > 0) whole += piece;
    return whole;
}

class FindingFiles : public testing::Test {
protected:
    static std::string include(const std::string& name) {
        return "<include filename='" + name + "'/>";
    }
    static std::string obj_named(const std::string& name) {
        return shape("obj", text("filename", name));
    }

    /// Each mesh is known by its count of faces.
    void write_mesh(const std::string& name, int faces) const {
        workspace.write(name, "v 0 0 0\nv 1 0 0\nv 0 1 0\n" + repeated("f 1 2 3\n", faces));
    }
    void write_xml(const std::string& name, const std::string& body) const {
        workspace.write(name, "<scene version='3.0.0'>" + body + "</scene>");
    }
    void write_assets(const std::string& body) const {
        for (const std::string folder : {"chair", "table"}) write_xml(folder + "/asset.xml", body);
    }

    std::vector<int> meshes_in(const std::string& body, const LoadOptions& options = {}) {
        Diagnostics diagnostics;
        const std::optional<Shot> shot =
            compiler.compile(load_scene(workspace.write_scene(stage + body), options),
                             {.frame = options.frame}, diagnostics);
        for (const Diagnostic& entry : diagnostics.entries()) ADD_FAILURE() << entry.message();
        std::vector<int> counts;
        if (!shot) return counts;
        for (const auto& size : shot->scene.geometry().sizes) counts.push_back(size.faces);
        return counts;
    }

    const Workspace workspace;
    SceneCompiler compiler{test_context()};
    const std::string stage = path_tracer() + camera_at("0,0,5", 10) + emitter("constant");
    const std::string both = include("chair/asset.xml") + include("table/asset.xml");
};

TEST_F(FindingFiles, ANameIsFirstLookedForBesideItsFile) {
    write_assets(obj_named("mesh.obj"));
    write_mesh("chair/mesh.obj", 1);
    write_mesh("table/MESH.obj", 2);
    write_mesh("mesh.obj", 3);
    write_mesh("more/mesh.obj", 4);
    for (const std::string before : {"", "<path value='more'/>", "<path value='chair'/>"})
        EXPECT_THAT(meshes_in(before + both + obj_named("mesh.obj"),
                              {.search_folders = {workspace.path("more")}}),
                    ElementsAre(1, 2, 3));
}

TEST_F(FindingFiles, AnAssetKeepsItsOwnIncludesPathsAndDefaults) {
    write_mesh("chair/meshes/mesh.obj", 1);
    write_mesh("table/meshes/mesh.obj", 2);
    for (const std::string folder : {"chair", "table"})
        write_xml(folder + "/parts/leg.xml", obj_named("meshes/mesh.obj"));
    for (const std::string& asset :
         {include("parts/leg.xml"), "<path value='meshes'/>" + obj_named("mesh.obj"),
          "<default name='file' value='meshes/mesh.obj'/>" + obj_named("$file")}) {
        write_assets(asset);
        EXPECT_THAT(meshes_in(both), ElementsAre(1, 2)) << asset;
    }
}

TEST_F(FindingFiles, ANameThatIsPassedOnBelongsToTheFileThatGaveIt) {
    write_mesh("chair/mesh.obj", 1);
    write_mesh("table/mesh.obj", 2);
    write_mesh("mesh.obj", 3);
    write_assets(obj_named("$file") + obj_named("$stem.obj"));
    EXPECT_THAT(meshes_in("<default name='file' value='mesh.obj'/>" + both, {{{"stem", "mesh"}}}),
                ElementsAre(3, 1, 3, 2));
}

TEST_F(FindingFiles, FramesAndTilesAreTheAssetsOwn) {
    write_assets(obj_named("mesh.##.obj"));
    write_mesh("chair/mesh.07.obj", 1);
    write_mesh("table/mesh.07.obj", 2);
    EXPECT_THAT(meshes_in(both, {.frame = 7}), ElementsAre(1, 2));

    for (const char* name : {"chair/1001", "chair/1002", "table/1001"}) workspace.write(name, "");
    const SearchFolders folders({workspace.path("chair"), workspace.path("table")});
    const std::vector<std::string> tiles{"1001", "1002"};
    EXPECT_THAT(FileFinder(folders).find_set(tiles, {workspace.path("table")}),
                ElementsAre(testing::Pair(0, workspace.path("table/1001"))));
}

TEST_F(FindingFiles, ANameMayStillLieBesideAnyIncludedFile) {
    std::string includes;
    for (int index = 0; index < 40; ++index) {
        write_xml(std::to_string(index) + "/asset.xml", "");
        includes += include(std::to_string(index) + "/asset.xml");
    }
    write_mesh("30/mesh.obj", 1);
    const SceneDescription scene =
        load_scene(workspace.write_scene(stage + obj_named("mesh.obj") + includes));
    const auto faces = [&] {
        Diagnostics diagnostics;
        return compiler.compile(scene, {}, diagnostics).value().scene.geometry().triangle_count;
    };
    EXPECT_EQ(faces(), 1);
    write_mesh("20/mesh.obj", 2);
    EXPECT_EQ(faces(), 2);  // As a fresh load would.
}

TEST_F(FindingFiles, AnAssetThatGetsAnothersFileIsTold) {
    write_assets(obj_named("meshes/mesh.obj"));
    write_mesh("chair/meshes/mesh.obj", 1);
    EXPECT_THAT(workspace.messages(stage + both),
                testing::MatchesRegex(
                    "table/asset.xml:1:[0-9]+: warning: .*\"chair/meshes/mesh.obj\" is used\n"));
    EXPECT_EQ(workspace.messages(stage + "<path value='chair'/>" + both), "");
}

TEST_F(FindingFiles, FoldersThatLackANameAreNotTried) {
    Folders many;
    for (int index = 0; index < 200; ++index)
        many.push_back(
            folder_of(workspace.write(std::to_string(index) + "/m" + std::to_string(index), "")));
    const SearchFolders folders(many);
    FileFinder finder(folders);
    EXPECT_EQ(finder.find("m199", {}), workspace.path("199/m199"));
    EXPECT_EQ(finder.find("gone", {}), std::nullopt);
    EXPECT_THAT(finder.misses(), testing::IsEmpty());
}

TEST_F(FindingFiles, IncludesThatMultiplyAreRefusedBeforeTheyAreMade) {
    write_xml("leaf.xml", repeated(shape("sphere"), 20'000));
    write_xml("mid.xml", repeated(include("leaf.xml"), 200));
    EXPECT_THAT(workspace.messages(repeated(include("mid.xml"), 200)),
                HasSubstr("more than 10000000 elements"));
    write_xml("leaf.xml", text("a", std::string(100'000, 'a')));
    EXPECT_THAT(workspace.messages(repeated(include("mid.xml"), 200)),
                HasSubstr("bytes of attributes"));
}

TEST_F(FindingFiles, AFileThatManyNameIsReadTwiceAtMost) {
    SharedFiles files;
    int reads = 0;
    for (int use = 0; use < 9; ++use) files.copy<int>("mesh", [&] { return ++reads; });
    EXPECT_EQ(reads, 2);

    write_mesh("mesh.obj", 2);
    const auto moved = [](const std::string& x) {
        return shape("obj", text("filename", "mesh.obj") + to_world("<translate x='" + x + "'/>"));
    };
    const Shot shot = workspace.load(stage + moved("1") + moved("2") + moved("4"));
    EXPECT_EQ(shot.scene.geometry().meshes[2]->vertices[0].position.x, 4);
}

}  // namespace
}  // namespace scrim
