#include "apps/session/fingerprint.h"

#include <filesystem>
#include <set>
#include <sstream>

#include "apps/session/digest.h"
#include "apps/session/environment.h"
#include "apps/session/setting_text.h"
#include "apps/session/settings_table.h"
#include "core/image/color_config.h"
#include "scene/formats/usd/imported_stage.h"

namespace scrim {
namespace {

constexpr std::string_view file_mark = "file ", edits_mark = "edited ";
constexpr std::string_view environment_mark = "the environment {";

std::string environment_line(const Context& context) {
    std::string line(environment_mark);
    for (const auto& [name, value] : film_environment(context.color().path())) {
        if (value && !value->empty())
            line += (line.ends_with('{') ? "" : " ") + name + "=" + *value;
    }
    std::ranges::replace(line, '\n', ' ');
    return line + "}\n";
}

bool states_environment(const std::string& fingerprint) {
    return ("\n" + fingerprint).find("\n" + std::string(environment_mark)) != std::string::npos;
}

std::optional<std::string> first_line_only_in(const std::string& text, const std::string& other) {
    std::istringstream lines(text);
    for (std::string line; std::getline(lines, line);) {
        if (("\n" + other).find("\n" + line + "\n") == std::string::npos) return line;
    }
    return std::nullopt;
}

/// Version 1 stored these flags as they were typed, such as 64X64 or 064x64.
std::string with_usual_spelling(const std::string& fingerprint) {
    std::istringstream lines(fingerprint);
    std::string text;
    for (std::string line; std::getline(lines, line);) {
        const size_t start = line.find('=') + 1;
        const std::string flag = line.substr(0, start), value = line.substr(start);
        try {
            if (flag == "--res=") line = flag + text_of(parse_resolution(value));
            if (flag == "--crop=") line = flag + text_of(parse_crop(value));
            if (flag == "--shard=") line = flag + text_of(parse_shard(value));
        } catch (const InputError&) {
            // It then differs from any that is made now.
        }
        text += line + "\n";
    }
    return text;
}

std::filesystem::path folder_for_names(const std::string& scene) {
    return scene.empty() ? std::filesystem::current_path()
                         : std::filesystem::absolute(scene).parent_path().lexically_normal();
}

}  // namespace

Fingerprint::Fingerprint(const Context& context, const SceneDescription& scene,
                         const RenderSettings& settings, std::vector<FileStamp> files)
    : unread_(std::move(files)) {
    const SceneSource& source = scene.source();
    SceneOptions options{.load = source.options, .render = settings};
    if (!settings.frame) options.render.frame = source.options.frame;
    for (const std::string& flag : picture_flags(options)) flags_ += flag + "\n";
    if (settings.time_limit) flags_ += "--time\n";
    flags_ += environment_line(context);
    if (scene.is_edited()) edited_ = scene;

    // What was unpacked from a .usdz counts by that file.
    for (const ImportedAsset& asset : source.assets) {
        if (asset.stage)
            std::erase_if(unread_, [&](const FileStamp& file) {
                return asset.stage->unpacked.holds(file.path);
            });
    }
    if (!context.color().path().empty()) unread_.push_back(FileStamp::of(context.color().path()));
    folder_ = folder_for_names(source.path);
}

std::string Fingerprint::text() {
    if (edited_) flags_ += std::string(edits_mark) + digest_of(*edited_) + "\n";
    edited_.reset();
    std::set<std::string> lines;
    for (const FileStamp& file : unread_) {
        const std::string name =
            std::filesystem::absolute(file.path).lexically_normal().lexically_proximate(folder_);
        const std::string digest = digest_of_input(file);
        lines.insert(std::string(file_mark).append(name).append(" ").append(
            file.is_current() ? digest : "changed-while-rendering"));
    }
    unread_.clear();
    for (const std::string& about_file : lines) files_ += about_file + "\n";
    return flags_ + files_;
}

std::string filter_lines(const std::string& text,
                         const std::function<bool(const std::string&)>& is_wanted) {
    std::istringstream lines(text);
    std::string kept;
    for (std::string line; std::getline(lines, line);) {
        if (is_wanted(line)) kept += line + "\n";
    }
    return kept;
}

bool is_fingerprint_like(const std::string& model, const std::string& other, int frame,
                         const std::string& scene) {
    const auto is_shared = [](const std::string& line) {
        return !line.starts_with(file_mark) && !line.starts_with("--frames=");
    };
    const auto has = [&](const std::string& start) {
        return ("\n" + other).find("\n" + start) != std::string::npos;
    };
    const auto is_outdated = [&](const std::string& line) {
        if (!line.starts_with(file_mark)) return false;
        const size_t space = line.rfind(' ');
        const std::string name = line.substr(0, space).substr(file_mark.size());
        const FileStamp file = FileStamp::of((folder_for_names(scene) / name).lexically_normal());
        return digest_of_input(file) != line.substr(space + 1);
    };
    return filter_lines(model, is_shared) == filter_lines(other, is_shared) &&
           has("--frames=" + std::to_string(frame) + "\n") &&
           has(std::string(file_mark) + std::filesystem::path(scene).filename().string() + " ") &&
           filter_lines(other, is_outdated).empty();
}

std::optional<std::string> fingerprint_difference(const std::string& stored,
                                                  const std::string& other) {
    // The first files of version 1 did not state their environment, so it cannot be compared.
    const bool has_environments = states_environment(stored) && states_environment(other);
    const auto is_compared = [&](const std::string& line) {
        return has_environments || !line.starts_with(environment_mark);
    };
    const std::string theirs = filter_lines(with_usual_spelling(stored), is_compared),
                      ours = filter_lines(with_usual_spelling(other), is_compared);
    if (theirs == ours) return std::nullopt;
    const auto had = first_line_only_in(theirs, ours), lacked = first_line_only_in(ours, theirs);
    if (had.value_or("").starts_with(edits_mark) || lacked.value_or("").starts_with(edits_mark))
        return "its scene was edited in another way, as by --set";
    if (had && !had->starts_with(file_mark)) return "it was made with " + *had;
    if (lacked && !lacked->starts_with(file_mark)) return "it was made without " + *lacked;
    const std::string line = had.value_or(lacked.value_or(""));
    if (line.empty()) return "its flags came in another order";
    return line.substr(0, line.rfind(' ')).substr(file_mark.size()) + " is not the same file";
}

}  // namespace scrim
