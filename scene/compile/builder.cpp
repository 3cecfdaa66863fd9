#include "scene/compile/builder.h"

#include <tbb/parallel_for_each.h>

#include <map>

#include "core/io/text.h"
#include "core/plugin/parameters.h"
#include "scene/compile/plugins.h"
#include "scene/view/sensor.h"

namespace scrim {
namespace {

constexpr int max_reference_depth = 200;

/// A node that is shared runs once for each reader, so a few dozen could take for ever.
constexpr int max_shading_nodes = 10'000;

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

/// Shapes need the shutter before the sensor is built. The sensor reports what is wrong with it.
Builder::Builder(const Document& document, std::string integrator, int sensor,
                 std::optional<int> frame, Diagnostics& diagnostics)
    : document_(document),
      integrator_(std::move(integrator)),
      sensor_(sensor),
      timing_{frame},
      diagnostics_(diagnostics) {
    const Nested* camera = rendering_sensor();
    if (camera == nullptr) return;
    try {
        Diagnostics unheard;
        Parameters parameters({.timing = timing_}, camera->element->values, unheard);
        timing_ = read_shutter(parameters);
    } catch (const InputError&) {
        timing_ = {frame};
    }
}

std::vector<ObjectPtr> Builder::build(std::span<const Nested> wanted) {
    std::vector<const Job*> tops;
    for (const Nested& nested : wanted) tops.push_back(enlist(nested, 1, diagnostics_));

    std::map<int, std::vector<Job*>> by_height;
    for (Job* job : waiting_) by_height[job->height].push_back(job);
    for (const auto& [height, jobs] : by_height)
        tbb::parallel_for_each(jobs, [&](Job* job) { run(*job); });

    for (const Job* job : std::exchange(waiting_, {})) {
        diagnostics_.append(job->diagnostics);
        if (job->object) names_.emplace(job->object.get(), name_of(*job));
    }
    std::vector<ObjectPtr> objects;
    objects.reserve(tops.size());
    for (const Job* job : tops) objects.push_back(job != nullptr ? job->object : nullptr);
    return objects;
}

/// Returns null if the reference leads nowhere, or in a circle.
const Builder::Job* Builder::enlist(const Nested& nested, int depth, Diagnostics& holders) {
    const Element* element = find(nested, holders);
    if (element == nullptr) return nullptr;
    Job& job = jobs_[element];
    if (job.uses++ > 0) {
        if (job.height >= 0) return &job;
        holders.add(
            {nested.where, element->type + " " + in_quotes(element->id) + " refers to itself"});
        return nullptr;
    }
    job.element = element;
    try {
        plan(job, depth);
    } catch (const InputError& error) {
        job.diagnostics.add(error);
    }
    job.height = 0;
    for (const auto& [slot, held] : job.held) {
        if (held == nullptr) continue;
        job.height = std::max(job.height, held->height + 1);
        job.nodes = std::min(job.nodes + held->nodes, max_shading_nodes + 1);
    }
    if (job.nodes > max_shading_nodes && (element->tag == "bsdf" || element->tag == "texture")) {
        job.diagnostics.add(
            {element->where, element->type + " reads more than " +
                                 std::to_string(max_shading_nodes) +
                                 " nodes, if each is counted as often as it is used"});
        job.plugin = nullptr;
        job.nodes = 1;
    }
    waiting_.push_back(&job);
    return &job;
}

void Builder::plan(Job& job, int depth) {
    job.object = job.element->built;
    job.needs = job.element->needs;
    if (job.object) return;
    if (depth > max_reference_depth)
        throw InputError(job.element->where, "objects hold one another more than " +
                                                 std::to_string(max_reference_depth) + " deep");
    while (const Nested* inner = wrapped_integrator(*job.element)) {
        job.diagnostics.warn(job.element->where, "the integrator " + in_quotes(job.element->type) +
                                                     " is left out, and the one inside it renders");
        job.element = inner->element;
    }
    job.plugin = &plugin_for(*job.element, job.diagnostics);
    for (const Nested& nested : held_by(*job.element))
        job.held.emplace_back(nested, enlist(nested, depth + 1, job.diagnostics));
}

void Builder::run(Job& job) const {
    const Element& element = *job.element;
    if (job.plugin == nullptr || element.is_broken) return;
    std::vector<Property> properties = element.values;
    for (const auto& [slot, held] : job.held) {
        if (held == nullptr || !held->object) return;
        properties.push_back(
            {slot.name, held->element->tag, held->object, slot.where, held->element->type});
    }
    try {
        Parameters parameters({std::string(job.plugin->type), element.id, element.where,
                               element.is_legacy, &document_.search_path, timing_},
                              std::move(properties), job.diagnostics);
        for (const auto& [slot, held] : job.held) parameters.needs().add(held->needs);
        job.object = job.plugin->build(parameters);
        if (element.tag != "shape") job.needs = parameters.needs();
        // A stand-in cannot be expected to know the parameters of what it stands in for.
        if (find_plugin(element.tag, element.type) != nullptr || is_mitsuba_sampler(element))
            parameters.warn_about_unread();
    } catch (const InputError& error) {
        job.diagnostics.add(error);
    }
}

/// A material that only wraps one with an id, as `twosided` often does, goes by that.
std::string Builder::name_of(const Job& job) {
    const Element& element = *job.element;
    for (const Job* named = &job;;) {
        if (!named->element->id.empty()) return named->element->id;
        const Job* wrapped = nullptr;
        int count = 0;
        for (const auto& [slot, held] : named->held) {
            if (element.tag != "bsdf" || held->element->tag != "bsdf") continue;
            wrapped = held;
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

const Element* Builder::find(const Nested& nested, Diagnostics& diagnostics) const {
    if (nested.element != nullptr) return nested.element;
    if (const auto found = document_.by_id.find(nested.referenced_id);
        found != document_.by_id.end())
        return found->second;
    std::vector<std::string> ids;
    for (const auto& [id, element] : document_.by_id) ids.push_back(id);
    diagnostics.add({nested.where, "nothing has the id " + in_quotes(nested.referenced_id) +
                                       suggestion(nested.referenced_id, ids)});
    return nullptr;
}

/// A plate that names no camera gets the one that renders.
std::vector<Nested> Builder::held_by(const Element& element) {
    if (element.tag == "integrator" && is_aov(element) && element.nested.empty() &&
        !integrator_.empty()) {
        implied_integrator_.where = element.where;
        return {{.where = element.where, .element = &implied_integrator_}};
    }
    if (element.tag != "texture" || !same_name(element.type, "plate") || !element.nested.empty())
        return element.nested;
    const Nested* sensor = rendering_sensor();
    return sensor != nullptr ? std::vector{*sensor} : std::vector<Nested>();
}

const Nested* Builder::rendering_sensor() const {
    int count = 0;
    for (const Nested& nested : document_.elements.front().nested) {
        if (nested.element != nullptr && nested.element->tag == "sensor" && count++ == sensor_)
            return &nested;
    }
    return nullptr;
}

const Plugin& Builder::plugin_for(const Element& element, Diagnostics& diagnostics) const {
    const bool is_integrator = element.tag == "integrator";
    const bool is_from_flag = is_integrator && !integrator_.empty() && !is_aov(element);
    const std::string& type = is_from_flag ? integrator_ : element.type;
    if (const Plugin* plugin = find_plugin(element.tag, type)) return *plugin;
    if (!is_integrator && element.tag != "sampler")
        throw InputError(element.where, unknown_type_message(element));

    const bool wants_media = type.starts_with("volpath") ||
                             std::ranges::count(document_.elements, "medium", &Element::tag) > 0;
    const Plugin& fallback = *find_plugin(element.tag, !is_integrator ? "sobol"
                                                       : wants_media  ? "volpath"
                                                                      : "path");
    if (!is_mitsuba_sampler(element)) {
        diagnostics.warn(is_from_flag ? Location{"--integrator"} : element.where,
                         "Scrim has no " + element.tag + " " + in_quotes(type) + ", and uses " +
                             in_quotes(fallback.type));
    }
    return fallback;
}

}  // namespace scrim
