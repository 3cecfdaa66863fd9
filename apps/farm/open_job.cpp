// Open Job Description's job template, in its 2023-09 schema.
#include <nlohmann/json.hpp>

#include "apps/farm/job.h"
#include "core/io/text.h"
#include "core/runtime/diagnostics.h"

namespace scrim {
namespace {

using Template = nlohmann::ordered_json;

std::string template_literal(const std::string& text) {
    if (text.find("{{") != std::string::npos || text.find("}}") != std::string::npos ||
        text.find('\n') != std::string::npos)
        throw InputError(
            {"--openjd"},
            "a template cannot hold double braces or line breaks, as in " + in_quotes(text));
    return text;
}

/// Such as 1-5,9.
std::string frame_ranges(const FarmJob& job) {
    std::vector<std::optional<int>> frames = job.frames;
    std::ranges::sort(frames);
    std::vector<std::string> ranges;
    for (size_t first = 0, last = 0; first < frames.size(); first = ++last) {
        while (last + 1 < frames.size() && frames[last + 1] == frames[last].value_or(0) + 1) ++last;
        ranges.push_back(std::to_string(frames[first].value_or(0)) +
                         (last > first ? "-" + std::to_string(frames[last].value_or(0)) : ""));
    }
    return join(ranges, ",");
}

Template step_for(const std::string& name, const std::vector<std::string>& words,
                  const std::vector<Template>& parameters) {
    Template step{{"name", name}};
    if (!parameters.empty()) step["parameterSpace"]["taskParameterDefinitions"] = parameters;
    step["script"]["actions"]["onRun"] = {{"command", words[0]},
                                          {"args", std::vector(words.begin() + 1, words.end())},
                                          {"cancelation", {{"mode", "NOTIFY_THEN_TERMINATE"}}}};
    return step;
}

Template task_parameter(const std::string& name, const std::string& range) {
    return {{"name", name}, {"type", "INT"}, {"range", range}};
}

/// A template cannot unset a variable, so one without a value is left to the worker.
Template environment_for(const FarmJob& job) {
    Template variables = Template::object();
    for (const auto& [name, value] : job.environment) {
        if (value) variables[name] = template_literal(*value);
    }
    return {{"name", "Scrim"}, {"variables", variables}};
}

}  // namespace

std::string open_job_description(const FarmJob& job) try {
    const FarmJob::Spelling spelling{template_literal, "{{Task.Param.Frame}}",
                                     "{{Task.Param.Shard}}"};
    std::vector<Template> parameters;
    if (job.has_frames()) parameters.push_back(task_parameter("Frame", frame_ranges(job)));
    Template merge = step_for("Merge", job.merge_words(spelling), parameters);
    merge["dependencies"][0]["dependsOn"] = "Render";

    parameters.push_back(
        task_parameter("Shard", job.shards > 1 ? "0-" + std::to_string(job.shards - 1) : "0"));
    std::vector<std::string> render = job.render_words(spelling);
    render.emplace_back("--progress=openjd");
    return Template{{"specificationVersion", "jobtemplate-2023-09"},
                    {"name", "Scrim"},
                    {"jobEnvironments", Template::array({environment_for(job)})},
                    {"steps", Template::array({step_for("Render", render, parameters), merge})}}
               .dump(2) +
           "\n";
} catch (const Template::type_error&) {
    throw InputError({"--openjd"}, "a template can hold only UTF-8, and a path or flag is not");
}

}  // namespace scrim
