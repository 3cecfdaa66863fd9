#include "apps/farm/slurm_command.h"

#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <stdexcept>

#include "core/io/text.h"

namespace scrim {
namespace {

/// The other SBATCH_ variables give the account, the partition and so on, which are the user's.
std::string unwanted_variables(const std::string& program) {
    if (program == "sbatch") return "SBATCH_WAIT SBATCH_ARRAY_INX";
    std::string names = "SLURM_CLUSTERS";
    for (char** entry = environ; *entry != nullptr; ++entry) {
        const std::string_view text = *entry, name = text.substr(0, text.find('='));
        if (lowercase(name).starts_with(program + "_") &&
            name.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789") == std::string::npos)
            names.append(" ").append(name);
    }
    return names;
}

bool mentions(const SlurmReply& reply, std::initializer_list<const char*> phrases) {
    const std::string text = lowercase(join(reply.lines));
    return std::ranges::any_of(
        phrases, [&](const char* phrase) { return text.find(phrase) != std::string::npos; });
}

}  // namespace

// The phrases are from Slurm's table of errors.
bool SlurmReply::was_not_delivered() const {
    return mentions(*this, {"(connect failure)", "in standby mode", "temporarily unavailable"});
}

bool SlurmReply::is_transient() const {
    return was_not_delivered() ||
           mentions(*this, {"timed out", "unable to contact", "zero bytes", "connection"});
}

SlurmReply run_slurm_command(std::vector<std::string> words, const std::string& cluster) {
    const std::string program = words[0];
    if (!cluster.empty()) words.insert(words.begin() + 1, "--clusters=" + cluster);
    std::ranges::transform(words, words.begin(), shell_literal);
    const std::string command =
        "unset " + unwanted_variables(program) + "; " + join(words, " ") + " 2>&1";
    FILE* const pipe = popen(command.c_str(), "r");
    if (pipe == nullptr) throw std::runtime_error("scrim farm: cannot start " + program);
    std::string output;
    for (int letter = 0; (letter = std::fgetc(pipe)) != EOF;) output += char(letter);
    const int status = pclose(pipe);
    const std::vector<std::string_view> lines = split(output, "\n");
    return {WIFEXITED(status) ? WEXITSTATUS(status) : 1, {lines.begin(), lines.end()}};
}

}  // namespace scrim
