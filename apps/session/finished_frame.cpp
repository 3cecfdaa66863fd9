#include "apps/session/finished_frame.h"

#include <filesystem>

#include "apps/session/checkpoint.h"
#include "apps/session/digest.h"
#include "apps/session/fingerprint.h"
#include "core/image/display.h"
#include "core/io/text.h"

namespace scrim {
namespace {

/// The digest ties the fingerprint to this very picture, whoever replaces it later.
std::string heading_for(const std::string& output) {
    return "ScrimFrame 1\n" + digest_of_file(output) + "\n";
}

std::optional<std::string> header_difference(Session& session, const std::string& output) {
    const SceneInfo info = session.info();
    const RenderSettings& settings = session.settings();
    if (has_checkpoint(output)) return "a checkpoint marks it as partial";
    for (const std::string& input : info.input_files) {
        if (FileStamp::of(input).nanoseconds > FileStamp::of(output).nanoseconds)
            return "it is older than " + input;
    }
    Image image = read_exr(output);
    if (image.attributes["scrim/samples"] != HeaderValue(info.spp))
        return "it does not have " + counted(info.spp, "sample") + " a pixel";
    if (image.frame != info.frame || image.window != info.crop) return "it has another size";
    if (settings.seed && image.attributes["scrim/seed"] != HeaderValue(int(*settings.seed)))
        return "it has another seed";
    const bool has_layers = std::ranges::any_of(image.channels, [&](const std::string& name) {
        return name.size() > 1 || (name == "Z" && !image.find_channel("X"));
    });
    if (has_layers != (info.has_aovs || settings.denoise)) return "it has other layers";
    return std::nullopt;
}

}  // namespace

std::string fingerprint_beside(const std::string& output) {
    std::filesystem::path path(output);
    return path.replace_filename("." + path.filename().string() + ".fingerprint");
}

std::string render_fingerprint(Session& session) {
    const RenderSettings& settings = session.settings();
    return session.fingerprint() + "--spp=" + std::to_string(session.info().spp) + "\n" +
           (settings.time_limit ? "--time=" + format_number(*settings.time_limit) + "\n" : "") +
           (settings.denoise ? "--denoise\n" : "");
}

std::string output_fingerprint(const Context& context, const std::string& render,
                               const std::string& output, const OutputSettings& settings) {
    const std::string text = filter_lines(
        render, [](const std::string& line) { return !line.ends_with(earlier_count_mark); });
    if (extension_of(output) == ".exr")
        return text + (settings.precision == Precision::single ? "--float\n" : "");
    return text + "--exposure=" + format_number(settings.display.exposure) +
           "\n--view=" + view_name(settings.display, context.color()) + "\n";
}

void mark_finished(const std::string& output, const std::string& fingerprint) {
    if (!is_stream(output))
        write_file(fingerprint_beside(output), heading_for(output) + fingerprint);
}

std::optional<std::string> marked_fingerprint(const std::string& output) try {
    const std::string stored = read_file(fingerprint_beside(output)), heading = heading_for(output);
    return stored.starts_with(heading) ? std::optional(stored.substr(heading.size()))
                                       : std::nullopt;
} catch (const InputError&) {
    return std::nullopt;
}

FrameStatus status_of_frame(const Context& context, Session& session, const std::string& output,
                            const OutputSettings& settings, bool trusts_header) {
    std::error_code ignored;
    if (!std::filesystem::is_regular_file(output, ignored)) return {};
    const bool is_marked = std::filesystem::exists(fingerprint_beside(output), ignored);
    std::optional<std::string> difference = "nothing says how it was made";
    try {
        if (const auto stored = marked_fingerprint(output))
            difference = fingerprint_difference(
                *stored,
                output_fingerprint(context, render_fingerprint(session), output, settings));
        else if (!is_marked && trusts_header && extension_of(output) == ".exr")
            difference = header_difference(session, output);
    } catch (const InputError&) {
        difference = "it cannot be read";
    }
    if (difference) return {false, output + ": note: it is rendered again: " + *difference + "\n"};
    if (is_marked) return {true};
    return {true, output +
                      ": warning: it is kept, since its size and samples fit, but its other "
                      "settings are unknown; delete it to render it again\n"};
}

}  // namespace scrim
