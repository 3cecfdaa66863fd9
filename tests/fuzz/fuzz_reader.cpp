// libFuzzer's target for the reader that $SCRIM_READER names. tests/fuzz/run builds and runs it.
#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>
#include <fstream>

#include "core/runtime/diagnostics.h"
#include "tests/support/readers.h"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerInitialize(int* /*count*/, char*** /*arguments*/) {
    std::ofstream("corpus/sample", std::ios::binary)
        << scrim::sample_for(std::getenv("SCRIM_READER"));
    return 0;
}

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, size_t size) {
    static const auto& read = scrim::checked_readers().at(std::getenv("SCRIM_READER"));
    static const int file = memfd_create("input", 0);
    if (ftruncate(file, 0) != 0 || pwrite(file, bytes, size, 0) != ssize_t(size)) std::abort();
    try {
        read("/proc/self/fd/" + std::to_string(file));
    } catch (const scrim::InputError&) {
        return 0;  // A refusal is an answer.
    }
    return 0;
}
