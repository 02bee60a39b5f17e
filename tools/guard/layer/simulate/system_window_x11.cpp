// Any X client may change any window. The guard has a connection of its own, so that it takes no
// event or error from the program's, and it loads libxcb only when it needs that.
#include "layer/simulate/system_window.hpp"

#if !defined(_WIN32) && __has_include(<xcb/xcb.h>)

#include <dlfcn.h>
#include <xcb/xcb.h>

#include <cstdlib>
#include <string>
#include <vector>

namespace fif::guard {
namespace {

void* xcb_function(const char* name) {
    static void* const library = dlopen("libxcb.so.1", RTLD_NOW);
    void* const function = library ? dlsym(library, name) : nullptr;
    if (!function) throw std::runtime_error("the guard cannot load libxcb");
    return function;
}

#define FIF_XCB(function) reinterpret_cast<decltype(&(function))>(xcb_function(#function))
/// Makes a request, and waits for its reply.
#define FIF_ASK(request, ...)                                                                 \
    owned(FIF_XCB(request##_reply)(connection(), FIF_XCB(request)(connection(), __VA_ARGS__), \
                                   nullptr))

template <class Reply>
auto owned(Reply* reply) {
    if (!reply) throw DoesNotApply("the window is closed");
    return std::unique_ptr<Reply, void (*)(void*)>(reply, std::free);
}

class X11Window : public SystemWindow {
public:
    explicit X11Window(xcb_window_t window) : window_(window) {
        if (FIF_XCB(xcb_connection_has_error)(connection())) {
            throw std::runtime_error("the guard cannot connect to the X server in DISPLAY");
        }
        const auto attributes = FIF_ASK(xcb_get_window_attributes, window_);
        const auto tree = FIF_ASK(xcb_query_tree, window_);
        root_ = tree->root;
        if (attributes->override_redirect || (tree->parent != root_ && state().empty())) {
            throw DoesNotApply("the surface's window is not a top-level window");
        }
        if (attributes->map_state != XCB_MAP_STATE_VIEWABLE) throw DoesNotApply("it is hidden");
    }

    VkExtent2D size() override {
        const auto geometry = FIF_ASK(xcb_get_geometry, window_);
        return {geometry->width, geometry->height};
    }

    // Without a window manager nothing would hold the window to the limits that its program gave.
    void resize(VkExtent2D wanted) override {
        // The words of WM_SIZE_HINTS, by the ICCCM's section 4.1.2.3.
        enum Word { flags = 0, min_width = 5, min_height, max_width, max_height, word_count = 18 };
        constexpr std::uint32_t has_min = 16;
        constexpr std::uint32_t has_max = 32;
        std::vector<std::uint32_t> hints = property(XCB_ATOM_WM_NORMAL_HINTS);
        hints.resize(word_count);
        std::uint32_t sides[] = {wanted.width, wanted.height};
        for (const int i : {0, 1}) {
            if (hints[flags] & has_min) sides[i] = std::max(sides[i], hints[min_width + i]);
            if (hints[flags] & has_max) sides[i] = std::min(sides[i], hints[max_width + i]);
        }
        const VkExtent2D now = size();
        if (sides[0] == now.width && sides[1] == now.height)
            throw DoesNotApply("the window's size is fixed");
        FIF_XCB(xcb_configure_window)
        (connection(), window_, XCB_CONFIG_WINDOW_WIDTH | XCB_CONFIG_WINDOW_HEIGHT, sides);
        size();  // The reply comes once the server has taken the request.
    }

    bool is_minimised() override {
        const std::vector<std::uint32_t> words = state();
        return !words.empty() && words[0] == iconic_state;
    }

    // By the ICCCM's section 4.1.4.
    void set_minimised(bool minimised) override {
        if (state().empty()) throw DoesNotApply("there is no window manager");
        if (minimised) {
            const xcb_client_message_event_t message{.response_type = XCB_CLIENT_MESSAGE,
                                                     .format = 32,
                                                     .window = window_,
                                                     .type = atom("WM_CHANGE_STATE"),
                                                     .data = {.data32 = {iconic_state}}};
            FIF_XCB(xcb_send_event)
            (connection(), 0, root_,
             XCB_EVENT_MASK_SUBSTRUCTURE_REDIRECT | XCB_EVENT_MASK_SUBSTRUCTURE_NOTIFY,
             reinterpret_cast<const char*>(&message));
        } else {
            FIF_XCB(xcb_map_window)(connection(), window_);
        }
        size();
    }

private:
    static constexpr std::uint32_t iconic_state = 3;

    xcb_connection_t* connection() const { return connection_.get(); }

    xcb_atom_t atom(const std::string& name) {
        return FIF_ASK(xcb_intern_atom, 0, std::uint16_t(name.size()), name.c_str())->atom;
    }

    std::vector<std::uint32_t> property(xcb_atom_t name) {
        const auto reply = FIF_ASK(xcb_get_property, 0, window_, name, XCB_ATOM_ANY, 0, 32);
        const auto* words =
            static_cast<std::uint32_t*>(FIF_XCB(xcb_get_property_value)(reply.get()));
        return {words, words + (reply->format == 32 ? reply->value_len : 0)};
    }

    // A window manager sets this on each top-level window.
    std::vector<std::uint32_t> state() { return property(atom("WM_STATE")); }

    const std::unique_ptr<xcb_connection_t, decltype(&xcb_disconnect)> connection_{
        FIF_XCB(xcb_connect)(nullptr, nullptr), FIF_XCB(xcb_disconnect)};
    const xcb_window_t window_;
    xcb_window_t root_ = 0;
};

#undef FIF_ASK
#undef FIF_XCB

}  // namespace

std::shared_ptr<SystemWindow> open_window(Id native_handle) {
    return std::make_shared<X11Window>(static_cast<xcb_window_t>(native_handle));
}

}  // namespace fif::guard

#elif !defined(_WIN32)

std::shared_ptr<fif::guard::SystemWindow> fif::guard::open_window(Id) {
    throw std::runtime_error("the guard was built without the headers of libxcb");
}

#endif
