// Files as people save them, and as nobody should.
#include <filesystem>
#include <random>
#include <regex>

#include "tests/support/program.h"
#include "tests/support/readers.h"

namespace scrim {
namespace {

using testing::HasSubstr;
using Files = std::map<std::string, std::string>;

std::string replaced(const std::string& text, const std::string& pattern, const std::string& with) {
    return std::regex_replace(text, std::regex(pattern), with);
}

std::string in_latin1(const std::string& text) { return replaced(text, "é", "\xE9"); }

std::string in_utf16(const std::string& text, bool is_big_endian) {
    std::string wide;
    for (const char letter : in_latin1(text))
        wide += is_big_endian ? std::string{0, letter} : std::string{letter, 0};
    return wide;
}

class SavedFiles : public testing::Test {
protected:
    SavedFiles() {
        for (const char* name : {"scene.xml", "pyramid.obj", "pyramid.ply"})
            clean[name] =
                read_file(SCRIM_SOURCE_DIR "/assets/examples/samples/" + std::string(name));
        truth = outcome_of({});
    }

    /// The pixels' bytes, or else the messages.
    std::string outcome_of(Files changed) const {
        const Workspace workspace;
        std::filesystem::create_directory(workspace.path("Мои файлы"));
        changed.insert(clean.begin(), clean.end());
        for (const auto& [name, contents] : changed) workspace.write(name, contents);
        Diagnostics diagnostics;
        const std::optional<Shot> shot = load_shot(workspace.path("scene.xml"), {}, diagnostics);
        if (!diagnostics.entries().empty()) return diagnostics.entries()[0].message();
        const Image image = render_image(*shot);
        return std::to_string(std::hash<std::string_view>()(
            {reinterpret_cast<const char*>(image.values.data()), 4 * image.values.size()}));
    }

    std::string with(const std::string& name, const std::string& pattern,
                     const std::string& replacement) const {
        return outcome_of({{name, replaced(clean.at(name), pattern, replacement)}});
    }

