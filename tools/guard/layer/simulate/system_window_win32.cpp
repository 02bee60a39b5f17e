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

// Each thread has its own DPI awareness, and Windows scales coordinates to suit it. So the thread
// that sets the size also measures it, and takes only a ratio from another thread.
void scale_client_area(HWND window, VkExtent2D from, VkExtent2D to) {
    RECT frame{};
    RECT client{};
    if (!GetWindowRect(window, &frame) || !GetClientRect(window, &client)) return;
    const int border_width = frame.right - frame.left - client.right;
    const int border_height = frame.bottom - frame.top - client.bottom;
    SetWindowPos(window, nullptr, 0, 0,
                 border_width + MulDiv(client.right, int(to.width), int(from.width)),
                 border_height + MulDiv(client.bottom, int(to.height), int(from.height)),
                 SWP_ASYNCWINDOWPOS | SWP_NOMOVE | SWP_NOZORDER | SWP_NOACTIVATE);
}

class Win32Window : public SystemWindow {
public:
    explicit Win32Window(HWND window) : window_(window) {
        if (has_style(WS_CHILD))
            throw DoesNotApply("the surface's window is not a top-level window");
        if (!has_style(WS_VISIBLE) || has_style(WS_MINIMIZE)) throw DoesNotApply("it is hidden");
    }

    VkExtent2D size() override {
        RECT client{};
        if (!GetClientRect(window_, &client)) throw DoesNotApply("the window is closed");
        return {static_cast<std::uint32_t>(client.right),
                static_cast<std::uint32_t>(client.bottom)};
    }

    // DefWindowProc holds the window to the limits that its program gives in WM_GETMINMAXINFO.
    void resize(VkExtent2D wanted) override {
        if (!has_style(WS_THICKFRAME)) throw DoesNotApply("the window's size is fixed");
        if (has_style(WS_MAXIMIZE)) throw DoesNotApply("the window is maximised");
        const VkExtent2D now = size();
        if (now.width == 0 || now.height == 0) throw DoesNotApply("the window has no client area");
        post([&] { scale_client_area(window_, now, wanted); });
    }

    bool is_minimised() override { return has_style(WS_MINIMIZE); }

    // A window that was maximised before is restored as maximised.
    void set_minimised(bool minimised) override {
        if (!has_style(WS_MINIMIZEBOX)) throw DoesNotApply("the window has no minimise button");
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
