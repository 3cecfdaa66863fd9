#include "apps/cli/command.h"
#include "apps/cli/manual/manual.h"
#include "core/io/text.h"

namespace scrim {
namespace {

constexpr const char* man_synopsis = R"(.SH SYNOPSIS
.B scrim
.I command
.RI [ flags ]
.br
.B scrim
.I scene.xml
.RI [ flags ]
.SH DESCRIPTION
Scrim renders scenes in Mitsuba's XML on the CPU, compares images and materials, and rebalances
lights after the render. The manual is in
.IR share/doc/scrim .
.SH COMMANDS
)";

constexpr const char* man_ending = R"(.SH ENVIRONMENT
.TP
.B OCIO
An OpenColorIO config, for textures, the working space and views.
.TP
.B SCRIM_PYTHON
The Python that reads USD. It needs usd-core and NumPy.
.TP
.B SCRIM_OIDN
The path of Open Image Denoise's library, for \-\-denoise.
.TP
.B SLURM_CPUS_PER_TASK
The most threads that are used by default.
.SH EXIT STATUS
0 if done or the same, 1 if images differ, 2 for bad input or usage, 3 if it could not finish, and
128 + n after signal n.
)";

std::string roff_line(std::string_view text) {
    std::string line = text.starts_with('.') || text.starts_with('\'') ? "\\&" : "";
    for (const char letter : text) {
        if (letter == '-' || letter == '\\') line += '\\';
        line += letter == '\\' ? 'e' : letter;
    }
    return line + "\n";
}

std::string man_section(const Command& command) {
    std::string text = ".SS " + command.name + "\n" + roff_line(command.summary) + ".IP\n.EX\n" +
                       roff_line(command.example) + ".EE\n";
    Flags flags;
    command.prepare(flags);
    for (const Flag& flag : flags.all()) {
        text += ".TP\n.B " + roff_line(flag.names + (flag.kind.empty() ? "" : " ") + flag.kind) +
                roff_line(flag.help);
    }
    return text;
}

}  // namespace

std::string man_page() {
    std::string text =
        ".TH SCRIM 1\n.SH NAME\nscrim \\- " + roff_line(scrim_summary) + man_synopsis;
    for (const Command& command : all_commands()) text += man_section(command);
    return text + man_ending;
}

}  // namespace scrim
