#include "apps/diff/junit.h"

#include <algorithm>
#include <fstream>

#include "core/io/text.h"

namespace scrim {
namespace {

const std::string junit_start = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites";

/// What XML cannot hold at all becomes a question mark.
std::string xml_text(std::string_view text) {
    std::string escaped;
    while (!text.empty()) {
        const char first = text.front();
        const std::string_view letter = text.substr(0, utf8_length(text));
        if (std::string_view("<>&\"'\n\t\r").find(first) != std::string_view::npos) {
            escaped += "&#" + std::to_string(int(first)) + ";";
        } else {
            const bool is_allowed = !letter.empty() && uint8_t(first) >= ' ' &&
                                    letter != "\uFFFE" && letter != "\uFFFF";
            escaped += is_allowed ? letter : "?";
        }
        text.remove_prefix(std::max<size_t>(letter.size(), 1));
    }
    return escaped;
}

std::string xml_attribute(const std::string& name, const std::string& value) {
    return " " + name + "=\"" + xml_text(value) + "\"";
}

std::string element_for(const TestResult& result) {
    using enum TestResult::Status;
    return result.status >= broken    ? "error"
           : result.has_failed()      ? "failure"
           : result.status == skipped ? "skipped"
                                      : "system-out";
}

}  // namespace

std::string junit_xml(const std::string& suite, const std::vector<TestResult>& results) {
    std::string cases;
    double seconds = 0;
    for (const TestResult& result : results) {
        const std::string element = element_for(result);
        const std::string summary = result.details.substr(0, result.details.find('\n'));
        cases += "    <testcase" + xml_attribute("classname", suite) +
                 xml_attribute("name", result.name) +
                 xml_attribute("time", std::to_string(result.seconds)) + ">\n      <" + element +
                 (element == "system-out" ? "" : xml_attribute("message", summary)) + ">" +
                 xml_text(result.details) + "</" + element + ">\n    </testcase>\n";
        seconds += result.seconds;
    }
    const auto count = [&](const char* element) {
        return std::to_string(std::ranges::count(results, element, element_for));
    };
    const std::string totals =
        xml_attribute("name", suite) + xml_attribute("tests", std::to_string(results.size())) +
        xml_attribute("failures", count("failure")) + xml_attribute("errors", count("error")) +
        xml_attribute("time", std::to_string(seconds));
    return junit_start + totals + ">\n  <testsuite" + totals +
           xml_attribute("skipped", count("skipped")) + ">\n" + cases +
           "  </testsuite>\n</testsuites>\n";
}

bool is_junit_file(const std::string& path) {
    std::string start(junit_start.size(), ' ');
    std::ifstream(path).read(start.data(), std::ssize(start));
    return start == junit_start;
}

}  // namespace scrim
