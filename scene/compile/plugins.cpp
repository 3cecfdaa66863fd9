#include "scene/compile/plugins.h"

#include "core/io/text.h"
#include "scene/prelit/projector.h"
#include "scene/settings/integrator_settings.h"
#include "scene/shapes/shape.h"
#include "scene/view/sensor.h"

namespace scrim {
namespace {

/// The reference has one section for each tag.
void add_beside_its_kind(PluginList& list, const Plugin* plugin) {
    const auto kin = std::find_if(list.rbegin(), list.rend(),
                                  [&](const Plugin* other) { return other->tag == plugin->tag; });
    list.insert(kin == list.rend() ? list.end() : kin.base(), plugin);
}

}  // namespace

const PluginList& all_plugins() {
    static const PluginList plugins = [] {
        PluginList joined;
        for (const PluginList& list :
             {integrator_plugins(), sensor_plugins(), film_plugins(), filter_plugins(),
              shape_plugins(), material_plugins(), PluginList{SCRIM_PLUGIN(materialx_plugin)},
              texture_plugins(), PluginList{SCRIM_PLUGIN(volume_texture_plugin)}, prelit_plugins(),
              emitter_plugins(),
              PluginList{SCRIM_PLUGIN(point_plugin), SCRIM_PLUGIN(spot_plugin),
                         SCRIM_PLUGIN(slide_projector_plugin)},
              medium_plugins()}) {
            for (const Plugin* plugin : list) add_beside_its_kind(joined, plugin);
        }
        return joined;
    }();
    return plugins;
}

const Plugin* find_plugin(std::string_view tag, std::string_view type) {
    for (const Plugin* plugin : all_plugins()) {
        if (plugin->tag == tag && same_name(plugin->type, type)) return plugin;
    }
    return nullptr;
}

std::vector<ParameterDoc> parameters_of(const Plugin& plugin) {
    Diagnostics unheard;
    const Context plain({.color_config = ""});
    Parameters recorder(plain, {}, {}, unheard);
    try {
        plugin.build(recorder);
    } catch (const InputError&) {
        // With nothing given, many plug-ins refuse, but only after they have asked for everything.
    }
    return recorder.asked();
}

std::string ignored_reference() {
    std::string text = "| in | parameter | a warning unless it is | why |\n|---|---|---|---|\n";
    std::vector<std::pair<std::string, std::vector<std::string>>> rows;
    for (const Plugin* plugin : all_plugins()) {
        for (const ParameterDoc& doc : parameters_of(*plugin)) {
            if (doc.kind != "ignored") continue;
            const std::string cells = join({"`" + doc.name + "`", doc.fallback, doc.help}, " | ");
            auto row = std::ranges::find(rows, cells, &decltype(rows)::value_type::first);
            if (row == rows.end()) row = rows.insert(row, {cells, {}});
            row->second.emplace_back(plugin->type);
        }
    }
    for (const auto& [cells, types] : rows) text += "| " + join(types) + " | " + cells + " |\n";
    return text;
}

}  // namespace scrim
