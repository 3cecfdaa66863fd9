#include "scene/description/assignment.h"

#include "core/io/text.h"
#include "scene/compile/plugins.h"
#include "scene/formats/assets.h"

namespace scrim {
namespace {

/// Empty unless every word is one.
std::vector<float> numbers_of(std::string_view text) {
    std::vector<float> numbers;
    for (const std::string_view word : split(text)) {
        const std::optional<double> number = parse_number(word);
        if (!number) return {};
        numbers.push_back(float(*number));
    }
    return numbers;
}

ParameterDoc schema_of(const Node& node, const std::string& parameter) {
    const Plugin* plugin = find_plugin(node.kind, node.type);
    for (const ParameterDoc& doc :
         plugin != nullptr ? parameters_of(*plugin) : std::vector<ParameterDoc>()) {
        if (same_name(doc.name, parameter) || doc.name == "<" + parameter + ">") return doc;
    }
    return {};
}

Matrix matrix_of(const std::vector<float>& numbers, const std::string& parameter) {
    const bool has_last_row = numbers.size() == 16 && std::ranges::equal(std::span(numbers).last(4),
                                                                         std::array{0, 0, 0, 1});
    if (numbers.size() != 12 && !has_last_row)
        throw InputError({},
                         "for " + in_quotes(parameter) +
                             ", a transform is 12 numbers, row by row, or 16 that end in 0,0,0,1",
                         Code::bad_value);
    Matrix matrix;
    for (size_t index = 0; index < 12; ++index) matrix.rows[index / 4][index % 4] = numbers[index];
    return matrix;
}

Value value_of(const std::string& text, const ParameterDoc& doc, const SceneDescription& scene) {
    // A string with a list of choices, such as an index of refraction, may take a number too.
    if (doc.kind == "string" && doc.range.empty()) return text;
    if (doc.kind == "nested" || doc.kind == "bsdf" || doc.kind == "medium" || doc.kind == "texture")
        return Reference{text};
    const std::vector<float> numbers = numbers_of(text);
    if (doc.kind.starts_with("transform")) return matrix_of(numbers, doc.name);
    if (numbers.size() == 3 && doc.kind.starts_with("point"))
        return Vector{numbers[0], numbers[1], numbers[2]};
    if (numbers.size() == 3) return RgbColor{numbers[0], numbers[1], numbers[2]};
    if (const std::optional<int64_t> whole = parse_integer(text); whole && doc.kind == "integer")
        return *whole;
    if (const std::optional<double> number = parse_number(text)) return *number;
    if (text == "true" || text == "false") return text == "true";
    if (doc.kind != "string" && scene.find(text)) return Reference{text};
    return text;
}

}  // namespace

void apply_assignment(SceneDescription& scene, const std::string& text, const Location& where) {
    const size_t equals = text.find('=');
    const size_t dot = text.substr(0, equals).rfind('.');
    if (equals == std::string::npos || dot == std::string::npos || dot == 0 || dot + 1 == equals)
        throw InputError(where, "expected ID.PARAM=VALUE, not " + in_quotes(text), Code::bad_value);
    const std::string parameter = text.substr(dot + 1, equals - dot - 1);
    try {
        const NodeId node = scene.at(text.substr(0, dot));
        const ParameterDoc doc = schema_of(scene.node(node), parameter);
        scene.set(node, parameter, value_of(text.substr(equals + 1), doc, scene), where);
    } catch (const InputError& error) {
        throw InputError(where, error.what(), error.diagnostics().front().code);
    }
}

void apply_assignments(SceneDescription& scene, std::vector<std::string> texts) try {
    const auto rest =
        std::stable_partition(texts.begin(), texts.end(), [&](const std::string& text) {
            const std::optional<NodeId> node =
                scene.find(text.substr(0, text.rfind('.', text.find('='))));
            return node && is_asset(scene.node(*node));
        });
    for (const std::string& text : std::span(texts.begin(), rest))
        apply_assignment(scene, text, set_flag);
    if (rest != texts.begin()) import_assets(scene, scene.source().options.frame);
    for (const std::string& text : std::span(rest, texts.end()))
        apply_assignment(scene, text, set_flag);
} catch (const InputError& error) {
    // An asset that is at fault has no ids.
    Diagnostics all;
    for (const ImportedAsset& asset : scene.source().assets) {
        if (const Diagnostics own(asset.diagnostics); own.has_errors()) all.append(own);
    }
    all.add(error);
    throw InputError(all.entries());
}

}  // namespace scrim
