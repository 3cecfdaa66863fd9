#include "apps/session/fingerprint.h"

#include <zlib.h>

#include <fstream>
#include <set>
#include <sstream>
#include <utility>

namespace scrim {
namespace {

constexpr std::string_view file_mark = "file ";

std::filesystem::file_time_type time_of_change(const std::string& path) {
    std::error_code ignored;
    return std::filesystem::last_write_time(path, ignored);
}

std::string digest_of(const std::string& path) {
    std::ifstream file(path, std::ios::binary);
    std::vector<char> block(1 << 20);
    uint64_t size = 0, checksum = 0;
    while (file.read(block.data(), std::ssize(block)).gcount() > 0) {
        size += file.gcount();
        checksum = crc32_z(checksum, reinterpret_cast<const Bytef*>(block.data()), file.gcount());
    }
    return std::to_string(size) + ":" + std::to_string(checksum);
}

std::optional<std::string> first_line_only_in(const std::string& text, const std::string& other) {
    std::istringstream lines(text);
    for (std::string line; std::getline(lines, line);) {
        if (("\n" + other).find("\n" + line + "\n") == std::string::npos) return line;
    }
    return std::nullopt;
}

}  // namespace

Fingerprint::Fingerprint(const SceneOptions& options, const std::vector<std::string>& files) {
    namespace fs = std::filesystem;
    for (const std::string& flag : picture_flags(options)) add(flag);
    std::vector<std::string> paths = files;
    paths.push_back(options.path);
    if (const char* config = std::getenv("OCIO"); config != nullptr && *config != 0)
        paths.emplace_back(config);
    // Names start from the scene, so that its folder may move.
    const fs::path folder = fs::absolute(options.path).parent_path().lexically_normal();
    for (const std::string& path : paths)
        unread_.push_back({path, fs::absolute(path).lexically_normal().lexically_proximate(folder),
                           time_of_change(path)});
}

const std::string& Fingerprint::text() {
    std::set<std::string> lines;
    for (const auto& [path, name, changed] : std::exchange(unread_, {})) {
        const std::string digest = digest_of(path);
        lines.insert(std::string(file_mark).append(name).append(" ").append(
            time_of_change(path) == changed ? digest : "changed-while-rendering"));
    }
    for (const std::string& line : lines) add(line);
    return lines_;
}

std::string fingerprint_difference(const std::string& theirs, const std::string& ours) {
    const auto had = first_line_only_in(theirs, ours), lacked = first_line_only_in(ours, theirs);
    if (had && !had->starts_with(file_mark)) return "it was made with " + *had;
    if (lacked && !lacked->starts_with(file_mark)) return "it was made without " + *lacked;
    const std::string line = had.value_or(lacked.value_or(""));
    if (line.empty()) return "its flags came in another order";
    return line.substr(0, line.rfind(' ')).substr(file_mark.size()) + " is not the same file";
}

}  // namespace scrim
