// Chapter 12: the blocks that its clicks dig, against rays cast on the CPU.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <csignal>
#include <glm/matrix.hpp>
#include <regex>

#include "fif/island.hpp"
#include "scenes/terrain.hpp"
#include "support/desktop.hpp"
#include "support/programs.hpp"

namespace {

using Place = std::optional<glm::ivec3>;

constexpr VkExtent2D extent{320, 180};
const std::string scripted = " --headless --frames 60 --width 320 --height 180";

struct Click {
    int answered;  // In this frame.
    glm::vec2 pixel;
    Place dug;
};

std::vector<Click> clicks_in(const std::string& out) {
    const std::regex line(
        R"(Frame (\d+): the click at \((\d+), (\d+)\) (?:dug block \((\d+), (\d+), (\d+)\))?)");
    std::vector<Click> clicks;
    for (std::sregex_iterator at(out.begin(), out.end(), line), end; at != end; ++at) {
        const auto number = [&](int group) { return std::stoi(at->str(group)); };
        clicks.push_back({number(1), {number(2), number(3)}});
        if (at->length(4) > 0) clicks.back().dug = glm::ivec3(number(4), number(5), number(6));
    }
    return clicks;
}

// Walks from block to block along the ray, with no depth and no inverse of the projection.
Place cast_ray(glm::vec2 pixel, int frame, const std::vector<glm::ivec3>& holes) {
    const auto uniforms = fif::terrain::uniforms_at({frame / 60.0}, extent, {}, {});
    const glm::mat4 from_camera = glm::inverse(uniforms.view * uniforms.model);
    const glm::vec2 clip = 2.0F * (pixel + 0.5F) / glm::vec2(extent.width, extent.height) - 1.0F;
    const glm::vec3 ray =
        from_camera * glm::vec4(clip.x / uniforms.proj[0][0], clip.y / uniforms.proj[1][1], -1, 0);
    const glm::vec3 eye = glm::vec3(from_camera[3]) - fif::terrain::corner_of({0, 0, 0});
    for (glm::ivec3 place = glm::floor(eye); place.y >= 0;) {
        const bool hole = std::find(holes.begin(), holes.end(), place) != holes.end();
        if (!hole && place.y < fif::terrain::height_at(place.x, place.z)) return place;
        const glm::vec3 exits = (glm::vec3(place) + glm::step(0.0F, ray) - eye) / ray;
        const int axis = exits.x < std::min(exits.y, exits.z) ? 0 : exits.y < exits.z ? 1 : 2;
        place[axis] += ray[axis] < 0 ? -1 : 1;
    }
    return std::nullopt;
}

struct Score {
    int right = 0, missed = 0, wrong = 0;
};

// `delay` is the number of frames from a click to its answer.
Score score(const Outcome& outcome, int delay) {
    const std::vector<Click> clicks = clicks_in(outcome.out);
    REQUIRE(clicks.size() >= 10);
    Score result;
    for (const Click& click : clicks) {
        const int frame = click.answered - delay;
        std::vector<glm::ivec3> holes;
        for (const Click& other : clicks) {
            const bool drawn = &other < &click && other.answered <= frame;
            if (drawn && other.dug) holes.push_back(*other.dug);
        }
        // A ray that grazes an edge may be given to the block on either side.
        bool right = false;
        for (const glm::vec2 aside :
             {glm::vec2(0), {0.07, 0.07}, {0.07, -0.07}, {-0.07, 0.07}, {-0.07, -0.07}}) {
            right |= click.dug == cast_ray(click.pixel + aside, frame, holes);
        }
        ++(right ? result.right : click.dug ? result.wrong : result.missed);
    }
    return result;
}

// A click can hit a bird, or a block that an answer still on its way is about to dig.
void check_picks(const std::string& before, int frames_in_flight) {
    INFO(before, frames_in_flight, " in flight");
    const Score result = score(run(before + "12_readback --validate" +
                                   in_flight("12_readback", frames_in_flight) + scripted)
                                   .expect_clean(),
                               frames_in_flight);
    CHECK(result.wrong == 0);
    CHECK(result.missed <= 2);
}

}  // namespace

TEST_CASE("readback: a click digs the block that a ray hits") {
    for (const int count : {1, 2, 8}) check_picks("", count);
    for (const char* depth : {"no_d32", "no_d32,no_d24"}) check_picks(on_other_machine(depth), 3);
}

TEST_CASE("readback: a read before the wait picks wrongly on the strict device") {
    const auto check_wrong_picks = [](const Outcome& outcome) {
        const Score result = score(outcome, 0);
        CHECK(result.wrong + result.missed > result.right);
        CHECK(result.wrong > 0);
    };
    const std::string mistake = "mistake_read_before_wait --strict" + scripted;
#ifdef __x86_64__
    check_wrong_picks(run(mistake).expect(3, {"[read-too-early]"}));
#endif
    // This is how it goes on each system where the guard cannot trap a read.
    check_wrong_picks(run(mistake + " --no-stacks").expect(0, {"not watching early reads"}));
}

TEST_CASE("readback: the bits above a depth are ignored") {
    CHECK(fif::decode_depth(VK_FORMAT_D32_SFLOAT, 0x3F00'0000) == 0.5F);
    CHECK(fif::decode_depth(VK_FORMAT_X8_D24_UNORM_PACK32, 0xABFF'FFFF) == 1);
    CHECK(fif::decode_depth(VK_FORMAT_D16_UNORM, 0xABCD'FFFF) == 1);
}

TEST_CASE("readback: in a window the block under the mouse lights up and a click digs it") {
    Desktop desktop;
    desktop.start_window_manager();
    const Folder folder;
    const CallLog log;
    Process process(desktop.on(log.recording()) +
                    "12_readback --validate --guard --no-overlay --width 320 --height 180");
    const std::string window = desktop.find_window();
    desktop.xdotool("windowactivate --sync " + window + " key space");
    // Birds may be in the way, so try a few places.
    int x = 100;
    const auto is_lit = [&] {
        desktop.xdotool(fmt::format("mousemove --window {} {} 150", window, x += 7));
        const int frames = log.count("vkQueueSubmit2");
        wait_until("some frames", [&] { return log.count("vkQueueSubmit2") > frames + 8; });
        run(desktop.on("import -silent -window " + window + " " + folder / "window.png")).expect(0);
        const fif::Picture picture = fif::load_picture(folder / "window.png");
        const uint8_t* pixel = &picture.rgba.at(4 * (150 * 320 + x));
        return pixel[0] == 255 && pixel[1] > 240 && pixel[2] < 220;
    };
    REQUIRE((is_lit() || is_lit() || is_lit() || is_lit()));
    desktop.xdotool("click 1");
    wait_until("the answer", [&] { return !clicks_in(process.out()).empty(); });
    // Two clicks and a move out of the window, all between two frames.
    process.signal(SIGSTOP);
    desktop.xdotool(
        fmt::format("mousemove --window {0} 319 0 click 1 mousemove --window {0} 300 5 click 1 "
                    "mousemove --window {0} 330 9",
                    window));
    process.signal(SIGCONT);
    wait_until("the answers", [&] { return clicks_in(process.out()).size() > 2; });
    desktop.xdotool("key Escape");
    process.wait().expect_clean(
        {fmt::format("({}, 150) dug block", x), "(319, 0) hit no block", "(300, 5) hit no block"});
    CHECK(clicks_in(process.out()).size() == 3);
}
