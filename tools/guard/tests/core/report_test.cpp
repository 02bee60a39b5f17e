#include <doctest/doctest.h>

#include <sstream>

#include "core/settings.hpp"
#include "core/stress.hpp"
#include "heard.hpp"

TEST_CASE_FIXTURE(Heard, "repeats are counted, not printed") {
    for (int i = 0; i < 3; ++i) {
        report.finding("race", "buffer A", "first");
        report.note("a remark");
    }
    report.finding("race", "buffer B", "second");
    report.summarise();
    CHECK(findings == std::vector<std::string>{"guard: [race] first", "guard: [race] second"});
    CHECK(notes == std::vector<std::string>{"guard: note: a remark",
                                            "guard: note: race on buffer A: 3 in total"});
}

TEST_CASE_FIXTURE(Heard, "a flood of subjects is cut short, and does not hide other findings") {
    for (int i = 0; i < 1000; ++i) report.finding("race", std::to_string(i), "");
    report.finding("hang", "fence", "");
    report.summarise();
    CHECK(findings.size() == 11);
    CHECK(notes == std::vector<std::string>{"guard: note: race on other objects: 990 in total"});
}

TEST_CASE_FIXTURE(Heard, "a suspicion is a finding only if it is never disproved") {
    report.suspect(1, "full", "pool A", "first\n  fix: more");
    report.suspect(2, "full", "pool B", "second");
    report.acquit(2);
    CHECK(findings.empty());
    CHECK(report.summarise().suspicions == std::set<std::string>{"[full] first\n  fix: more"});
    report.confirm_suspicions();
    CHECK(findings == std::vector<std::string>{"guard: [full] first\n  fix: more"});
    CHECK(report.summarise().suspicions.empty());
    CHECK(report.summarise().headlines == std::set<std::string>{"[full] first"});
}

TEST_CASE("a step that does not apply is named, and does not make a run incomplete") {
    using namespace fif::guard;
    const Settings settings{.stress = true};
    const Tally tally{.watched_submits = 1,
                      .steps_begun = std::size(stress_steps),
                      .steps_survived = std::size(stress_steps),
                      .skipped_steps = {"a minimised window (why)"}};
    CHECK(tally.is_complete(settings));
    CHECK(tally.verdict(settings).ends_with(
        "; fewer images. Does not apply here: a minimised window (why)"));
}

TEST_CASE("the verdict never passes what was not checked") {
    using namespace fif::guard;
    Settings settings;
    Tally tally{.submits = 3};
    CHECK(tally.verdict(settings) ==
          "guard: no findings, but nothing was watched: 0 of 3 submits, 0 buffers, 0 bytes. "
          "No submit read mapped memory");
    CHECK_FALSE(tally.is_complete(settings));

    tally += {.watched_submits = 2, .buffers = 1, .bytes = 96};
    CHECK(tally.verdict(settings) ==
          "guard: no findings. Watched 2 of 3 submits, 1 buffer, 96 bytes");
    CHECK(tally.is_complete(settings));

    SUBCASE("a gap") {
        tally.gaps = {"this", "that"};
        CHECK(tally.verdict(settings).ends_with("96 bytes. Not watched: that; this"));
    }
    SUBCASE("work in flight") {
        tally.in_flight = 1;
    }
    SUBCASE("an injection") {
        settings.injections = {{.spelling = "one"}, {.spelling = "two"}};
        tally.injected = {"one"};
        CHECK(tally.verdict(settings).ends_with("96 bytes. Never injected: two"));
    }
    CHECK(
        tally.verdict(settings).starts_with("guard: no findings, but not everything was checked"));
    CHECK_FALSE(tally.is_complete(settings));

    std::istringstream file(to_text(tally));
    CHECK(read_tally(file)->verdict(settings) == tally.verdict(settings));
    std::istringstream cut_short(to_text(tally).substr(0, 20));
    CHECK_FALSE(read_tally(cut_short));
}
