#include <fnmatch.h>

#include <filesystem>
#include <iostream>

#include "apps/cli/attempt.h"
#include "apps/cli/command.h"
#include "apps/cli/open_session.h"
#include "apps/cli/program_context.h"
#include "apps/cli/shared_flags.h"
#include "apps/diff/find_scenes.h"
#include "apps/diff/junit.h"
#include "apps/diff/report_page.h"
#include "apps/diff/verdict.h"
#include "apps/output/image_output.h"
#include "apps/session/footprint.h"
#include "core/io/file.h"
#include "core/io/text.h"
#include "core/runtime/stopwatch.h"
#include "scene/formats/assets.h"

namespace scrim {
namespace {

using Status = TestResult::Status;

constexpr const char* reference_version_attribute = "scrim/referenceVersion";
constexpr int reference_version = 1;

struct TestOptions {
    std::string folder, references;
    std::vector<std::string> skipped;
    SceneOptions scene;
    ComparisonOptions comparison;
    std::string junit, report;
    bool updates = false;
    bool is_quiet = false;
};

void add_test_flags(Flags& flags, TestOptions& options) {
    flags.argument("folder", options.folder,
                   "Every scene, glTF asset and USD stage under it is a test");
    flags.flag("--update", options.updates, "Write the references, and compare nothing");
    flags.text("--references", "DIR", options.references,
               "Keep them here, and not beside the scenes");
    flags.repeated("--skip", "PATTERN", options.skipped,
                   "Leave out the scenes that match, such as 'slow/*'");
    flags.text("--junit", "FILE", options.junit, "Write the results as JUnit XML");
    flags.text("--report", "FILE.html", options.report, "Write a page that shows every test");
    add_comparison_flags(flags, options.comparison);
    add_scene_flags(flags, options.scene);
    flags.flag("-q,--quiet", options.is_quiet, "Print only what fails");
}

std::string word_for(Status status) {
    return std::array{
        "same", "updated", "skipped", "different", "missing", "broken", "stopped"}[size_t(status)];
}

Picture read_reference(const std::string& path) {
    Picture reference(path);
    const auto& attributes = reference.image().attributes;
    const auto version = attributes.find(reference_version_attribute);
    if (version != attributes.end() && version->second != HeaderValue(reference_version))
        throw InputError({path},
                         "a later Scrim wrote this reference; use that one, or run with --update");
    return reference;
}

/// An asset keeps its extension in the name, if a scene beside it would have the same.
std::filesystem::path reference_path(const TestOptions& options, const std::string& name) {
    const auto has_namesake = [&](const char* extension) {
        return extension_of(name) != extension &&
               std::filesystem::exists(std::filesystem::path(options.folder) /
                                       with_extension(name, extension));
    };
    const bool is_ambiguous =
        (is_asset_file(name) && (has_namesake(".xml") || has_namesake(".gltf"))) ||
        (asset_type_of(name) == "usd" &&
         (has_namesake(".glb") || std::ranges::any_of(stage_extensions, has_namesake)));
    return std::filesystem::path(options.references.empty() ? options.folder : options.references) /
           (is_ambiguous ? name + ".reference.exr" : with_extension(name, ".reference.exr"));
}

bool matches(const std::string& pattern, const std::string& name) {
    return fnmatch(pattern.c_str(), name.c_str(), 0) == 0;
}

constexpr const char* not_reached = "the run ended before this scene was finished";

class TestRun {
public:
    TestRun(const Context& context, const TestOptions& options)
        : context_(context), options_(options) {}

    TestResult run(const std::string& name) {
        const Stopwatch stopwatch;
        TestResult result;
        try {
            result = is_skipped(name) ? uncompared(name, Status::skipped, "left out by --skip")
                                      : render_and_judge(name);
        } catch (const InputError& error) {
            result = uncompared(name, Status::broken,
                                without_last_newline(messages_of(error.diagnostics())));
        } catch (const std::exception& error) {
            result = uncompared(name, Status::unfinished, message_about(name, error));
        }
        result.seconds = stopwatch.seconds();
        return result;
    }

    ReportPage& page() { return page_; }

private:
    bool is_skipped(const std::string& name) const {
        return std::ranges::any_of(
            options_.skipped, [&](const std::string& pattern) { return matches(pattern, name); });
    }

    TestResult render_and_judge(const std::string& name) {
        if (StopSignals::received() != 0) return uncompared(name, Status::unfinished, not_reached);
        SceneOptions scene = options_.scene;
        scene.path = std::filesystem::path(options_.folder) / name;
        scene.render.extra_aovs = {"variance"};
        Session session = commit_scene_file(context_, scene);
        std::cerr << messages_of(session.diagnostics());
        session.trim();
        if (const auto warning = check_memory(session.footprint(), {scene.path}))
            std::cerr << warning->message() << '\n';
        const std::filesystem::path path = reference_path(options_, name);
        if (options_.updates) {
            std::filesystem::create_directories(path.parent_path());
            check_writable(path);
        }
        if (session.render({}, {.should_cancel = [] { return StopSignals::received() != 0; }}) !=
            RenderStatus::finished)
            return uncompared(name, Status::unfinished, not_reached);
        std::cerr << messages_of(session.stats().warnings);
        Image image = session.image();
        image.attributes[reference_version_attribute] = reference_version;
        const Picture test(scene.path, std::move(image));

        if (options_.updates) {
            write_image(context_, path, test.image(), {Precision::single});
            return uncompared(name, Status::updated, path, &test);
        }
        if (!std::filesystem::exists(path))
            return uncompared(name, Status::missing,
                              "there is no " + path.string() + "; make it with --update", &test);
        return judged(name, read_reference(path), test);
    }

