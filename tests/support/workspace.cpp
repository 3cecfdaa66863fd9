#include "tests/support/workspace.h"

#include <filesystem>

#include "core/io/text.h"
#include "integrator/frame/render.h"
#include "scene/compile/compiler.h"

namespace scrim {
namespace {

using std::string;

string value_tag(const string& tag, const string& name, const string& value) {
    return "<" + tag + " name='" + name + "' value='" + value + "'/>";
}

string all_messages(const Diagnostics& diagnostics) {
    string lines;
    for (const Diagnostic& entry : diagnostics.entries()) lines += entry.message() + "\n";
    return lines;
}

}  // namespace

const Context& test_context() {
    static const Context context;
    return context;
}

std::optional<Shot> load_shot(const string& path, const LoadOptions& options,
                              Diagnostics& diagnostics) try {
    return SceneCompiler(test_context())
        .compile(load_scene(path, options), {.frame = options.frame}, diagnostics);
} catch (const InputError& error) {
    diagnostics.add(error);
    return std::nullopt;
}

Workspace::Workspace() : folder_(std::filesystem::temp_directory_path() / "scrim-test-XXXXXX") {
    if (mkdtemp(folder_.data()) == nullptr) throw std::runtime_error("cannot create " + folder_);
}

Workspace::~Workspace() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
}

string Workspace::write(const string& name, const string& contents) const {
    std::filesystem::create_directories(folder_of(path(name)));
    write_file(path(name), contents);
    return path(name);
}

void Workspace::write_exr(const string& name, int width, int height,
                          const std::vector<float>& grey) const {
    const Window window{0, 0, width, height};
    scrim::write_exr(path(name), {window, window, {"Y"}, grey}, Precision::single);
}

string Workspace::write_scene(const string& body, const string& version) const {
    return write("scene.xml", "<scene version='" + version + "'>" + body + "</scene>");
}

Shot Workspace::load(const string& body, const string& version) const {
    Diagnostics diagnostics;
    std::optional<Shot> shot = load_shot(write_scene(body, version), {}, diagnostics);
    if (!shot || diagnostics.count(Severity::warning) > 0)
        throw std::runtime_error(all_messages(diagnostics));
    return std::move(*shot);
}

PictureEstimate Workspace::estimate(const string& body, const string& version) const {
    return PictureEstimate([&](const string& more) { return load(body + more, version); });
}

string Workspace::messages(const string& body, const LoadOptions& options) const {
    Diagnostics diagnostics;
    load_shot(write_scene(body), options, diagnostics);
    string lines = all_messages(diagnostics);
    for (size_t at = 0; (at = lines.find(folder_ + "/")) != string::npos;)
        lines.erase(at, folder_.size() + 1);
    return lines;
}

MaterialPtr Workspace::material(const string& bsdf, const string& version) const {
    return load(path_tracer() + camera_at("0,0,5", 10) + emitter("constant") +
                    shape("rectangle", bsdf),
                version)
        .scene.materials()[0];
}

Image render_image(const Shot& shot) {
    return render(shot).film.develop(FilmSettings::Channels::rgb, true);
}

string number(const string& name, double value) {
    return value_tag("float", name, format_number(float(value)));
}
string integer(const string& name, int value) {
    return value_tag("integer", name, std::to_string(value));
}
string text(const string& name, const string& value) { return value_tag("string", name, value); }
string rgb(const string& name, const string& value) { return value_tag("rgb", name, value); }
string flag(const string& name, bool value) {
    return value_tag("boolean", name, value ? "true" : "false");
}
string to_world(const string& steps) {
    return "<transform name='to_world'>" + steps + "</transform>";
}

string plugin(const string& tag, const string& type, const string& body) {
    return "<" + tag + " type='" + type + "'>" + body + "</" + tag + ">";
}

string textured(const string& name, double value) {
    return "<texture type='rawconstant' name='" + name + "'>" + number("value", value) +
           "</texture>";
}

string bsdf(const string& type, const string& body) { return plugin("bsdf", type, body); }
string shape(const string& type, const string& body) { return plugin("shape", type, body); }
string emitter(const string& type, const string& body) { return plugin("emitter", type, body); }
string path_tracer(int max_depth, const string& body) {
    return plugin("integrator", "path", integer("max_depth", max_depth) + body);
}

string film(int width, int height, const string& filter, const string& body) {
    return plugin(
        "film", "hdrfilm",
        integer("width", width) + integer("height", height) + plugin("rfilter", filter) + body);
}

string camera_at(const string& eye, double fov, int samples) {
    return plugin(
        "sensor", "perspective",
        number("fov", fov) + to_world("<lookat origin='" + eye + "' target='0,0,0' up='0,1,0'/>") +
            film(8, 8) + plugin("sampler", "independent", integer("sample_count", samples)));
}

}  // namespace scrim
