#include "apps/lookdev/material_file.h"

#include "core/io/text.h"
#include "scene/compile/builder.h"
#include "scene/compile/plugins.h"

namespace scrim {
namespace {

std::vector<ParameterDoc> numeric_parameters(const Element& element) {
    const Plugin* plugin = find_plugin(element.tag, element.type);
    if (plugin == nullptr) return {};
    std::vector<ParameterDoc> docs = parameters_of(*plugin, element.is_legacy);
    std::erase_if(docs, [](const ParameterDoc& doc) {
        return !doc.kind.starts_with("number") && !doc.kind.starts_with("colour") &&
               doc.kind != "integer";
    });
    return docs;
}

std::optional<ParameterDoc> addressed_in(const Element& element, const std::string& parameter) {
    const size_t dot = parameter.rfind('.');
    if (dot == std::string::npos ? element.tag != "bsdf" : element.id != parameter.substr(0, dot))
        return std::nullopt;
    for (const ParameterDoc& doc : numeric_parameters(element)) {
        if (same_name(doc.name, parameter.substr(dot + 1))) return doc;
    }
    return std::nullopt;
}

/// The bsdfs at the top that are no part of another.
std::vector<Nested> outermost_materials(Document& document) {
    std::set<std::string> referenced;
    for (const Element& element : document.elements) {
        for (const Nested& nested : element.nested) {
            if (element.tag != "shape" && nested.element == nullptr)
                referenced.insert(nested.referenced_id);
        }
    }
    std::vector<Nested> materials = document.scene().nested;
    std::erase_if(materials, [&](const Nested& nested) {
        return nested.element == nullptr || nested.element->tag != "bsdf" ||
               referenced.contains(nested.element->id);
    });
    return materials;
}

}  // namespace

MaterialFile::MaterialFile(const std::string& path, LoadOptions options, const Settings& settings,
                           Diagnostics& diagnostics) {
    for (const auto& [parameter, value] : settings)
        options.definitions[parameter] = format_number(float(value));
    document_ = read_document(path, options.definitions, options.search_folders, diagnostics);
    for (const auto& [parameter, value] : settings) {
        if (!document_.used_variables.contains(parameter)) set(parameter, value);
    }
}

bool MaterialFile::has(const std::string& parameter) const {
    return document_.used_variables.contains(parameter) ||
           std::ranges::any_of(document_.elements, [&](const Element& element) {
               return addressed_in(element, parameter).has_value();
           });
}

std::vector<std::string> MaterialFile::parameters() const {
    std::set<std::string> names = document_.used_variables;
    for (const Element& element : document_.elements) {
        if (element.tag != "bsdf") continue;
        for (const ParameterDoc& doc : numeric_parameters(element)) names.insert(doc.name);
    }
    return {names.begin(), names.end()};
}

void MaterialFile::set(const std::string& parameter, double value) {
    for (Element& element : document_.elements) {
        const std::optional<ParameterDoc> doc = addressed_in(element, parameter);
        if (!doc) continue;
        const auto is_replaced = [&](const auto& given) {
            return same_name(given.name, doc->name);
        };
        std::erase_if(element.values, is_replaced);
        std::erase_if(element.nested, is_replaced);
        element.values.push_back(
            doc->kind == "integer"
                ? Property{doc->name, "integer", int64_t{std::lround(value)}, {"--wedge"}}
                : Property{doc->name, "float", value, {"--wedge"}});
    }
}

Element MaterialFile::build(Diagnostics& diagnostics) {
    const std::vector<Nested> materials = outermost_materials(document_);
    if (materials.size() != 1) {
        diagnostics.add(
            {document_.scene().where, "a material file has one <bsdf> at its top, and this has " +
                                          std::to_string(materials.size())});
        return {};
    }
    for (const Nested& nested : document_.scene().nested) {
        if (nested.element != nullptr && nested.element->tag != "bsdf" &&
            nested.element->tag != "texture")
            diagnostics.warn(nested.where, "only the material is used, and this <" +
                                               nested.element->tag + "> is left out");
    }
    Builder builder(document_, "", 0, std::nullopt, diagnostics);
    ObjectPtr material = builder.build(materials).front();
    return {.tag = "bsdf",
            .id = "material",
            .built = std::move(material),
            .needs = builder.needs_of(*materials.front().element)};
}

}  // namespace scrim
