#include "core/watch/watch.hpp"

#include <doctest/doctest.h>

#include <random>

#include "heard.hpp"

using namespace fif::guard;

namespace {

constexpr Id queue = 1;
constexpr std::uint64_t mib = 1 << 20;

using Use = std::pair<Access, Pattern>;
Use reads(std::uint64_t begin, std::uint64_t end) {
    return {Access::read, {{begin, end}}};
}
const Use may_read_all{Access::possible_read, {{0, unbounded}}};

// A buffer that starts 256 bytes into a mapped allocation.
struct Watched : Heard {
    explicit Watched(std::uint64_t size = 8192, bool coherent = true) : bytes(size + 256) {
        *memory = {bytes.size(), coherent};
        buffer->label = "buffer \"camera\"";
        buffer->size = size;
        buffer->memory = memory;
        buffer->memory_offset = 256;
        watch.enter("vkSome");
        map();
    }
    void map() { watch.map(*memory, {0, unbounded}, bytes.data()); }
    Point submit(const std::vector<Use>& uses, Id on = queue) {
        BatchAccesses accesses;
        for (const auto& [access, pattern] : uses)
            accesses[memory.get()].add(*buffer, access, pattern);
        const Point point = completion.next_point(on);
        watch.add(on, "submit " + std::to_string(watch.count_submit()), std::move(accesses), true);
        completion.submit(on, {});
        return point;
    }
    void write(std::size_t offset) { ++bytes.at(256 + offset); }
    std::size_t findings_after_wait() {
        completion.learn_device_idle();
        return findings.size();
    }
    bool said(const std::string& words) { return findings.at(0).find(words) != words.npos; }

    std::vector<unsigned char> bytes;
    std::shared_ptr<Memory> memory = std::make_shared<Memory>();
    std::shared_ptr<Buffer> buffer = std::make_shared<Buffer>();
    Completion completion;
    Watch watch{completion, report, {.stacks = false}, [](CoveringWait) { return "wait"; }};
};

}  // namespace

TEST_CASE_FIXTURE(Watched, "a finding names the buffer, the bytes, the submit and the wait") {
    submit({reads(96, 128), reads(64, 96), reads(64, 80)});
    write(70);
    write(100);
    watch.enter("vkWait");
    REQUIRE(findings_after_wait() == 1);
    CHECK(findings[0] ==
          "guard: [write-in-flight] the host wrote to buffer \"camera\" while the GPU could be "
          "reading it\n  changed: bytes 70 to 100\n"
          "  written: between vkSome (after submit 1) and vkWait (after submit 1)\n"
          "  read by: submit 1, bytes 64 to 127\n"
          "  cause: the host wrote the bytes before it had waited for that submit\n"
          "  fix: before the write, wait");
}

TEST_CASE_FIXTURE(Watched, "bytes that the next submit reads too need copies, not a wait") {
    const Point first = submit({reads(0, 64)});
    submit({reads(0, 64)});
    write(0);
    SUBCASE("the program waits for an older frame") {
        completion.learn({first});
    }
    SUBCASE("it does not") {}
    submit({reads(0, 64)});
    REQUIRE(findings_after_wait() == 1);
    CHECK(said("read by: submit 2"));
    CHECK(said("frames share these bytes: submit 3 reads them too"));
}

TEST_CASE("exactly the bytes that are read are watched") {
    std::mt19937 random(5);
    for (int round = 0; round < 300; ++round) {
        Watched watched;
        std::vector<Use> uses;
        std::vector<bool> is_read(16384);
        for (int i = 0; i < 3; ++i) {
            const std::uint64_t begin = 3500 + random() % 400, width = 1 + random() % 90;
            const std::uint64_t stride = random() % 130, count = 1 + random() % 4;
            uses.emplace_back(Access::read, Pattern::repeated(begin, width, stride, count));
            for (std::uint64_t at = 0; at < count * width; ++at) {
                is_read[begin + at / width * stride + at % width] = true;
            }
        }
        watched.submit(uses);
        const std::size_t offset = 3500 + random() % 700;  // Around the end of the first page.
        watched.write(offset);
        REQUIRE(watched.findings_after_wait() == (is_read[offset] ? 1 : 0));
    }
}

TEST_CASE_FIXTURE(Watched, "a mapping that covers a part of the read is watched in that part") {
    watch.unmap(*memory);
    submit({reads(0, 64)});
    watch.map(*memory, Range::sized(256 + 48, 100), &bytes[256 + 48]);
    write(50);
    watch.unmap(*memory);
    REQUIRE(findings_after_wait() == 1);
    CHECK(said("bytes 50 to 50"));
}

TEST_CASE_FIXTURE(Watched, "an array with an unknown index is reported if every element changes") {
    submit({{Access::read_one, Pattern::repeated(0, 8, 16, 3)}});
    write(0);
    write(39);
    write(24);  // Between two that are read.
    SUBCASE("not if one is spared") {
        CHECK(findings_after_wait() == 0);
    }
    SUBCASE("all") {
        write(20);
        CHECK(findings_after_wait() == 1);
    }
}

