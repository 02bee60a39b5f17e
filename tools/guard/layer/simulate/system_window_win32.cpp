#include "layer/simulate/system_window.hpp"

#ifdef _WIN32

#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#include <thread>

namespace fif::guard {
namespace {

// From the window's own thread, a change would run the program's window procedure inside its call
// to Vulkan. From another thread it is posted, and happens when the program next reads its events.
template <class Request>
void post(Request request) {
    std::thread(request).join();
}

class Win32Window : public SystemWindow {
public:
    explicit Win32Window(HWND window) : window_(window) {
        if (has_style(WS_CHILD))
            throw DoesNotApply("the surface is not that of a top-level window");
        if (!has_style(WS_VISIBLE)) throw DoesNotApply("it is hidden");
    }

    VkExtent2D size() override {
        RECT client{};
        GetClientRect(window_, &client);
        return {static_cast<std::uint32_t>(client.right),
                static_cast<std::uint32_t>(client.bottom)};
    }

    void resize(VkExtent2D wanted) override {
        if (!has_style(WS_THICKFRAME) || IsZoomed(window_)) throw DoesNotApply("its size is fixed");
        RECT frame{};
        GetWindowRect(window_, &frame);
        const VkExtent2D now = size();
        const int width = frame.right - frame.left + int(wanted.width) - int(now.width);
        const int height = frame.bottom - frame.top + int(wanted.height) - int(now.height);
        post([&] {
            SetWindowPos(window_, nullptr, 0, 0, width, height,
                         SWP_ASYNCWINDOWPOS | SWP_NOMOVE | SWP_NOZORDER | SWP_NOACTIVATE);
        });
    }

    bool is_minimised() override { return IsIconic(window_) != 0; }

    void set_minimised(bool minimised) override {
        if (!has_style(WS_MINIMIZEBOX)) throw DoesNotApply("it has no button for that");
        post([&] { ShowWindowAsync(window_, minimised ? SW_MINIMIZE : SW_RESTORE); });
    }

private:
    bool has_style(LONG style) const { return (GetWindowLongW(window_, GWL_STYLE) & style) != 0; }

    const HWND window_;
};

}  // namespace

std::shared_ptr<SystemWindow> open_window(Id native_handle) {
    return std::make_shared<Win32Window>(handle_of<HWND>(native_handle));
}

}  // namespace fif::guard

#endif
