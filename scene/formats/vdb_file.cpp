#include "scene/formats/vdb_file.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <system_error>

#include "core/io/encoding.h"
#include "core/io/installed.h"
#include "core/io/resources.h"
#include "core/runtime/diagnostics.h"

namespace scrim {
namespace {

/// The reader's process, and its output.
class VdbReader {
public:
    VdbReader(std::string path, std::string name) : path_(std::move(path)) {
        std::string program = installed_file(vdb_reader_file);
        std::array<int, 2> ends{};
        if (pipe2(ends.data(), O_CLOEXEC) != 0)
            throw std::system_error(errno, std::generic_category(), "cannot start " + program);
        posix_spawn_file_actions_t actions;
        posix_spawn_file_actions_init(&actions);
        posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
        posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
        const std::array<char*, 4> arguments{program.data(), path_.data(), name.data(), nullptr};
        const int error =
            posix_spawn(&process_, program.c_str(), &actions, nullptr, arguments.data(), environ);
        posix_spawn_file_actions_destroy(&actions);
        close(ends[1]);
        output_ = ends[0];
        if (error == 0) return;
        close(output_);
        throw std::system_error(error, std::generic_category(), "cannot start " + program);
    }
    VdbReader(const VdbReader&) = delete;
    VdbReader& operator=(const VdbReader&) = delete;
    ~VdbReader() { finish(); }

    template <class T>
    void fill(std::span<T> items) {
        for (std::span<std::byte> left = std::as_writable_bytes(items); !left.empty();) {
            const ssize_t count = read(output_, left.data(), left.size());
            if (count < 0 && errno == EINTR) continue;
            if (count <= 0) fail();
            left = left.subspan(count);
        }
    }

    template <class T>
    std::vector<T> take(uint64_t count) {
        const double bytes = double(count) * sizeof(T);
        if (bytes > 1e8 && 2.5 * bytes > double(memory_left().at_most))
            throw InputError({path_}, "its grid needs about " +
                                          format_bytes(uint64_t(std::min(2.5 * bytes, 1e18))) +
                                          " of memory, which is more than there is");
        std::vector<T> items(count);
        fill(std::span(items));
        return items;
    }

private:
    /// Returns its status.
    int finish() {
        int status = 0;
        if (process_ == 0) return status;
        close(output_);
        while (waitpid(process_, &status, 0) < 0 && errno == EINTR) {
        }
        process_ = 0;
        return status;
    }

    [[noreturn]] void fail() {
        constexpr int not_loaded = 127;
        const int status = finish();
        throw InputError({path_}, WIFEXITED(status) && WEXITSTATUS(status) == not_loaded
                                      ? "it cannot be read, since OpenVDB is not installed"
                                      : "the file is damaged, or too large for the memory: OpenVDB "
                                        "stopped while reading it");
    }

    std::string path_;
    pid_t process_ = 0;
    int output_ = -1;
};

}  // namespace

VdbGrid read_vdb_grid(const std::string& path, const std::string& name) {
    VdbReader reader(path, name);
    VdbGrid grid{};
    reader.fill(std::span<VdbHeader>(static_cast<VdbHeader*>(&grid), 1));
    if (grid.complaint_length > 0) {
        std::vector<char> complaint =
            reader.take<char>(std::min<uint64_t>(grid.complaint_length, 1000));
        std::ranges::replace_if(
            complaint, [](uint8_t letter) { return letter < ' '; }, '?');
        throw InputError({path}, decoded_text({complaint.begin(), complaint.end()}));
    }
    grid.tiles = reader.take<VdbTile>(grid.tile_count);
    grid.leaf_origins = reader.take<Voxel>(grid.leaf_count);
    grid.values = reader.take<float>(grid.leaf_count * vdb_leaf_size * grid.channels);

    const auto are_finite = [](const auto& numbers) {
        return std::ranges::all_of(numbers, [](auto x) { return std::isfinite(x); });
    };
    if (!are_finite(grid.values) || !are_finite(grid.background) || !are_finite(grid.to_world) ||
        !std::ranges::all_of(grid.tiles, are_finite, &VdbTile::value))
        throw InputError({path}, "the grid \"" + name + "\" holds a NaN or an infinity");
    return grid;
}

}  // namespace scrim