// Each frame waits for an earlier one, writes its slice, and submits work that may read any slice.
TEST_CASE("a ring that is only possibly read is reported just when it is too short") {
    std::mt19937 random(11);
    for (int round = 0; round < 200; ++round) {
        const std::size_t in_flight = 1 + random() % 3, slices = 1 + random() % 4;
        const bool maps_to_write = random() % 2 == 0, restarts = random() % 2 == 0;
        const bool clears_first = slices >= in_flight && random() % 2 == 0;
        CAPTURE(round);
        Watched watched;
        const auto write = [&](std::size_t slice) {
            if (maps_to_write) watched.map();
            watched.write(2000 * slice);
            if (maps_to_write) watched.watch.unmap(*watched.memory);
        };
        if (maps_to_write) watched.watch.unmap(*watched.memory);
        std::vector<Point> frames;
        for (std::size_t frame = 0; frame < 48; ++frame) {
            if (frame == 0 || (restarts && frame % 12 == 0)) {  // As for a new swapchain.
                watched.completion.learn_device_idle();
                for (std::size_t slice = 0; slice < slices; ++slice) write(slice);
            }
            if (frame >= in_flight) watched.completion.learn({frames[frame - in_flight]});
            write(frame % slices);
            if (clears_first) {
                watched.submit({may_read_all});
                write(frame % slices);
            }
            frames.push_back(watched.submit({may_read_all}));
        }
        REQUIRE(watched.findings_after_wait() == (slices < in_flight ? 1 : 0));
        if (slices < in_flight) CHECK(watched.said("probably"));
    }
}

TEST_CASE_FIXTURE(Watched, "long work on another queue is not blamed for a frame's writes") {
    for (int frame = 0; frame < 6; ++frame) {
        write(0);
        submit({may_read_all}, queue + 1);
        completion.learn({submit({may_read_all})});
    }
    CHECK(findings_after_wait() == 0);
}

TEST_CASE_FIXTURE(Watched, "a GPU write excuses its own bytes, and only while it is in flight") {
    submit({reads(0, 32)});
    const Point writer = submit({{Access::possible_write, {{16, 32}}}}, queue + 1);
    write(16);
    completion.learn({writer});
    CHECK(findings_after_wait() == 0);

    SUBCASE("other bytes") {
        submit({reads(0, 32), {Access::possible_write, {{16, 32}}}});
        write(15);
        CHECK(report.summarise().gaps.size() == 1);
    }
    SUBCASE("later") {
        submit({reads(0, 32)});
        write(16);
    }
    CHECK(findings_after_wait() == 1);
}

TEST_CASE("a possible read of unflushed bytes is reported when it recurs") {
    for (const bool flushes : {true, false}) {
        Watched watched(8192, false);
        for (int frame = 0; frame < 4; ++frame) {
            watched.write(frame % 2 * 256);
            if (flushes) {
                watched.watch.flush(*watched.memory, Range::sized(256 + frame % 2 * 256, 256));
            }
            watched.write(5000 + frame);  // For later.
            watched.submit({may_read_all});
            CHECK(watched.findings_after_wait() == (flushes || frame < 2 ? 0 : 1));
        }
    }
}

TEST_CASE("a large read is sampled: the small range always, and the rest in turn") {
    Watched watched(32 * mib);
    const std::vector uses{reads(0, 64), reads(mib, 32 * mib)};
    watched.submit(uses);
    const Tally tally = watched.report.summarise();
    CHECK(tally.bytes <= 4 * mib);
    CHECK(tally.bytes + tally.passed_over_bytes == 31 * mib + 64);
    CHECK(tally.gaps.size() == 1);
    CHECK(watched.memory->pages.size() * page_bytes <= 4 * mib);

    SUBCASE("no copies pile up") {
        for (int frame = 0; frame < 50; ++frame) watched.completion.learn({watched.submit(uses)});
        CHECK(watched.memory->pages.size() * page_bytes <= 4 * mib);
        watched.submit(uses);
        watched.write(0);
    }
    SUBCASE("small") {
        watched.write(0);
    }
    SUBCASE("large") {
        for (int frame = 0; frame < 100 && watched.findings_after_wait() == 0; ++frame) {
            watched.submit(uses);
            watched.write(20 * mib);
        }
    }
    CHECK(watched.findings_after_wait() == 1);
}

TEST_CASE(
    "a large block that is mapped for each write is watched where it is read, at a bounded cost") {
    Watched watched(32 * mib);
    watched.watch.unmap(*watched.memory);
    watched.submit({reads(20 * mib, 21 * mib)});
    watched.map();
    watched.write(20 * mib + 5000);
    watched.watch.unmap(*watched.memory);
    CHECK(watched.memory->pages.size() == mib / page_bytes + 1);
    CHECK(watched.report.summarise().gaps.empty());

    for (int i = 0; i < 100; ++i) {
        watched.map();
        watched.watch.unmap(*watched.memory);
    }
    watched.map();
    CHECK(watched.memory->current_pages.empty());
    CHECK(watched.report.summarise().gaps.size() == 1);
    CHECK(watched.findings_after_wait() == 1);
}

TEST_CASE("sampling raises no false alarm in a large ring") {
    Watched watched(16 * mib);
    std::vector<Point> frames;
    for (std::size_t frame = 0; frame < 120; ++frame) {
        if (frame >= 2) watched.completion.learn({frames[frame - 2]});
        for (std::size_t at = 0; at < 8 * mib; at += page_bytes) {
            watched.write(frame % 2 * 8 * mib + at);
        }
        frames.push_back(watched.submit({may_read_all}));
    }
    CHECK(watched.findings_after_wait() == 0);
}

TEST_CASE_FIXTURE(Watched, "a program that never waits is still caught") {
    for (std::size_t i = 0; i <= Watch::max_batches; ++i) {
        submit({reads(i == 0 ? 0 : 8, 16)});
        if (i == 0) write(0);
    }
    CHECK(findings.size() == 1);
}

TEST_CASE_FIXTURE(Watched, "once stopped, the watch says why and finds nothing") {
    submit({reads(0, 16)});
    watch.stop("a reason");
    submit({reads(0, 16)});
    write(0);
    CHECK(findings_after_wait() == 0);
    CHECK(report.summarise().verdict({}).ends_with("Not watched: any write after a reason"));
}
