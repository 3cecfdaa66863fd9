#include "scene/builder.h"

#include "core/io/text.h"
#include "core/plugin/parameters.h"
#include "scene/plugins.h"

namespace scrim {
namespace {

constexpr int max_reference_depth = 200;

bool is_mitsuba_sampler(const Element& element) {
    constexpr auto names = std::to_array({"independent", "stratified", "multijitter", "orthogonal",
                                          "ldsampler", "halton", "hammersley"});
    return element.tag == "sampler" && std::ranges::any_of(names, [&](const char* name) {
               return same_name(name, element.type);
           });
}

bool is_aov(const Element& element) { return same_name(element.type, "aov"); }

/// The integrator inside one such as `moment`, which only adds outputs to it.
const Nested* wrapped_integrator(const Element& element) {
    if (element.tag != "integrator" || is_aov(element)) return nullptr;
    for (const Nested& nested : element.nested) {
        if (nested.element != nullptr && nested.element->tag == "integrator") return &nested;
    }
    return nullptr;
}

std::string unknown_type_message(const Element& element) {
    std::vector<std::string> known;
    for (const Plugin* plugin : all_plugins()) {
        if (plugin->tag == element.tag) known.emplace_back(plugin->type);
    }
    const std::string hint = suggestion(element.type, known);
    return "Scrim has no " + element.tag + " of type " + in_quotes(element.type) +
           (!hint.empty() || known.empty() ? hint : "; it has " + join(known));
}

}  // namespace

ObjectPtr Builder::build(const Nested& nested) {
    const Element* element = find(nested);
    if (element == nullptr) return nullptr;
    Entry& entry = entries_[element];
    if (entry.uses++ > 0) {
        if (!entry.is_finished)
            diagnostics_.add(
                {nested.where, element->type + " " + in_quotes(element->id) + " refers to itself"});
        return entry.object;
    }
    ++depth_;
    try {
        entry.object = build_element(*element);
        if (entry.object) names_.emplace(entry.object.get(), name_of(*element));
    } catch (const InputError& error) {
        diagnostics_.add(error);
    }
    --depth_;
    entry.is_finished = true;
    return entry.object;
}

/// A material that only wraps one with an id, as `twosided` often does, goes by that.
std::string Builder::name_of(const Element& element) {
    for (const Element* named = &element;;) {
        if (!named->id.empty()) return named->id;
        const Element* wrapped = nullptr;
        int count = 0;
        for (const Nested& nested : named->nested) {
            if (element.tag != "bsdf" || find(nested)->tag != "bsdf") continue;
            wrapped = find(nested);
            ++count;
        }
        if (count != 1) break;
        named = wrapped;
    }
    std::string name;
    do {
        name = element.type + "_" + std::to_string(++unnamed_[element.type]);
    } while (document_.by_id.contains(name));
    return name;
}

const Element* Builder::find(const Nested& nested) const {
    if (nested.element != nullptr) return nested.element;
    if (const auto found = document_.by_id.find(nested.referenced_id);
        found != document_.by_id.end())
        return found->second;
    std::vector<std::string> ids;
    for (const auto& [id, element] : document_.by_id) ids.push_back(id);
    diagnostics_.add({nested.where, "nothing has the id " + in_quotes(nested.referenced_id) +
                                        suggestion(nested.referenced_id, ids)});
    return nullptr;
}

/// A plate that names no camera gets the one that renders.
std::vector<Nested> Builder::held_by(const Element& element) const {
    if (element.tag != "texture" || !same_name(element.type, "plate") || !element.nested.empty())
        return element.nested;
    std::vector<Nested> sensors = document_.elements.front().nested;
    std::erase_if(sensors, [](const Nested& nested) {
        return nested.element == nullptr || nested.element->tag != "sensor";
    });
    if (sensor_ >= int(sensors.size())) return {};
    return {sensors[sensor_]};
}

ObjectPtr Builder::build_element(const Element& element) {
    if (depth_ > max_reference_depth)
        throw InputError(element.where, "objects hold one another more than " +
                                            std::to_string(max_reference_depth) + " deep");
    if (const Nested* inner = wrapped_integrator(element)) {
        diagnostics_.warn(element.where, "the integrator " + in_quotes(element.type) +
                                             " is left out, and the one inside it renders");
        return build(*inner);
    }
    const Plugin& plugin = plugin_for(element);
    std::vector<Property> properties = element.values;
    bool is_whole = !element.is_broken;
    for (const Nested& nested : held_by(element)) {
        const ObjectPtr object = build(nested);
        is_whole = is_whole && object != nullptr;
        if (object)
            properties.push_back(
                {nested.name, find(nested)->tag, object, nested.where, find(nested)->type});
    }
    if (!is_whole) return nullptr;

    Parameters parameters({std::string(plugin.type), element.id, element.where, element.is_legacy,
                           &document_.search_path},
                          std::move(properties), diagnostics_);
    ObjectPtr object = plugin.build(parameters);
    // A stand-in cannot be expected to know the parameters of what it stands in for.
    if (find_plugin(element.tag, element.type) != nullptr || is_mitsuba_sampler(element))
        parameters.warn_about_unread();
    return object;
}

const Plugin& Builder::plugin_for(const Element& element) const {
    const bool is_integrator = element.tag == "integrator";
    const std::string& type =
        is_integrator && !integrator_.empty() && !is_aov(element) ? integrator_ : element.type;
    if (const Plugin* plugin = find_plugin(element.tag, type)) return *plugin;
    if (!is_integrator && element.tag != "sampler")
        throw InputError(element.where, unknown_type_message(element));

    const bool wants_media = type.starts_with("volpath") ||
                             std::ranges::count(document_.elements, "medium", &Element::tag) > 0;
    const Plugin& fallback = *find_plugin(element.tag, !is_integrator ? "sobol"
                                                       : wants_media  ? "volpath"
                                                                      : "path");
    if (!is_mitsuba_sampler(element)) {
        diagnostics_.warn(element.where, "Scrim has no " + element.tag + " " + in_quotes(type) +
                                             ", and uses " + in_quotes(fallback.type));
    }
    return fallback;
}

}  // namespace scrim
