#include "apps/lookdev/material_file.h"

#include "apps/lookdev/asset_stage.h"
#include "core/io/text.h"
#include "scene/compile/plugins.h"
#include "scene/description/assignment.h"
#include "scene/formats/assets.h"
#include "scene/formats/gltf/reader.h"
#include "scene/formats/materialx/document.h"
#include "scene/formats/materialx/material.h"
#include "scene/formats/mitsuba/reader.h"

namespace scrim {
namespace {

/// The ball is two units wide. MaterialX's examples are in centimetres, and suit one of eight.
constexpr double units_per_centimetre = 0.25;

SceneDescription describe_materialx(const MaterialName& name, const LoadOptions& options) {
    SceneDescription scene;
    Folders folders = options.search_folders;
    folders.insert(folders.begin(), "");
    scene.set_search_folders(folders);
    const NodeId material = scene.add("bsdf", "materialx");
    scene.edit(material).where = {name.path};
    scene.set(material, "filename", name.path);
    scene.set(material, "material", name.inside);
    scene.set(material, "length_scale", units_per_centimetre);
    return scene;
}

/// Its file decides what they are.
std::vector<ParameterDoc> materialx_inputs(const SceneDescription& scene, const Node& node) {
    std::vector<Argument> arguments;
    for (const Property& given : node.properties) {
        if (same_name(given.name, "filename") || same_name(given.name, "document") ||
            same_name(given.name, "material"))
            arguments.push_back({given});
    }
    Diagnostics unheard;
    const Context plain({.color_config = ""});
    const SearchFolders folders(scene.search_folders());
    Parameters in(plain, {.type = node.type, .where = node.where, .search_folders = &folders},
                  arguments, unheard);
    materialx::read_material(in);
    return in.asked();
}

std::vector<ParameterDoc> numeric_parameters(const SceneDescription& scene, const Node& node) {
    const Plugin* plugin = find_plugin(node.kind, node.type);
    if (plugin == nullptr) return {};
    std::vector<ParameterDoc> docs = parameters_of(*plugin);
    if (plugin->type == "materialx")
        std::ranges::copy(materialx_inputs(scene, node), std::back_inserter(docs));
    std::erase_if(docs, [](const ParameterDoc& doc) {
        return !doc.kind.starts_with("number") && !doc.kind.starts_with("colour") &&
               doc.kind != "integer";
    });
    return docs;
}

std::optional<ParameterDoc> addressed_in(const SceneDescription& scene, NodeId id,
                                         const std::string& parameter) {
    const Node& node = scene.node(id);
    const size_t dot = parameter.rfind('.');
    if (dot == std::string::npos ? node.kind != "bsdf" : node.id != parameter.substr(0, dot))
        return std::nullopt;
    for (const ParameterDoc& doc : numeric_parameters(scene, node)) {
        if (same_name(doc.name, parameter.substr(dot + 1))) return doc;
    }
    return std::nullopt;
}

/// The links to the bsdfs at the top that are no part of another.
std::vector<const Property*> outermost_materials(const SceneDescription& scene) {
    std::set<std::string> referenced;
    for (const NodeId id : scene.nodes()) {
        for (const Property& link : scene.node(id).properties) {
            const auto* reference = std::get_if<Reference>(&link.value);
            if (reference != nullptr && scene.node(id).kind != "shape")
                referenced.insert(reference->id);
        }
    }
    std::vector<const Property*> materials;
    for (const Property& link : scene.node(SceneDescription::root).properties) {
        const auto* id = std::get_if<NodeId>(&link.value);
        if (id != nullptr && scene.node(*id).kind == "bsdf" &&
            !referenced.contains(scene.node(*id).id))
            materials.push_back(&link);
    }
    return materials;
}

}  // namespace

MaterialName::MaterialName(const std::string& text) : path(text) {
    const size_t mark = text.rfind('#');
    if (mark == std::string::npos) return;
    if (extension_of(text.substr(0, mark)) != ".mtlx" && !is_asset_file(text.substr(0, mark)))
        return;
    path = text.substr(0, mark);
    inside = text.substr(mark + 1);
}

bool MaterialName::is_asset() const { return is_asset_file(path); }

std::vector<std::string> materials_in(const std::string& text) {
    if (extension_of(text) != ".mtlx" && asset_type_of(text) != "gltf") return {text};
    std::vector<std::string> names = is_asset_file(text)
                                         ? gltf::variant_names(text)
                                         : materialx::Document(text).material_names();
    if (names.size() <= 1) return {text};
    for (std::string& name : names) name.insert(0, text + "#");
    return names;
}

MaterialFile::MaterialFile(const std::string& material, const SceneOptions& given,
                           const Settings& settings, Diagnostics& diagnostics) {
    LoadOptions options = given.load;
    for (const auto& [parameter, value] : settings)
        options.definitions.emplace_back(parameter, format_number(float(value)));
    const MaterialName name(material);
    scene_ = name.is_asset()       ? describe_asset(name)
             : name.is_materialx() ? describe_materialx(name, options)
                                   : read_mitsuba(material, options);
    diagnostics.append(Diagnostics(scene_.source().diagnostics));
    apply_assignments(scene_, given.assignments);
    for (const auto& [parameter, value] : settings) {
        if (!used_variables().contains(parameter)) set(parameter, value);
    }
}

bool MaterialFile::has(const std::string& parameter) const {
    return used_variables().contains(parameter) ||
           std::ranges::any_of(scene_.nodes(), [&](NodeId id) {
               return addressed_in(scene_, id, parameter).has_value();
           });
}

std::vector<std::string> MaterialFile::parameters() const {
    std::set<std::string> names = used_variables();
    for (const NodeId id : scene_.nodes()) {
        if (scene_.node(id).kind != "bsdf") continue;
        for (const ParameterDoc& doc : numeric_parameters(scene_, scene_.node(id)))
            names.insert(doc.name);
    }
    return {names.begin(), names.end()};
}

void MaterialFile::set(const std::string& parameter, double value) {
    // Found first, since a texture that is replaced leaves the description.
    std::vector<std::pair<NodeId, ParameterDoc>> addressed;
    for (const NodeId id : scene_.nodes()) {
        if (const std::optional<ParameterDoc> doc = addressed_in(scene_, id, parameter))
            addressed.emplace_back(id, *doc);
    }
    for (const auto& [id, doc] : addressed)
        scene_.set(id, doc.name,
                   doc.kind == "integer" ? Value(int64_t{std::lround(value)}) : Value(value),
                   {"--wedge"});
}

BuiltObject MaterialFile::build(const Context& context, std::vector<std::string>& input_files,
                                Diagnostics& diagnostics) const {
    const Node& root = scene_.node(SceneDescription::root);
    const std::vector<const Property*> materials = outermost_materials(scene_);
    if (materials.size() != 1) {
        diagnostics.add({root.where, "a material file has one <bsdf> at its top, and this has " +
                                         std::to_string(materials.size())});
        return {};
    }
    for (const Property& link : root.properties) {
        const auto* id = std::get_if<NodeId>(&link.value);
        const std::string kind = id != nullptr ? scene_.node(*id).kind : "bsdf";
        if (kind != "bsdf" && kind != "texture")
            diagnostics.warn(link.where,
                             "only the material is used, and this <" + kind + "> is left out");
    }
    const BuildOptions options;
    BuildCache cache;
    Builder builder(context, scene_, options, cache, diagnostics);
    builder.build(materials);
    for (const FileStamp& file : builder.input_files()) input_files.push_back(file.path);
    return builder.result_of(std::get<NodeId>(materials.front()->value));
}

}  // namespace scrim
