#include "apps/cli/open_session.h"

#include <algorithm>
#include <iostream>

#include "core/io/text.h"
#include "scene/description/assignment.h"

namespace scrim {

Session commit_scene_file(const Context& context, const SceneOptions& options) {
    LoadOptions load = options.load;
    if (const std::optional<Resolution>& size = options.render.resolution)
        load.aspect = float(size->width) / float(size->height);
    Session session(context, load_scene(options.path, load), options.render);
    apply_assignments(session.scene(), options.assignments);

    // A file may hold parameters for other renderers, but a flag that does nothing is a mistake.
    std::vector<Diagnostic> diagnostics = session.commit();
    bool has_mistake = false;
    for (Diagnostic& entry : diagnostics) {
        if (entry.code != Code::unknown_parameter || entry.where != set_flag) continue;
        entry.severity = Severity::error;
        has_mistake = true;
    }
    if (has_mistake) throw InputError(diagnostics);
    return session;
}

std::optional<Session> open_session(const Context& context, const SceneOptions& options,
                                    Notes notes) try {
    Session session = commit_scene_file(context, options);
    std::cerr << messages_of(session.diagnostics(), notes);
    return session;
} catch (const InputError& error) {
    std::cerr << messages_of(error.diagnostics(), notes == Notes::all ? notes : Notes::none);
    return std::nullopt;
}

std::string messages_of(const std::vector<Diagnostic>& diagnostics, Notes notes) {
    std::string lines;
    for (const Diagnostic& entry : diagnostics) {
        const Notes needed = entry.code == Code::assumed ? Notes::assumptions : Notes::all;
        if (entry.severity != Severity::note || notes >= needed) lines += entry.message() + "\n";
    }
    return lines;
}

void report_warnings(const Diagnostics& warnings, bool is_strict) {
    std::cerr << messages_of(warnings.entries());
    if (is_strict && !warnings.entries().empty())
        throw InputError({"--strict"}, "it allows no warnings");
}

std::string summary_of(const SceneInfo& info) {
    std::string lines =
        join({counted(info.shapes, "shape"), counted(info.triangles, "triangle"),
              counted(info.instances, "instance"), counted(info.materials, "material"),
              counted(info.lights, "light")}) +
        "\n" +
        join({info.crop.size_text(), counted(info.spp, "sample") + " a pixel",
              info.max_depth < 0 ? "unlimited depth" : "depth " + std::to_string(info.max_depth)}) +
        "\n";
    for (const std::string role : {"real", "synthetic", "removed"}) {
        if (!info.lights_by_role.contains(role)) continue;
        std::vector<std::string> names = info.lights_by_role.at(role);
        std::ranges::transform(names, names.begin(), in_quotes);
        lines += role + " lights: " + join(names) + "\n";
    }
    return lines;
}

}  // namespace scrim
