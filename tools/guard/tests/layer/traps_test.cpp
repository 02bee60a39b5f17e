// A protected page leaves a correct program alone, and the verdict says where there can be no trap.
#include "reads.hpp"

#ifdef READS_ARE_TRAPPED

#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <csignal>
#include <future>

namespace {

// Makes these system calls fail in this thread.
void refuse(const std::vector<unsigned>& calls) {
    std::vector<sock_filter> steps{BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr))};
    for (const unsigned call : calls) {
        steps.push_back(BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, call, 0, 1));
        steps.push_back(BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | ENOMEM));
    }
    steps.push_back(BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW));
    const sock_fprog filter{static_cast<unsigned short>(steps.size()), steps.data()};
    REQUIRE(prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0);
    REQUIRE(prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) == 0);
}

}  // namespace

TEST_CASE_FIXTURE(Reads, "the tally says once a page has been protected") {
    CHECK(instance.tally().page_traps == 0);
    fill(results, 0);
    CHECK(instance.tally().page_traps != 0);
}

TEST_CASE_FIXTURE(Reads, "system calls work on a buffer that shares its page with a result") {
    const MappedBuffer whole = mapped_memory();
    const MappedBuffer result = place(whole, 256, VK_BUFFER_USAGE_TRANSFER_DST_BIT);
    MappedBuffer neighbour;
    SUBCASE("bound before") {
        neighbour = place(whole, 0, VK_BUFFER_USAGE_TRANSFER_SRC_BIT);
    }
    SUBCASE("bound afterwards") {}
    fill(result, 0);
    if (!neighbour.handle) neighbour = place(whole, 512, VK_BUFFER_USAGE_TRANSFER_SRC_BIT);

    int ends[2];
    REQUIRE(pipe(ends) == 0);
    REQUIRE(write(ends[1], neighbour.bytes, 256) == 256);
    CHECK(::read(ends[0], neighbour.bytes, 256) == 256);
    for (const int end : ends) close(end);
    instance.expected_gap = "early reads of GPU results that share a memory page with other data";
}

TEST_CASE_FIXTURE(Reads, "a worker that blocks SIGSEGV may read its finished slice") {
    const VkFence first = fill(results, 0);
    std::promise<void> has_blocked, may_read;
    auto value = std::async(std::launch::async, [&] {
        sigset_t faults;  // With sigfillset, the guard would trap nothing in any of these tests.
        sigemptyset(&faults);
        sigaddset(&faults, SIGSEGV);
        pthread_sigmask(SIG_BLOCK, &faults, nullptr);
        has_blocked.set_value();
        may_read.get_future().wait();
        return read(results);
    });
    has_blocked.get_future().wait();
    fill(results, 4);
    ok(gpu.wait(first));
    may_read.set_value();
    CHECK(value.get() == 7);
    expect_no_trap("a thread blocks SIGSEGV");
}

TEST_CASE_FIXTURE(Reads, "a handler that replaces the guard's ends the traps") {
    const VkFence first = fill(results, 0);
    struct sigaction own {
    }, guards{};
    own.sa_handler = [](int) { _exit(70); };
    sigaction(SIGSEGV, &own, &guards);
    fill(results, 4);
    ok(gpu.wait(first));
    CHECK(read(results) == 7);
    sigaction(SIGSEGV, &guards, nullptr);
    expect_no_trap("the program has replaced the handler of SIGSEGV or SIGTRAP");
}

TEST_CASE(
    "when the system refuses what a trap needs, the program runs on and the verdict says so") {
    const std::string no_shadow =
        "the host's reads from a mapping, since the guard could not allocate memory or start a "
        "thread";
    const std::pair<std::vector<unsigned>, std::string> failures[] = {
#ifndef __SANITIZE_ADDRESS__  // It needs these itself.
        {{SYS_mmap}, no_shadow},
        {{SYS_clone, SYS_clone3}, no_shadow},
#endif
        {{SYS_mremap}, no_shadow},
        {{SYS_mprotect}, no_trap + "a memory page could not be protected"},
        {{SYS_getdents64}, no_trap + "/proc cannot be read"}};
    for (const auto& failure : failures) {
        Instance instance(Settings{{"STRICT", "1"}});
        instance.expected_gap = failure.second;
        Gpu gpu(instance);
        const VkDeviceMemory memory = allocate_coherent(instance, gpu);
        const VkBuffer buffer = bind_buffer(gpu, memory, 0, VK_BUFFER_USAGE_TRANSFER_DST_BIT);
        const VkCommandBuffer work = gpu.record([&](VkCommandBuffer commands) {
            vkCmdFillBuffer(commands, buffer, 0, 4, 7);
            Reads::to_host(commands);
        });
        gpu.submit(VK_NULL_HANDLE);  // Validation starts a thread at the first submit.
        void* data = nullptr;
        std::async(std::launch::async, [&] {
            const bool is_for_mapping = failure.second == no_shadow;
            if (is_for_mapping) refuse(failure.first);
            ok(vkMapMemory(gpu.device, memory, 0, VK_WHOLE_SIZE, 0, &data));
            if (is_for_mapping) return;
            refuse(failure.first);
            gpu.submit(work);
        }).get();
        if (failure.second == no_shadow) gpu.submit(work);
        ok(vkQueueWaitIdle(gpu.queue));
        CHECK(*static_cast<std::uint32_t*>(data) == 7);
    }
}

#endif