    static std::string without_last_newline(const std::string& lines) {
        return lines.substr(0, lines.size() - 1);
    }

    TestResult judged(const std::string& name, const Picture& reference, const Picture& test) {
        const Comparison comparison = compare(reference, test, options_.comparison);
        if (!options_.report.empty()) page_.add(name, reference, test, comparison);
        if (comparison.has_few_samples && comparison.is_same())
            std::cerr << name
                      << ": warning: with so few samples a large change can pass; raise --spp\n";
        std::vector<std::string> lines = comparison.findings();
        if (comparison.beauty() != nullptr) lines.push_back(measures_of(comparison));
        if (comparison.method == Comparison::Method::thresholds)
            lines.push_back(comparison.method_note);
        return {name, comparison.is_same() ? Status::same : Status::different, join(lines, "\n")};
    }

    TestResult uncompared(const std::string& name, Status status, const std::string& message,
                          const Picture* test = nullptr) {
        if (!options_.report.empty()) page_.add(name, word_for(status), message, test);
        return {name, status, message};
    }

    const Context& context_;
    const TestOptions& options_;
    ReportPage page_;
};

void print_result(const TestResult& result) {
    std::string word = word_for(result.status);
    word.resize(10, ' ');
    std::cout << word << result.name << '\n';
    for (const std::string_view line :
         split(result.has_failed() ? std::string_view(result.details) : "", "\n"))
        std::cout << "          " << line << '\n';
    std::cout << std::flush;
}

void check_test_options(const TestOptions& options, const std::vector<std::string>& names) {
    const auto& [is_exact, threshold, layers] = options.comparison;
    if (options.updates && (is_exact || threshold || !layers.empty()))
        throw InputError({"--update"},
                         "it compares nothing, so it takes no --exact, --threshold or --layers");
    check_comparison_options(options.comparison);
    if (std::filesystem::exists(options.references) &&
        !std::filesystem::is_directory(options.references))
        throw InputError({options.references}, "--references takes a folder");
    for (const std::string& pattern : options.skipped) {
        if (std::ranges::none_of(names,
                                 [&](const std::string& name) { return matches(pattern, name); }))
            std::cerr << "--skip: warning: no scene matches " << in_quotes(pattern) << '\n';
    }
    std::vector<std::string> inputs;
    for (const std::string& name : names)
        inputs.insert(inputs.end(), {std::filesystem::path(options.folder) / name,
                                     reference_path(options, name)});
    check_names_differ({options.junit, options.report}, inputs, "a test");
    check_page_output(options.report);
    if (!options.junit.empty()) check_writable(options.junit);
}

/// However this run ends, an earlier one's results must not pass for its own.
void remove_old_results(const TestOptions& options) {
    if (!is_stream(options.junit) && is_junit_file(options.junit)) remove_file(options.junit);
    if (extension_of(options.report).starts_with(".htm")) remove_file(options.report);
}

/// The JUnit file is kept up to date, in case the process is killed.
std::vector<TestResult> run_tests(TestRun& run, const TestOptions& options,
                                  const std::vector<std::string>& names) {
    std::vector<TestResult> results;
    results.reserve(names.size());
    for (const std::string& name : names)
        results.push_back({name, Status::unfinished, not_reached});
    bool keeps_junit = !options.junit.empty() && !is_stream(options.junit);
    for (TestResult& result : results) {
        keeps_junit = keeps_junit && attempt(options.junit, [&] {
                          write_file(options.junit, junit_xml(options.folder, results));
                      });
        result = run.run(result.name);
        if (!options.is_quiet || result.has_failed()) print_result(result);
    }
    return results;
}

ExitStatus test_folder(const Context& context, const TestOptions& options) {
    Diagnostics warnings;
    const std::vector<std::string> names =
        find_scenes(options.folder, options.scene.load, warnings);
    std::cerr << messages_of(warnings.entries());
    if (names.empty())
        throw InputError(
            {options.folder},
            "no scene with a <sensor> is under this folder, and no glTF asset or USD stage");
    check_test_options(options, names);

    const StopSignals signals;
    TestRun run(context, options);
    const std::vector<TestResult> results = run_tests(run, options, names);
    const bool has_junit = options.junit.empty() || attempt(options.junit, [&] {
                               write_file(options.junit, junit_xml(options.folder, results));
                           });
    const bool has_report = options.report.empty() || attempt(options.report, [&] {
                                run.page().write(options.report, options.folder, context.color());
                            });

    const size_t failures = std::ranges::count_if(results, &TestResult::has_failed);
    const size_t skips = std::ranges::count(results, Status::skipped, &TestResult::status);
    if (skips == results.size()) throw InputError({"--skip"}, "it leaves no scene to test");
    if (!options.is_quiet || failures > 0)
        std::cout << counted(results.size(), "scene") << ", " << skips << " skipped, " << failures
                  << " failed\n";
    if (!has_junit || !has_report ||
        std::ranges::count(results, Status::unfinished, &TestResult::status) > 0)
        return ExitStatus::could_not_finish;
    if (std::ranges::count(results, Status::broken, &TestResult::status) > 0)
        return ExitStatus::bad_input;
    return failures > 0 ? ExitStatus::images_differ : ExitStatus::done;
}

ExitStatus run_test(const TestOptions& options) {
    remove_old_results(options);
    const ProgramContext context(options.scene.context);
    return unless_stopped(context.evaluate([&] { return test_folder(context, options); }));
}

}  // namespace

Command test_command() {
    return {
        "test", "Render every scene in a folder, and compare each with its reference.",
        "scrim test scenes --update\n  scrim test scenes --junit results.xml --report report.html",
        with_options(add_test_flags, run_test)};
}

}  // namespace scrim
