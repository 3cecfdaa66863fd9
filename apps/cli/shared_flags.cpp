#include "apps/cli/shared_flags.h"

#include <iostream>

#include "apps/session/setting_text.h"
#include "core/image/display.h"
#include "core/io/file.h"
#include "core/io/text.h"

namespace scrim {
namespace {

/// Where the parser puts a setting, or what reads it.
struct FlagTarget {
    Flag::Target operator()(auto* plain) const { return plain; }
    Flag::Target operator()(std::optional<Resolution>* size) const {
        return parsed(size, parse_resolution);
    }
    Flag::Target operator()(std::optional<Window>* crop) const { return parsed(crop, parse_crop); }
    Flag::Target operator()(std::optional<Shard>* shard) const {
        return parsed(shard, parse_shard);
    }
    Flag::Target operator()(std::vector<PathAov>* paths) const {
        return named(paths, "--path", "NAME=EXPRESSION");
    }
    Flag::Target operator()(std::vector<std::pair<std::string, std::string>>* definitions) const {
        return named(definitions, "-D", "NAME=VALUE");
    }

    template <class T>
    static Flag::Parser parsed(std::optional<T>* target, T (*parse)(const std::string&)) {
        return [=](const std::string& text) {
            *target = text.empty() ? std::nullopt : std::optional(parse(text));
        };
    }

    static Flag::ListParser named(auto* target, const std::string& flag, const std::string& form) {
        return [=](const std::vector<std::string>& texts) {
            for (const std::string& text : texts) {
                const size_t equals = text.find('=');
                if (equals == 0 || equals == std::string::npos)
                    throw InputError({flag}, "expected " + form + ", not " + in_quotes(text));
                target->push_back({text.substr(0, equals), text.substr(equals + 1)});
            }
        };
    }
};

Flag::ListParser folder_parser(std::vector<std::string>& folders) {
    return [&folders](const std::vector<std::string>& lists) {
        for (const std::string& list : lists) {
            for (const std::string_view folder : split(list, ";")) folders.emplace_back(folder);
        }
    };
}

void add_rows(Flags& flags, SceneOptions& options,
              const std::function<bool(const Setting&)>& is_wanted) {
    for (const Setting& row : settings_table(options)) {
        if (!is_wanted(row)) continue;
        flags.add({.names = row.names,
                   .kind = std::holds_alternative<bool*>(row.target) ? "" : row.kind,
                   .help = row.help,
                   .target = row.flag() == "--append" ? folder_parser(options.load.search_folders)
                                                      : std::visit(FlagTarget(), row.target),
                   .low = row.low,
                   .high = row.high});
    }
}

}  // namespace

void add_quality_flags(Flags& flags, SceneOptions& options) {
    add_rows(flags, options,
             [](const Setting& row) { return row.offered == Setting::Offered::always; });
}

void add_scene_flags(Flags& flags, SceneOptions& options) {
    add_rows(flags, options,
             [](const Setting& row) { return row.offered != Setting::Offered::by_name; });
}

void add_setting_flag(Flags& flags, SceneOptions& options, const std::string& flag) {
    add_rows(flags, options, [&](const Setting& row) { return row.flag() == flag; });
}

void add_comparison_flags(Flags& flags, ComparisonOptions& options) {
    flags.flag("--exact", options.is_exact, "Compare bits");
    flags.number("--threshold", "SHARE", options.threshold,
                 "Allow each pixel this relative difference, and use no variance");
    flags.text("--layers", "LIST", options.layers, "Compare only these, such as beauty,Z");
}

void add_view_flags(Flags& flags, ViewOptions& options) {
    flags.number("--exposure", "STOPS", options.exposure, "Brighten every output but an EXR");
    flags.text("--view", "NAME", options.name, "srgb or filmic; with $OCIO, one of its config's");
}

void apply_view_flags(const Context& context, const ViewOptions& flags,
                      const std::vector<std::string>& outputs, Display& display) {
    const auto is_for_screen = [](const std::string& path) {
        return !path.empty() && extension_of(path) != ".exr";
    };
    if (std::ranges::none_of(outputs, is_for_screen)) {
        if (!flags.exposure && flags.name.empty()) return;
        throw InputError({flags.exposure ? "--exposure" : "--view"},
                         "an EXR stays linear, and no other output is asked for, such as a .png");
    }
    const float exposure = flags.exposure.value_or(display.exposure);
    if (!(std::abs(exposure) <= 100))
        throw InputError({"--exposure"}, "expected -100 to 100 stops");
    if (!flags.name.empty()) display = {.view = flags.name};
    display.exposure = exposure;

    // A view may fail only when it is used, which must not be after a render.
    to_display({.window = {0, 0, 1, 1}, .channels = {"Y"}, .values = {1}}, display,
               context.color());
}

/// Without primaries on both sides, nothing leads from the file's space to the working one.
void warn_if_space_is_foreign(const Image& image, const std::string& path,
                              const WorkingSpace& working) {
    if (image.chromaticities && working.chromaticities()) return;
    const auto entry = image.attributes.find(color_space_attribute);
    const bool is_foreign = entry != image.attributes.end()
                                ? entry->second != HeaderValue(working.name())
                                : image.chromaticities.has_value();
    if (!is_foreign) return;
    std::cerr << path << ": warning: its colours are shown as if they were in "
              << (!working.name().empty() ? in_quotes(working.name()) : "Rec. 709")
              << "; set $OCIO as it was for the render\n";
}

void check_checkpoint_interval(std::optional<float> seconds) {
    if (seconds && !(*seconds > 0))
        throw InputError({"--checkpoint"}, "expected a number of seconds above 0");
}

}  // namespace scrim
