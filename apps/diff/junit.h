#pragma once

#include <string>
#include <vector>

namespace scrim {

struct TestResult {
    enum class Status { same, updated, skipped, different, missing, broken, unfinished };

    std::string name;
    Status status;
    std::string details;  // Its first line sums it up.
    double seconds = 0;

    bool has_failed() const { return status >= Status::different; }
};

/// JUnit's XML, as CI services read it.
std::string junit_xml(const std::string& suite, const std::vector<TestResult>& results);

/// Whether the file is one that `junit_xml` could have filled.
bool is_junit_file(const std::string& path);

}  // namespace scrim
