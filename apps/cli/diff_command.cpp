#include <iostream>

#include "apps/cli/attempt.h"
#include "apps/cli/command.h"
#include "apps/cli/program_context.h"
#include "apps/cli/shared_flags.h"
#include "apps/diff/report_page.h"
#include "apps/diff/verdict.h"
#include "apps/output/image_output.h"
#include "apps/output/json_file.h"

namespace scrim {
namespace {

struct DiffOptions {
    std::string reference, test;
    ComparisonOptions comparison;
    std::string json, report;
    bool is_quiet = false;
};

void add_diff_flags(Flags& flags, DiffOptions& options) {
    flags.argument("reference", options.reference, "The image as it should be");
    flags.argument("test", options.test, "The image as it is");
    add_comparison_flags(flags, options.comparison);
    flags.text("--json", "FILE", options.json, "Write the verdict and the measures");
    flags.text("--report", "FILE.html", options.report, "Write a page that shows the differences");
    flags.flag("-q,--quiet", options.is_quiet, "Print nothing if they are the same");
}

ExitStatus diff_files(const Context& context, const DiffOptions& options) {
    check_comparison_options(options.comparison);
    check_names_differ({options.json, options.report}, {options.reference, options.test},
                       "the diff");
    check_page_output(options.report);
    if (!options.json.empty()) check_writable(options.json);
    // If the images cannot be read, an earlier verdict must not pass for this one.
    for (const std::string& path : {options.json, options.report}) remove_file(path);

    const Picture reference(options.reference), test(options.test);
    const Comparison comparison = compare(reference, test, options.comparison);
    if (!options.is_quiet || !comparison.is_same()) {
        if (!comparison.method_note.empty()) std::cerr << comparison.method_note << '\n';
        std::cout << (comparison.is_same() ? "same\n" : "different\n");
        for (const std::string& line : comparison.findings()) std::cout << "  " << line << '\n';
        if (comparison.beauty() != nullptr) std::cout << "  " << measures_of(comparison) << '\n';
    }
    const bool has_json = options.json.empty() || attempt(options.json, [&] {
                              write_json(options.json, json_of(comparison));
                          });
    if (!options.report.empty()) {
        ReportPage page;
        page.add(options.test, reference, test, comparison);
        page.write(options.report, options.reference, context.color());
    }
    if (!has_json) return ExitStatus::could_not_finish;
    return comparison.is_same() ? ExitStatus::done : ExitStatus::images_differ;
}

ExitStatus run_diff(const DiffOptions& options) {
    const ProgramContext context;
    return context.evaluate([&] { return diff_files(context, options); });
}

}  // namespace

Command diff_command() {
    return {"diff", "Compare two images, and tell noise from change.",
            "scrim diff before.exr after.exr --report diff.html",
            with_options(add_diff_flags, run_diff)};
}

}  // namespace scrim
