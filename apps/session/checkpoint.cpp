#include "apps/session/checkpoint.h"

#include <zlib.h>

#include <cstring>
#include <filesystem>

#include "apps/session/fingerprint.h"

namespace scrim {
namespace {

using Signature = std::array<char, 16>;

constexpr Signature checkpoint_signature = std::to_array("ScrimCheckpoint");
constexpr uint32_t checkpoint_version = 1;

uint32_t added_to_checksum(uint32_t sum, std::span<const char> bytes) {
    return uint32_t(crc32_z(sum, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

/// Throws InputError.
Archive reader_of(std::ifstream& file, const std::string& path) {
    const auto read = [&file, path](std::span<char> bytes) {
        if (!file.read(bytes.data(), std::ssize(bytes)))
            throw InputError({path}, "cannot read the file");
    };
    const int64_t size = FileStamp::of(path).bytes;
    if (!file || size < 0)
        throw InputError({path}, std::string("cannot read the file: ") + std::strerror(errno));
    return {read, size_t(size)};
}

InputError cannot_resume(const std::string& path, const std::string& cause) {
    return {{path}, "cannot resume: " + cause + "; delete this file to start again"};
}

}  // namespace

bool has_checkpoint(const std::string& output) {
    return FileStamp::of(checkpoint_beside(output)).bytes >= 0;
}

std::string set_checkpoint_aside(const std::string& path) {
    std::string name;
    for (int number = 1; name.empty() || std::filesystem::exists(name); ++number)
        name = path + "." + std::to_string(number);
    std::filesystem::rename(path, name);
    return path + ": warning: this checkpoint is another run's, so it is now " + name + "\n";
}

CheckpointReader::CheckpointReader(std::string path, const std::string& fingerprint,
                                   int samples_per_pixel)
    : path_(std::move(path)), archive_(reader_of(file_, path_)) {
    try {
        read_header(fingerprint, samples_per_pixel);
    } catch (const std::length_error&) {
        throw cannot_resume(path_, "it is damaged");
    }
}

bool CheckpointReader::has_right_checksum() const {
    std::ifstream file(path_, std::ios::binary);
    Archive archive = reader_of(file, path_);
    uint32_t sum = 0, stored = 0;
    std::array<char, 4096> block{};
    for (int64_t left = FileStamp::of(path_).bytes - int64_t{sizeof stored}; left > 0;) {
        const auto part = std::span(block).first(std::min<size_t>(left, block.size()));
        file.read(part.data(), std::ssize(part));
        sum = added_to_checksum(sum, part);
        left -= std::ssize(part);
    }
    archive.value(stored);
    return stored == sum;
}

void CheckpointReader::read_header(const std::string& fingerprint, int samples_per_pixel) {
    Signature signature{};
    uint32_t version = 0;
    if (FileStamp::of(path_).bytes >= std::ssize(signature)) archive_.value(signature);
    if (signature != checkpoint_signature) throw cannot_resume(path_, "it is not a checkpoint");
    archive_.value(version);
    if (version != checkpoint_version)
        throw cannot_resume(
            path_, "it has version " + std::to_string(version) + ", which a later Scrim wrote");
    if (!has_right_checksum()) throw cannot_resume(path_, "it is damaged");

    std::string stored;
    archive_.list(stored);
    archive_.list(counts_);
    Archive::require(!counts_.empty() && counts_[0] > 0 && std::ranges::is_sorted(counts_));
    if (const auto difference = fingerprint_difference(stored, fingerprint))
        throw cannot_resume(path_, *difference);
    if (counts_.back() > samples_per_pixel)
        throw cannot_resume(path_, "it was made with --spp=" + std::to_string(counts_.back()) +
                                       ", and samples can only be added");
    if (counts_.back() == samples_per_pixel) counts_.pop_back();
}

void CheckpointReader::restore(FrameRender& render) try {
    render.archive(archive_);
} catch (const std::length_error& error) {
    throw cannot_resume(path_, error.what());
}

void write_checkpoint(const std::string& path, std::string fingerprint,
                      const SamplerSettings& sampler, FrameRender& render) {
    Signature signature = checkpoint_signature;
    uint32_t version = checkpoint_version;
    std::vector<int> counts = sampler.earlier_counts;
    counts.push_back(sampler.samples_per_pixel);
    write_file_in_parts(path, [&](const AppendBytes& append) {
        uint32_t sum = 0;
        Archive archive([&](std::span<char> bytes) {
            append({bytes.data(), bytes.size()});
            sum = added_to_checksum(sum, bytes);
        });
        archive.value(signature);
        archive.value(version);
        archive.list(fingerprint);
        archive.list(counts);
        render.archive(archive);
        archive.value(sum);
    });
}

}  // namespace scrim
