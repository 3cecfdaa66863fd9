#include "scene/formats/usd/reader.h"

#include <filesystem>
#include <nlohmann/json.hpp>
#include <numeric>

#include "core/io/child_process.h"
#include "core/io/file_finder.h"
#include "core/io/installed.h"
#include "core/io/resources.h"
#include "core/io/text.h"
#include "scene/formats/usd/imported_stage.h"
#include "scene/formats/usd/python.h"

namespace scrim::usd {
namespace {

using Json = nlohmann::json;

/// It puts the importer's folder in place of the working one, whose files must not be imported.
constexpr const char* bootstrap =
    "import sys; sys.path[:] = [sys.argv.pop(1), *filter(None, sys.path)];"
    "from usd_importer.main import main; main()";

/// The importer's process, and its output.
class Importer {
public:
    Importer(const Options& options, const std::string& scratch) try
        : path_(options.path),
          process_({python_.program, "-c", bootstrap, installed_file("share/scrim"),
                    request_of(options), options.path, scratch}) {
    } catch (const std::system_error& error) {
        throw missing(options.path, error.what());
    }

    Json take_header() {
        // What Python prints as it starts comes before the mark.
        constexpr std::string_view mark = "\nScrim USD 1\n";
        for (std::string seen; !seen.ends_with(mark);) seen += take<char>(1)[0];
        return Json::parse(take<char>(take<uint64_t>(1)[0]));
    }

    Array take_array(const Json& layout) {
        const auto shape = layout.at("shape").get<Array::Shape>();
        const size_t count =
            std::accumulate(shape.begin(), shape.end(), size_t{1}, std::multiplies());
        return layout.at("type") == "float32" ? Array(take<float>(count), shape)
                                              : Array(take<int32_t>(count), shape);
    }

private:
    static InputError missing(const std::string& path, const std::string& cause) {
        return {{path},
                "USD needs Python with Pixar's usd-core (" + cause +
                    "); install it with: " + find_python().install_command,
                Code::bad_file};
    }

    template <class T>
    std::vector<T> take(size_t count) {
        const double bytes = double(count) * sizeof(T);
        if (bytes > 1e8 && bytes > double(memory_left().at_most))
            throw InputError({path_}, "it needs more memory than there is", Code::bad_file);
        std::vector<T> items(count);
        if (!process_.read(std::as_writable_bytes(std::span(items)))) fail();
        return items;
    }

    [[noreturn]] void fail() {
        constexpr int lacks_module = 3;
        const int status = process_.finish();
        const std::string complaint = process_.last_complaint();
        if (status == lacks_module) throw missing(path_, python_.program + ": " + complaint);
        throw InputError({path_},
                         status < 0 ? "the file is damaged, or too large for the memory: USD "
                                      "stopped while reading it"
                                    : "the USD importer failed: " + complaint,
                         Code::bad_file);
    }

    std::string path_;
    Python python_ = find_python();
    ChildProcess process_;
};

/// JSON has no NaN and no infinity.
double number_of(const Json& value) { return value.is_null() ? std::nan("") : value.get<double>(); }

template <class Floats>
Floats floats_of(const Json& list) {
    std::array<float, sizeof(Floats) / sizeof(float)> numbers{};
    for (size_t index = 0; index < numbers.size(); ++index)
        numbers[index] = float(number_of(list.at(index)));
    return std::bit_cast<Floats>(numbers);
}

/// Adds the importer's nodes to a description.
class NodeReader {
public:
    NodeReader(std::string path, Folders folders, std::vector<Array> arrays, NodeWriter& out)
        : path_(std::move(path)),
          folders_(std::move(folders)),
          arrays_(std::move(arrays)),
          out_(out) {}

    /// Returns the first, which holds the others.
    NodeId read(const Json& nodes) {
        for (const Json& node : nodes) ids_.push_back(add(node));
        for (size_t index = 0; index < nodes.size(); ++index) {
            for (const Json& given : nodes[index].at("values"))
                out_.set(ids_[index], property_of(given.at(0), given.at(1)));
            if (nodes[index].contains("alias")) out_.alias(ids_[index], nodes[index]["alias"]);
        }
        return ids_.at(0);
    }

private:
    NodeId add(const Json& node) {
        const Location where{.file = path_, .part = node.at("prim")};
        const NodeId id = node.at("kind") == "sensor"
                              ? out_.add_sensor(node.at("type"), node.at("aspect"), where,
                                                node.at("film").get<NodeWriter::FilmSize>())
                              : out_.add(node.at("kind"), node.at("type"), where);
        if (node["kind"] != "sensor") out_.make_dispensable(id);
        if (node.contains("id")) out_.name(id, node["id"]);
        return id;
    }

