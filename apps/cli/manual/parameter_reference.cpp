#include <algorithm>

#include "apps/cli/manual/manual.h"
#include "core/io/text.h"
#include "core/plugin/parameters.h"
#include "scene/compile/plugins.h"

namespace scrim {
namespace {

constexpr const char* introduction = R"(# Parameter reference

Made from the code by `make docs`; `scrim reference` prints the same. Names match without regard to
case or underscores. An *ignored* parameter is one of Mitsuba's that cannot change Scrim's picture.
"0.x" marks what holds only in files for Mitsuba 0.x.
)";

std::vector<ParameterDoc> parameters_in_both_dialects(const Plugin& plugin) {
    std::vector<ParameterDoc> rows = parameters_of(plugin, false);
    for (ParameterDoc& legacy : parameters_of(plugin, true)) {
        const auto modern = std::ranges::find(rows, legacy.name, &ParameterDoc::name);
        if (modern == rows.end()) {
            legacy.help = "0.x. " + legacy.help;
            rows.push_back(std::move(legacy));
        } else if (modern->fallback != legacy.fallback) {
            modern->fallback += " (0.x: " + legacy.fallback + ")";
        }
    }
    return rows;
}

std::string section_for(const Plugin& plugin) {
    std::string text =
        "\n### " + std::string(plugin.type) + "\n\n" + std::string(plugin.summary) + "\n";
    const std::vector<ParameterDoc> rows = parameters_in_both_dialects(plugin);
    if (!rows.empty()) text += "\n| name | kind | default | meaning |\n|---|---|---|---|\n";
    for (const ParameterDoc& row : rows) {
        const std::string values = row.range.empty() ? "" : " Values: " + row.range + ".";
        text += "| " +
                join({"`" + row.name + "`", row.kind, row.fallback, row.help + values}, " | ") +
                " |\n";
    }
    return text;
}

}  // namespace

std::string parameter_reference() {
    std::string text = introduction;
    std::string_view tag;
    for (const Plugin* plugin : all_plugins()) {
        if (plugin->tag != tag) text += "\n## `<" + std::string(plugin->tag) + ">`\n";
        tag = plugin->tag;
        text += section_for(*plugin);
    }
    return text;
}

}  // namespace scrim