    Files clean;
    std::string truth;
};

TEST_F(SavedFiles, AnyEncodingAndLineEndingGivesTheSamePixels) {
    for (const auto& [name, text] : clean) {
        for (const std::string& saved :
             {"\xEF\xBB\xBF" + text, in_latin1(text), "\xFF\xFE" + in_utf16(text, false),
              "\xFE\xFF" + in_utf16(text, true), in_utf16(text, false),
              replaced(text, "\n", "\r\n"), replaced(text, "\n", "\r"),
              replaced(text, "\n", " \t\n"), text.substr(0, text.size() - 1)})
            EXPECT_EQ(outcome_of({{name, saved}}), truth) << name << ": " << saved.substr(0, 40);
    }
}

TEST_F(SavedFiles, PathsMayHaveBackslashesAndTheWrongCase) {
    const std::string scene = replaced(clean["scene.xml"], "pyramid.obj", "Мои файлы\\MY Mesh.OBJ");
    EXPECT_EQ(outcome_of({{"scene.xml", scene}, {"Мои файлы/my mesh.obj", clean["pyramid.obj"]}}),
              truth);
    EXPECT_THAT(
        outcome_of(
            {{"scene.xml", scene}, {"Мои файлы/my mesh.obj", ""}, {"Мои файлы/My mesh.obj", ""}}),
        HasSubstr("cannot find"));
}

TEST_F(SavedFiles, ObjTakesEverySpelling) {
    const std::string obj = "pyramid.obj";
    EXPECT_EQ(with(obj, "5/5", "-1/-1"), truth);
    EXPECT_EQ(with(obj, "3/3\nf 1/1 3/3 4/4", "3/3 4/4"), truth);
    EXPECT_EQ(with(obj, " 5/5", " \\\r\n 5/5"), truth);
    EXPECT_EQ(with(obj, "\n(v .*)", "\n$1 0.2 0.4 0.6"), truth);
    EXPECT_EQ(outcome_of({{obj, "vn 0 0 0\n" + replaced(clean[obj], "(\\d/\\d)", "$1/1")}}), truth);
}

TEST_F(SavedFiles, PlyTakesEverySpelling) {
    const std::string ply = "pyramid.ply";
    EXPECT_EQ(with(ply, "float u\nproperty float v", "double s\nproperty float64 t"), truth);
    EXPECT_EQ(with(ply, "float ([uv])\n", "float texture_$1\n"), truth);
    EXPECT_EQ(outcome_of({{ply, replaced(replaced(clean[ply], "face 6", "face 5"),
                                         "3 0 1 2\n3 0 2 3", "4 0 1 2 3")}}),
              truth);

    const size_t body = clean[ply].find("end_header\n") + 11;
    for (const bool is_big : {false, true}) {
        std::string file = replaced(replaced(clean[ply].substr(0, body), "ascii",
                                             is_big ? "binary_big_endian" : "binary_little_endian"),
                                    "float|uchar|int", "double");
        std::istringstream numbers(clean[ply].substr(body));
        for (double number = 0; numbers >> number;) {
            auto bytes = std::bit_cast<std::array<char, 8>>(number);
            if (is_big) std::ranges::reverse(bytes);
            file.append(bytes.begin(), bytes.end());
        }
        EXPECT_EQ(outcome_of({{ply, file}}), truth);
    }
}

TEST_F(SavedFiles, ADecimalCommaIsNamed) {
    for (const auto& [name, text] : clean)
        EXPECT_THAT(with(name, "([12])\\.5", "$1,5"), HasSubstr("decimal comma")) << name;
    EXPECT_THAT(with("scene.xml", "1.25, 3, 7", "1,25 3"), HasSubstr("decimal comma"));
    EXPECT_EQ(with("scene.xml", "0, 1, 0", "0,1,0"), truth);
}

std::string mutated(const std::string& sample, int trial, std::mt19937& random) {
    std::string mutant = sample;
    const size_t place = random() % mutant.size();
    if (trial % 4 == 0) mutant.resize(place);
    if (trial % 4 == 1) mutant[place] = char(random());
    if (trial % 4 == 2) mutant.insert(place, sample.substr(random() % sample.size(), 9));
    if (trial % 4 == 3)
        mutant.replace(place, 4, trial % 8 == 3 ? "\xFF\xFF\xFF\x7F" : "999999999999");
    return mutant;
}

TEST(Readers, RefuseOrReadEveryMutation) {
    const Workspace workspace;
    std::mt19937 random(1);
    for (const auto& [name, read] : checked_readers()) {
        const std::string sample = sample_for(name);
        ASSERT_NO_THROW(read(workspace.write("input", sample))) << name;
        int refusals = 0;
        for (int trial = 0; trial < 400; ++trial) {
            try {
                read(workspace.write("input", mutated(sample, trial, random)));
            } catch (const InputError& error) {
                refusals += error.what()[0] != 0 ? 1 : 0;
            }
        }
        EXPECT_GT(refusals, 40) << name;
    }
}

TEST(Limits, AreRefusedByName) {
    const Workspace workspace;
    const std::string view = path_tracer() + camera_at("0,0,5", 10);
    std::string doubling = "<default name='a0' value='xx'/>",
                graph = "<bsdf type='diffuse' id='0'/>";
    for (int step = 1; step < 60; ++step) {
        const std::string last = std::to_string(step - 1), own = std::to_string(step);
        doubling += "<default name='a" + own + "' value='$a" + last + "$a" + last + "'/>";
        graph += "<bsdf type='blendbsdf' id='" + own + "'><ref id='" + last + "'/><ref id='" +
                 last + "'/></bsdf>";
    }
    EXPECT_THAT(workspace.messages(doubling), HasSubstr("more than 65536 bytes"));
    EXPECT_THAT(workspace.messages(view + graph), HasSubstr("more than 10000 nodes"));

    workspace.write("huge.ppm", "P6 20000 20000 255\n");
    EXPECT_THAT(workspace.messages(view + emitter("envmap", text("filename", "huge.ppm"))),
                HasSubstr("claims 20000x20000"));
    workspace.write("huge.vol", sample_for("volume").replace(12, 4, "\0\0\0\1", 4));
    EXPECT_THAT(workspace.messages(plugin("volume", "gridvolume", text("filename", "huge.vol"))),
                HasSubstr("cut off"));

    workspace.write_scene(view + emitter("constant"));
    EXPECT_THAT(run_scrim(workspace, "scene.xml --res 65536x65536").errors, HasSubstr("--crop"));
}

TEST(Limits, ASceneCannotChooseWhereToWrite) {
    const Workspace workspace;
    workspace.write_scene(
        path_tracer() + emitter("constant") +
        plugin("sensor", "perspective", film(4, 4, "box", text("filename", "elsewhere.exr"))));
    EXPECT_EQ(run_scrim(workspace, "scene.xml -o out.exr").status, 0);
    EXPECT_FALSE(std::filesystem::exists(workspace.path("elsewhere.exr")));
}

}  // namespace
}  // namespace scrim