    Property property_of(const std::string& name, const Json& given) const {
        if (given.is_boolean()) return {name, given.get<bool>()};
        if (given.is_number_integer()) return {name, given.get<int64_t>()};
        if (given.is_string()) return {name, given.get<std::string>()};
        if (!given.is_object()) return {name, number_of(given)};
        const std::string& tag = given.begin().key();
        const Json& value = given.front();
        if (tag == "node") return {name, ids_.at(value)};
        if (tag == "array") return {name, arrays_.at(value)};
        if (tag == "file")
            return {.name = name, .value = value.get<std::string>(), .folders = folders_};
        if (tag == "vector") return {name, floats_of<Vector>(value)};
        if (tag == "matrix") return {name, floats_of<Matrix>(value)};
        if (tag != "keys")
            return {
                .name = name, .value = floats_of<RgbColor>(value), .is_rec709 = tag == "rec709"};
        Animation keys;
        for (const Json& key : value) keys.push_back({key.at(0), floats_of<Matrix>(key.at(1))});
        return {name, std::move(keys)};
    }

    std::string path_;
    Folders folders_;
    std::vector<Array> arrays_;
    NodeWriter& out_;
    std::vector<NodeId> ids_;
};

Diagnostic diagnostic_of(const Json& message, const std::string& path) {
    static const std::map<std::string, std::pair<Severity, Code>> kinds{
        {"note", {Severity::note, Code::other}},
        {"assumed", {Severity::note, Code::assumed}},
        {"warning", {Severity::warning, Code::no_effect}},
        {"error", {Severity::error, Code::bad_file}}};
    const auto [severity, code] = kinds.at(message.at("kind"));
    return {severity, code, {.file = path, .part = message.at("prim")}, "", "", message.at("text")};
}

}  // namespace

std::string request_of(const Options& options) {
    const auto& [path, prim, variant, purposes, up_axis, motion_range, has_lights, has_cameras,
                 frame] = options;
    const Json request{{"prim", prim},
                       {"variant", variant},
                       {"purposes", purposes},
                       {"up_axis", up_axis},
                       {"motion_range", motion_range},
                       {"has_lights", has_lights},
                       {"has_cameras", has_cameras},
                       {"frame", frame ? Json(*frame) : Json()}};
    return request.dump(-1, ' ', true, Json::error_handler_t::replace);
}

void read(const Options& options, ImportedAsset& asset, NodeWriter& out,
          Diagnostics& diagnostics) try {
    const auto stage = std::make_shared<ImportedStage>();
    asset.files = {FileStamp::of(options.path)};
    Importer importer(options, stage->unpacked.path());
    const Json header = importer.take_header();
    stage->unpacked.remove_if_empty();

    // Names are relative to these, so that a checkpoint does not depend on where they are.
    Folders folders{folder_of(options.path)};
    for (const Json& layer : header.at("layers"))
        asset.files.push_back(
            FileStamp::of(std::filesystem::path(folders[0]) / layer.get<std::string>()));
    if (!stage->unpacked.path().empty()) folders.insert(folders.begin(), stage->unpacked.path());

    Diagnostics said;
    for (const Json& message : header.at("messages"))
        said.add(diagnostic_of(message, options.path));
    if (said.has_errors()) throw InputError(said.entries());
    diagnostics.append(said);

    std::vector<Array> arrays;
    for (const Json& layout : header.at("arrays")) arrays.push_back(importer.take_array(layout));
    const Json& facts = header.at("stage");
    for (auto v = arrays.at(facts.at("outline").at("array")).floats(); !v.empty(); v = v.subspan(3))
        stage->outline.emplace_back(v[0], v[1], v[2]);
    stage->is_z_up = facts.at("is_z_up");
    stage->has_light = facts.at("has_light");
    if (!facts.at("max_depth").is_null()) stage->max_depth = facts["max_depth"].get<int>();
    if (!facts.at("motion_range").is_null())
        stage->motion_range = facts["motion_range"].get<double>();

    const NodeId top =
        NodeReader(options.path, folders, std::move(arrays), out).read(header.at("nodes"));
    for (const NodeId holder : asset.holders) out.link(holder, top);
    for (NodeId node = top; node != out.scene().next_node(); ++node.index)
        stage->nodes.push_back(out.scene().snapshot(node));
    asset.stage = stage;
} catch (const Json::exception& error) {
    throw InputError({options.path},
                     std::string("the USD importer's answer is malformed: ") + error.what(),
                     Code::bad_file);
}

}  // namespace scrim::usd
