#include "apps/cli/manual/manual.h"
#include "core/io/text.h"
#include "core/plugin/parameters.h"
#include "scene/compile/plugins.h"
#include "scene/formats/mitsuba/legacy.h"

namespace scrim {
namespace {

constexpr const char* introduction = R"(# Parameter reference

Made from the code by `make docs`; `scrim reference` prints the same. Names match without regard to
case or underscores. An [ignored](#ignored-parameters) parameter is accepted and not followed. One that would
change the picture gets a warning.
[Files for Mitsuba 0.x](#files-for-mitsuba-0x) differ in a few ways.
)";

std::string section_for(const Plugin& plugin) {
    std::string text =
        "\n### " + std::string(plugin.type) + "\n\n" + std::string(plugin.summary) + "\n";
    const std::vector<ParameterDoc> rows = parameters_of(plugin);
    if (!rows.empty()) text += "\n| name | kind | default | meaning |\n|---|---|---|---|\n";
    for (const ParameterDoc& row : rows) {
        if (row.help.empty()) continue;  // An earlier row speaks for it.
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
    return text + "\n## Ignored parameters\n\n" + ignored_reference() +
           "\n## Files for Mitsuba 0.x\n\n" + legacy_reference();
}

}  // namespace scrim
