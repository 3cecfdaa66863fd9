#include "scene/compile/builder.h"

#include <tbb/parallel_for_each.h>

#include <utility>

#include "core/io/text.h"
#include "core/plugin/values.h"
#include "scene/compile/chosen_sensor.h"
#include "scene/compile/fallbacks.h"
#include "scene/compile/left_out.h"
#include "scene/compile/plain_parameters.h"

namespace scrim {
namespace {

constexpr int max_reference_depth = 200;

/// A node that is shared runs once for each reader, so a few dozen could take for ever.
constexpr int max_shading_nodes = 10'000;

std::set<std::string> asset_folders_of(const SceneDescription& scene) {
    std::set<std::string> folders;
    for (const FileStamp& file : scene.source().files) folders.insert(folder_of(file.path));
    for (const FileStamp& file : scene.source().files) folders.erase(file.path);  // A <path>.
    for (const std::string& folder : scene.source().options.search_folders) folders.erase(folder);
    folders.erase("");
    return folders;
}

}  // namespace

Builder::Builder(const Context& context, const SceneDescription& scene, const BuildOptions& options,
                 BuildCache& cache, Diagnostics& diagnostics)
    : context_(context),
      scene_(scene),
      options_(options),
      cache_(cache),
      diagnostics_(diagnostics),
      sensor_link_(link_to_sensor(scene, options)),
      timing_(timing_of(context, scene, options)),
      asset_folders_(asset_folders_of(scene)) {
    if (!cache.listed_folders || cache.search_folders != scene.search_folders() ||
        !cache.listed_folders->refresh())
        cache = {scene.search_folders(), std::make_unique<SearchFolders>(scene.search_folders())};
}

Builder::~Builder() {
    std::erase_if(cache_.entries, [&](const auto& entry) {
        return entry.first < 0 || !jobs_.contains(entry.first);
    });
}

std::vector<ObjectPtr> Builder::build(const std::vector<const Property*>& links) {
    std::vector<const Job*> tops;
    tops.reserve(links.size());
    for (const Property* link : links) tops.push_back(enlist(*link, 1, diagnostics_));
    run_waiting();
    std::vector<ObjectPtr> objects;
    objects.reserve(tops.size());
    for (const Job* job : tops) objects.push_back(job != nullptr ? job->result->object : nullptr);
    return objects;
}

ObjectPtr Builder::build_implied(Node node) {
    const Job* job = enlist_implied(std::move(node));
    run_waiting();
    return job->result->object;
}

std::vector<FileStamp> Builder::input_files() const {
    std::vector<FileStamp> files = scene_.source().all_files();
    for (const auto& [key, job] : jobs_)
        std::ranges::copy(job.result->inputs.files, std::back_inserter(files));
    return without_repeats(std::move(files));
}

/// Returns null if the link leads nowhere, or in a circle.
const Builder::Job* Builder::enlist(const Property& link, int depth, Diagnostics& holders) {
    const auto* reference = std::get_if<Reference>(&link.value);
    if (reference != nullptr && options_.materials.contains(reference->id))
        return enlist_supplied(reference->id);
    const std::optional<NodeId> target = scene_.target_of(link.value);
    if (!target) {
        const std::string id = reference != nullptr ? reference->id : "";
        holders.add({link.where,
                     "nothing has the id " + in_quotes(id) +
                         (link.name.empty() ? "" : ", for " + in_quotes(link.name)) +
                         suggestion(id, scene_.ids()),
                     Code::bad_reference});
        return nullptr;
    }
    const Node& node = scene_.node(*target);
    const Job* job = enlist(target->index, scene_.snapshot(*target), depth);
    if (job == nullptr)
        holders.add({link.where, node.type + " " + in_quotes(node.id) + " refers to itself",
                     Code::bad_reference});
    return job;
}

const Builder::Job* Builder::enlist(int key, std::shared_ptr<const Node> node, int depth) {
    Job& job = jobs_[key];
    if (job.uses++ > 0) return job.height >= 0 ? &job : nullptr;
    job.node = std::move(node);
    job.result = &cache_.entries[key];
    try {
        plan(job, depth);
    } catch (const InputError& error) {
        job.diagnostics.add(error);
    }
    job.height = 0;
    for (const auto& [link, held] : job.held) {
        if (held == nullptr) continue;
        job.height = std::max(job.height, held->height + 1);
        job.nodes = std::min(job.nodes + held->nodes, max_shading_nodes + 1);
    }
    if (job.nodes > max_shading_nodes &&
        (job.node->kind == "bsdf" || job.node->kind == "texture")) {
        job.diagnostics.add(
            {job.node->where, job.node->type + " reads more than " +
                                  std::to_string(max_shading_nodes) +
                                  " nodes, if each is counted as often as it is used"});
        job.plugin = nullptr;
        job.nodes = 1;
    }
    waiting_.push_back(&job);
    return &job;
}

const Builder::Job* Builder::enlist_implied(Node node) {
    return enlist(-++outside_count_, std::make_shared<const Node>(std::move(node)), 1);
}

const Builder::Job* Builder::enlist_supplied(const std::string& id) {
    const auto [entry, is_new] = supplied_.try_emplace(id);
    if (is_new) {
        const int key = -++outside_count_;
        const BuiltObject& material = options_.materials.at(id);
        entry->second =
            &(jobs_[key] = {.node = std::make_shared<const Node>(Node{.kind = "bsdf", .id = id}),
                            .height = 0,
                            .result = &(cache_.entries[key] = {material})});
        names_.emplace(material.object.get(), id);
    }
    return entry->second;
}

void Builder::plan(Job& job, int depth) {
    const auto too_deep = [&] {
        return InputError(job.node->where, "objects hold one another more than " +
                                               std::to_string(max_reference_depth) + " deep");
    };
    if (depth > max_reference_depth) throw too_deep();
    while (const std::optional<NodeId> inner = wrapped_integrator(scene_, *job.node)) {
        if (++depth > max_reference_depth) throw too_deep();
        job.diagnostics.warn(job.node->where, "the integrator " + in_quotes(job.node->type) +
                                                  " is left out, and the one inside it renders");
        job.node = scene_.snapshot(*inner);
    }
    const Node& node = *job.node;
    job.plugin = &plugin_for(scene_, node, options_.integrator, job.diagnostics);
    for (const Property& link : node.properties) {
        if (is_link(link.value))
            job.held.emplace_back(&link, enlist(link, depth + 1, job.diagnostics));
    }
    if (!job.held.empty()) return;

    if (is_aov_integrator(node) && !options_.integrator.empty())
        job.held.emplace_back(
            nullptr, enlist_implied({.kind = "integrator", .type = "path", .where = node.where}));
    // A plate that names no camera gets the one that renders.
    if (node.kind == "texture" && same_name(node.type, "plate") && sensor_link_ != nullptr)
        job.held.emplace_back(sensor_link_, enlist(*sensor_link_, depth + 1, job.diagnostics));
}

void Builder::run_waiting() {
    std::map<int, std::vector<Job*>> by_height;
    for (Job* job : waiting_) by_height[job->height].push_back(job);
    for (const auto& [height, jobs] : by_height)
        tbb::parallel_for_each(jobs, [&](const Job* job) { run(*job); });

    for (const Job* job : std::exchange(waiting_, {})) {
        diagnostics_.append(job->diagnostics);
        diagnostics_.append(job->result->diagnostics);
        if (job->result->object) names_.emplace(job->result->object.get(), name_of(*job));
    }
}

void Builder::run(const Job& job) const {
    std::vector<ObjectPtr> held;
    held.reserve(job.held.size());
    for (const auto& [link, other] : job.held)
        held.push_back(other != nullptr ? other->result->object : nullptr);

    BuildCache::Entry& result = *job.result;
    if (result.object && result.node == job.node && result.plugin == job.plugin &&
        result.held == held && result.inputs.are_current(timing_))
        return;
    result = {{},
              job.node,
              job.plugin,
              std::move(held),
              {},
              {},
              result.plugin == job.plugin ? std::move(result.retained) : RetainedResults()};
    if (job.plugin == nullptr || job.node->is_broken ||
        std::ranges::count(result.held, nullptr) > 0)
        return;
    if (!is_collection(*job.node) && std::ranges::any_of(result.held, is_left_out)) {
        result.object = stand_in_for(*job.node);
        return;
    }
    try {
        construct_object(job);
    } catch (const InputError& error) {
        const std::optional<Diagnostic> excuse = excuse_for(*job.node, error);
        if (!excuse) return result.diagnostics.add(error);
        result.diagnostics.add(*excuse);
        result.object = stand_in_for(*job.node);
    }
}

void Builder::construct_object(const Job& job) const {
    const Node& node = *job.node;
    BuildCache::Entry& result = *job.result;
    std::vector<Argument> arguments = plain_arguments(node);
    for (const auto& [link, held] : job.held) {
        if (is_left_out(held->result->object)) continue;
        arguments.push_back({link != nullptr ? *link : Property{.value = NodeId()},
                             held->result->object, held->node->type});
        arguments.back().tag = held->node->kind;
    }
    Parameters parameters(context_,
                          {.type = std::string(job.plugin->type),
                           .id = node.id,
                           .where = node.where,
                           .timing = timing_,
                           .retained = &result.retained,
                           .search_folders = cache_.listed_folders.get(),
                           .shared_files = &shared_files_},
                          std::move(arguments), result.diagnostics);
    for (const auto& [link, held] : job.held) parameters.needs().add(held->result->needs);
    try {
        result.object = job.plugin->build(parameters);
    } catch (const InputError&) {
        result.inputs = parameters.outside_inputs();  // A stand-in lasts only until they change.
        throw;
    }
    if (node.kind != "shape") result.needs = parameters.needs();
    result.inputs = parameters.outside_inputs();
    if (has_known_parameters(node)) parameters.warn_about_unread();
    warn_about_borrowed(node, result);
}

/// An asset that lacks a file may find another asset's of that name.
void Builder::warn_about_borrowed(const Node& node, BuildCache::Entry& result) const {
    const auto given = std::ranges::find(node.properties, "filename", &Property::name);
    if (given == node.properties.end() || given->folders.empty() ||
        given->where.file == scene_.source().path)
        return;
    const auto* name = std::get_if<std::string>(&given->value);
    if (name == nullptr || name->starts_with('/')) return;
    for (const FileStamp& file : result.inputs.files) {
        std::string folder = file.path;
        for (size_t parts = split(*name, "/\\").size(); parts > 0; --parts)
            folder = folder_of(folder);
        if (extension_of(file.path) == extension_of(*name) && asset_folders_.contains(folder) &&
            std::ranges::count(given->folders, folder) == 0)
            return result.diagnostics.warn(given->where,
                                           in_quotes(*name) + " is not beside this file, so " +
                                               in_quotes(file.path) + " is used",
                                           Code::bad_file);
    }
}

/// A material that only wraps one with an id, as `twosided` often does, goes by that.
std::string Builder::name_of(const Job& job) {
    const Node& node = *job.node;
    for (const Job* named = &job;;) {
        if (!named->node->id.empty()) return named->node->id;
        const Job* wrapped = nullptr;
        int count = 0;
        for (const auto& [link, held] : named->held) {
            if (node.kind != "bsdf" || held->node->kind != "bsdf") continue;
            wrapped = held;
            ++count;
        }
        if (count != 1) break;
        named = wrapped;
    }
    std::string name;
    do {
        name = node.type + "_" + std::to_string(++unnamed_[node.type]);
    } while (scene_.find(name));
    return name;
}

}  // namespace scrim
