#include "core/io/file.h"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>
#include <random>

#include "core/io/text.h"

namespace scrim {
namespace {

namespace fs = std::filesystem;

struct CloseFile {
    void operator()(FILE* file) const { std::fclose(file); }
};
using File = std::unique_ptr<FILE, CloseFile>;

/// Renaming onto a link would replace the link, and not the file that the user means.
fs::path behind_links(const std::string& path) {
    std::error_code error;
    fs::path target = fs::weakly_canonical(path, error);
    // What is still a link leads to a file that does not exist yet.
    for (std::error_code ignored; !error && fs::is_symlink(target, ignored);)
        target = fs::weakly_canonical(target.parent_path() / fs::read_symlink(target), error);
    return error ? fs::path(path) : target;
}

/// Hidden, so that nothing watching the folder takes it for a frame. Its name is random, since
/// threads share a process id, and so do processes in different containers.
fs::path temporary_beside(const std::string& path) {
    std::random_device random;
    return behind_links(path).parent_path() /
           (".scrim-" + std::to_string(uint64_t{random()} << 32 | random()) + extension_of(path));
}

/// A network disk may report a failure only when the file is closed.
void write_directly(const std::string& path, bool syncs,
                    const std::function<void(const AppendBytes&)>& write) {
    const auto check = [](bool has_worked) {
        if (!has_worked) throw std::system_error(errno, std::generic_category());
    };
    File file(std::fopen(path.c_str(), "wb"));
    check(file != nullptr);
    write([&](std::string_view part) {
        check(std::fwrite(part.data(), 1, part.size(), file.get()) == part.size());
    });
    check(std::fflush(file.get()) == 0);
    if (syncs) check(fsync(fileno(file.get())) == 0 || errno == EINVAL);
    check(std::fclose(file.release()) == 0);
}

}  // namespace

std::string read_file(const std::string& path) {
    std::error_code error;
    const uintmax_t size = fs::file_size(path, error);
    if (error) throw InputError({path}, "cannot read the file: " + error.message());
    const File file(std::fopen(path.c_str(), "rb"));
    std::string contents(size, '\0');
    if (!file || std::fread(contents.data(), 1, size, file.get()) != size) {
        throw InputError({path}, std::string("cannot read the file: ") + std::strerror(errno));
    }
    return contents;
}

Location locate(const std::string& path, std::string_view contents, std::string_view part) {
    const std::string_view before = contents.substr(0, size_t(part.data() - contents.data()));
    const size_t line_start = before.rfind('\n') + 1;  // Zero on the first line.
    return {path, int(std::ranges::count(before, '\n')) + 1, int(before.size() - line_start) + 1};
}

std::string extension_of(const std::string& path) {
    return lowercase(fs::path(path).extension().string());
}

std::string with_extension(const std::string& path, const std::string& extension) {
    return fs::path(path).replace_extension(extension);
}

std::string folder_of(const std::string& path) { return fs::path(path).parent_path(); }

bool is_same_file(const std::string& a, const std::string& b) {
    return behind_links(fs::absolute(a)) == behind_links(fs::absolute(b));
}

FileStamp FileStamp::of(const std::string& path) {
    struct stat status {};
    if (stat(path.c_str(), &status) != 0) return {path};
    return {path, status.st_mtim.tv_sec * 1'000'000'000 + status.st_mtim.tv_nsec, status.st_size,
            status.st_ino};
}

std::vector<FileStamp> without_repeats(std::vector<FileStamp> files) {
    std::ranges::stable_sort(files, {}, &FileStamp::path);
    const auto same_path = [](const FileStamp& a, const FileStamp& b) { return a.path == b.path; };
    files.erase(std::unique(files.begin(), files.end(), same_path), files.end());
    return files;
}

bool is_stream(const std::string& path) {
    std::error_code ignored;
    return fs::is_other(path, ignored);
}

void check_writable(const std::string& path) {
    const auto refusal = [&](const std::string& cause) {
        return InputError({path}, "cannot write the file: " + cause);
    };
    std::error_code ignored;
    if (fs::is_directory(path, ignored)) throw refusal("it is a folder");
    if (access(path.c_str(), W_OK) != 0 && errno != ENOENT) throw refusal(std::strerror(errno));
    if (is_stream(path)) return;
    const fs::path probe = temporary_beside(path);
    try {
        write_directly(probe, false, [](const AppendBytes& append) { append(" "); });
    } catch (const std::system_error& error) {
        fs::remove(probe, ignored);
        const int cause = error.code().value();
        if (cause == ENOSPC || cause == EDQUOT || cause == EFBIG)
            throw std::runtime_error(path + ": cannot write the file: " + error.what());
        throw refusal(cause == ENOENT ? "its folder does not exist" : error.what());
    }
    fs::remove(probe, ignored);
}

void replace_file(const std::string& path, const std::function<void(const std::string&)>& write) {
    const fs::path target = behind_links(path);
    const fs::path temporary = temporary_beside(path);
    try {
        if (is_stream(path)) return write(path);
        write(temporary);
        fs::rename(temporary, target);
    } catch (const std::exception& error) {
        std::error_code ignored;
        fs::remove(temporary, ignored);
        const bool lacks_memory = dynamic_cast<const std::bad_alloc*>(&error) != nullptr;
        throw std::runtime_error(
            path + ": cannot write the file: " + (lacks_memory ? "out of memory" : error.what()));
    }
}

void write_file(const std::string& path, std::string_view contents) {
    replace_file(path, [&](const std::string& temporary) {
        write_directly(temporary, false, [&](const AppendBytes& append) { append(contents); });
    });
}

void write_file_in_parts(const std::string& path,
                         const std::function<void(const AppendBytes&)>& write) {
    replace_file(path,
                 [&](const std::string& temporary) { write_directly(temporary, true, write); });
}

void remove_file(const std::string& path) {
    std::error_code ignored;
    if (fs::is_regular_file(path, ignored)) fs::remove(behind_links(path), ignored);
}

}  // namespace scrim
