// The only file that includes CLI11, which is slow to compile.
#include "apps/cli/command_line.h"

#include <fcntl.h>
#include <unistd.h>

#include <CLI/CLI.hpp>
#include <iostream>

#include "apps/cli/attempt.h"
#include "apps/cli/command.h"
#include "core/io/text.h"
#include "core/runtime/diagnostics.h"
#include "scene/formats/assets.h"

namespace scrim {

namespace {

void declare_to(CLI::App& parser, const Flags& flags) {
    for (const Flag& flag : flags.all()) {
        const auto add = [&]<class T>(const T& target) {
            if constexpr (std::same_as<T, bool*>)
                return parser.add_flag(flag.names, *target, flag.help);
            else if constexpr (std::is_pointer_v<T>)
                return parser.add_option(flag.names, *target, flag.help)->type_name(flag.kind);
            else
                return parser.add_option_function(flag.names, target, flag.help)
                    ->type_name(flag.kind);
        };
        CLI::Option* option = std::visit(add, flag.target)->required(flag.is_required)->take_last();
        if (std::holds_alternative<std::vector<std::string>*>(flag.target) ||
            std::holds_alternative<Flag::ListParser>(flag.target))
            option->allow_extra_args(flag.is_positional())->take_all();
        if (std::holds_alternative<std::optional<int>*>(flag.target))
            option->check(CLI::Range(flag.low, flag.high).description(""));
    }
}

void parse_words(CLI::App& parser, std::vector<std::string> words) {
    std::ranges::reverse(words);  // CLI11 takes them from the back.
    parser.parse(words);
}

/// `scrim SCENE.xml ...` is Mitsuba's way to render.
bool lacks_command(const std::vector<std::string>& arguments) {
    const auto is_scene = [](const std::string& word) {
        return lowercase(word).ends_with(".xml") || is_asset_file(word);
    };
    return std::ranges::any_of(arguments, is_scene) &&
           (is_scene(arguments[0]) || arguments[0].starts_with('-'));
}

/// As in `scrim -t 1 check scene.xml`, which would be taken for a render of "check".
void refuse_late_command(const std::vector<std::string>& arguments,
                         const std::vector<std::string>& commands) {
    const auto found = std::ranges::find_first_of(arguments, commands);
    if (found != arguments.end())
        throw InputError({"scrim"},
                         "the command " + in_quotes(*found) + " must come before its flags");
}

ExitStatus dispatch(std::vector<std::string> arguments) {
    CLI::App app(std::string("Scrim, ") + scrim_summary + ".", "scrim");
    app.set_version_flag("--version", "scrim " SCRIM_VERSION);
    app.footer("Example:\n  scrim render scene.xml -o picture.png");
    app.require_subcommand(1);

    std::vector<std::string> names;
    std::map<std::string, std::function<ExitStatus()>> runners;
    for (const Command& command : all_commands()) {
        Flags flags;
        runners[command.name] = command.prepare(flags);
        declare_to(*app.add_subcommand(command.name, command.summary)
                        ->footer("Example:\n  " + command.example),
                   flags);
        names.push_back(command.name);
    }

    if (arguments.empty()) {
        std::cerr << app.help();
        return ExitStatus::bad_input;
    }
    const std::vector<std::string> given = arguments;
    if (lacks_command(arguments)) arguments.insert(arguments.begin(), "render");
    if (!arguments[0].starts_with('-') && !runners.contains(arguments[0])) {
        throw InputError({"scrim"}, "there is no command " + in_quotes(arguments[0]) +
                                        "; choose from " + join(names));
    }
    try {
        parse_words(app, arguments);
    } catch (const CLI::ParseError& error) {
        if (error.get_exit_code() != 0 && !runners.contains(given[0]))
            refuse_late_command(given, names);
        return app.exit(error) == 0 ? ExitStatus::done : ExitStatus::bad_input;
    }
    return runners.at(app.get_subcommands().front()->get_name())();
}

/// A reader that has gone, or a file that grows too large, then only fails the write.
void survive_failed_writes() {
    // Unlike SIG_IGN, a handler does not pass to the programs that this one starts.
    for (const int number : {SIGPIPE, SIGXFSZ}) std::signal(number, [](int /*number*/) {});

    // A file would take the place of a closed stream, and messages would land in it.
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
        if (fcntl(stream, F_GETFD) < 0) open("/dev/null", O_RDWR);
    }
}

}  // namespace

void Flags::read(std::vector<std::string> words) const try {
    CLI::App parser;
    parser.set_help_flag();
    declare_to(parser, *this);
    parse_words(parser, std::move(words));
} catch (const CLI::ParseError& error) {
    throw InputError({"scrim"}, error.what());
}

int run_command_line(std::vector<std::string> arguments) {
    survive_failed_writes();
    try {
        const ExitStatus status = dispatch(std::move(arguments));
        // A pipe's reader may leave when it likes, but a file that is cut short is a failure.
        if (status == ExitStatus::done && !std::cout.flush() &&
            lseek(STDOUT_FILENO, 0, SEEK_CUR) >= 0)
            throw std::runtime_error("scrim: cannot write to standard output");
        return int(status);
    } catch (const InputError& error) {
        std::cerr << error.what() << '\n';
        return int(ExitStatus::bad_input);
    } catch (const std::exception& error) {
        std::cerr << message_about("scrim", error) << '\n';
    }
    return int(ExitStatus::could_not_finish);
}

}  // namespace scrim
