#include "apps/command_line.h"

#include <CLI/CLI.hpp>
#include <iostream>

#include "apps/command.h"
#include "core/io/error.h"
#include "core/io/text.h"

namespace scrim {

void Flags::argument(Text name, std::string& target, Text help) {
    command_.add_option(name, target, help)->required()->type_name("");
}

void Flags::arguments(Text name, std::vector<std::string>& target, Text help) {
    command_.add_option(name, target, help)->type_name("")->take_all();
}

void Flags::flag(Text names, bool& target, Text help) { command_.add_flag(names, target, help); }

void Flags::text(Text names, Text kind, std::string& target, Text help) {
    command_.add_option(names, target, help)->type_name(kind);
}

void Flags::required_text(Text names, Text kind, std::string& target, Text help) {
    command_.add_option(names, target, help)->type_name(kind)->required();
}

void Flags::repeated(Text names, Text kind, std::vector<std::string>& target, Text help) {
    command_.add_option(names, target, help)->type_name(kind)->allow_extra_args(false)->take_all();
}

void Flags::number(Text names, Text kind, std::optional<float>& target, Text help) {
    command_.add_option(names, target, help)->type_name(kind);
}

void Flags::seed(Text names, std::optional<unsigned>& target, Text help) {
    command_.add_option(names, target, help)->type_name("N");
}

void Flags::count(Text names, std::optional<int>& target, Text help, int low, int high) {
    command_.add_option(names, target, help)
        ->type_name("N")
        ->check(CLI::Range(low, high).description(""));
}

namespace {

/// `scrim SCENE.xml ...` is Mitsuba's way to render.
bool lacks_command(const std::vector<std::string>& arguments) {
    const auto is_scene = [](const std::string& word) { return lowercase(word).ends_with(".xml"); };
    return std::ranges::any_of(arguments, is_scene) &&
           (is_scene(arguments[0]) || arguments[0].starts_with('-'));
}

ExitStatus dispatch(std::vector<std::string> arguments) {
    CLI::App app("Scrim, a path tracer for look development and visual effects.", "scrim");
    app.set_version_flag("--version", "scrim " SCRIM_VERSION);
    app.footer("Example:\n  scrim render scene.xml -o picture.png");
    app.require_subcommand(1);
    app.option_defaults()->take_last();

    std::vector<std::string> names;
    std::map<std::string, std::function<ExitStatus()>> runners;
    for (const Command& command :
         {render_command(), check_command(), comp_command(), diff_command(), test_command(),
          lookdev_command(), bake_command(), merge_command(), farm_command(),
          reference_command()}) {
        Flags flags(*app.add_subcommand(command.name, command.summary)
                         ->footer("Example:\n  " + command.example));
        runners[command.name] = command.prepare(flags);
        names.push_back(command.name);
    }

    if (arguments.empty()) {
        std::cerr << app.help();
        return ExitStatus::bad_input;
    }
    if (lacks_command(arguments)) arguments.insert(arguments.begin(), "render");
    if (!arguments[0].starts_with('-') && !runners.contains(arguments[0])) {
        throw InputError({"scrim"}, "there is no command " + in_quotes(arguments[0]) +
                                        "; choose from " + join(names));
    }
    try {
        std::ranges::reverse(arguments);  // CLI11 takes them from the back.
        app.parse(arguments);
    } catch (const CLI::ParseError& error) {
        return app.exit(error) == 0 ? ExitStatus::done : ExitStatus::bad_input;
    }
    return runners.at(app.get_subcommands().front()->get_name())();
}

}  // namespace

int run_command_line(std::vector<std::string> arguments) {
    try {
        return int(dispatch(std::move(arguments)));
    } catch (const InputError& error) {
        std::cerr << error.what() << '\n';
        return int(ExitStatus::bad_input);
    } catch (const std::bad_alloc&) {
        std::cerr << "scrim: out of memory\n";
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
    }
    return int(ExitStatus::could_not_finish);
}

}  // namespace scrim
