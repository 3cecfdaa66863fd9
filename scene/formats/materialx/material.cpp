#include "scene/formats/materialx/material.h"

#include "bsdf/light_group.h"
#include "bsdf/materials/ior.h"
#include "core/io/text.h"
#include "scene/compile/plugins.h"
#include "scene/formats/materialx/document.h"
#include "scene/formats/materialx/openpbr_arguments.h"
#include "scene/formats/materialx/surfaces.h"

namespace scrim {
namespace materialx {
namespace {

constexpr std::string_view override_help =
    "Replaces the input of this name, of the shader or of a node graph.";

/// A string is read as the file would be.
Input::Value read_value(Parameters& in, const std::string& name, const std::string& type) {
    const int width = width_of(type);
    if (width == 0 || width > 4 || in.holds<std::string>(name))
        return parse_value(in.text(name, "", override_help), type, in.location_of(name));
    if (width == 1 && in.holds<bool>(name))
        return Numbers{in.flag(name, false, override_help) ? 1.F : 0.F};
    const TexturePtr texture = in.alternative<Texture>(name, "texture");
    const Rgbf color = width == 1 ? Rgbf(in.number(name, 0, any_number, override_help))
                                  : in.color(name, Rgbf(0), ColorUse::any_values, override_help);
    Numbers numbers{color.r, color.g, color.b, 1};
    numbers.resize(width);
    return texture ? Input::Value(texture) : numbers;
}

void override_input(Parameters& in, const std::string& parameter, ShaderNode& node,
                    const std::string& name, const std::string& type) {
    for (const char* own :
         {"filename", "document", "material", "length_scale", "priority", "light_group"}) {
        if (same_name(parameter, own)) return;
    }
    Input input{name, type, read_value(in, parameter, type), in.location_of(parameter)};
    if (!in.has(parameter)) return;
    // A colour is in the working space, as in any scene, but an image is like the one it replaces.
    if (const Input* old = node.find(name); old != nullptr && type == "filename")
        input.color_space = old->color_space;
    std::erase_if(node.inputs, [&](const Input& old) { return old.name == name; });
    node.inputs.push_back(std::move(input));
}

void override_inputs(Parameters& in, Network& network) {
    for (ShaderNode& node : network.nodes) {
        if (!node.interface_of || node.category != "dot") continue;
        override_input(in, node.name, node, "in", node.type);
        if (!node.interface_of->empty())
            override_input(in, *node.interface_of + "/" + node.name, node, "in", node.type);
    }
    const ShaderNode* found = network.surface();
    if (found == nullptr) return;
    ShaderNode& surface = network.nodes[found - network.nodes.data()];

    // A shader with nothing given still asks for all its inputs.
    Translator translator(in, network);
    const ShaderNode bare{surface.category};
    NodeInputs schema(translator, bare);
    translate_surface(schema);
    for (const auto& [name, width] : schema.asked()) {
        if (width > 0) override_input(in, name, surface, name, width == 1 ? "float" : "color3");
    }
}

std::string choose_material(const Parameters& in, const std::string& wanted,
                            const std::vector<std::string>& names) {
    if (wanted.empty() && names.size() > 1)
        in.fail(R"(needs "material", since its file has several: )" + join(names));
    if (!wanted.empty() && std::ranges::count(names, wanted) == 0)
        in.fail("material", "cannot be " + in_quotes(wanted) + "; choose from " + join(names));
    return wanted.empty() ? names.front() : wanted;
}

std::shared_ptr<const Document> read_document(Parameters& in) {
    const std::string text = in.text("document", "", "In place of `filename`: the text of one.");
    if (in.has("document")) {
        if (in.has("filename")) in.fail(R"(takes "filename" or "document", not both)");
        return std::make_shared<Document>(text, in.location_of("document"));
    }
    const std::string path = in.file("filename", "A .mtlx file.");
    return in.shared_files().get<Document>(path, [&] { return Document(path); });
}

/// Files set inputs that they do not use, so only the scene's own parameters get a note for that.
ObjectPtr build_openpbr(const Parameters& in, const std::vector<Argument>& arguments,
                        const Location& where) {
    Diagnostics remarks;
    Parameters part(in.context(), {.type = "openpbr", .where = where}, arguments, remarks);
    ObjectPtr material = find_plugin("bsdf", "openpbr")->build(part);
    for (const Diagnostic& remark : remarks.entries()) {
        if (remark.severity != Severity::note || in.has(remark.parameter))
            in.report(Diagnostics({remark}));
    }
    return material;
}

ObjectPtr make_material(Parameters& in) {
    const float length_scale =
        in.number("length_scale", 1, positive,
                  "A factor on its subsurface radius and transmission depth. 0.01 suits a file in "
                  "centimetres to a scene in metres.");
    const int priority = read_priority(in);
    const LightGroup group = read_light_group(in);
    const Network network = read_material(in);

    std::vector<Argument> arguments = openpbr_arguments(in, network, length_scale);
    if (in.has("priority"))
        arguments.push_back({{"priority", int64_t{priority}, in.location_of("priority")}});
    if (in.has("light_group")) arguments.push_back({{"light_group", group.name, group.where}});
    return build_openpbr(in, arguments, network.surface()->where);
}

}  // namespace

Network read_material(Parameters& in) {
    const std::string wanted =
        in.text("material", "", "The name of one in the file. Required if it has several.");
    in.names_from("", "any", override_help);
    const auto document = read_document(in);
    for (const std::string& included : document->included_files()) in.file_in({""}, included);

    Network network = document->network_of(choose_material(in, wanted, document->material_names()));
    std::ranges::copy(in.folders_of(in.has("document") ? "document" : "filename"),
                      std::back_inserter(network.folders));
    override_inputs(in, network);
    return network;
}

}  // namespace materialx

extern const Plugin materialx_plugin{"bsdf", "materialx",
                                     "A material of a [MaterialX](materialx.md) file.",
                                     materialx::make_material};

}  // namespace scrim
