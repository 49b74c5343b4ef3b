//! Lets a screen look for news between frames, so that one at rest need draw none.
//!
//! The toolkit draws whenever it wakes. So this stands between it and the event loop, with a timer
//! of its own.

use std::cell::RefCell;
use std::time::{Duration, Instant};

use eframe::{EframeWinitApplication, UserEvent};
use winit::application::ApplicationHandler;
use winit::event::{DeviceEvent, DeviceId, StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::platform::run_on_demand::EventLoopExtRunOnDemand;
use winit::window::WindowId;

const INTERVAL: Duration = Duration::from_millis(50);

thread_local! {
    /// A process can make only one.
    static EVENT_LOOP: RefCell<Option<EventLoop<UserEvent>>> = const { RefCell::new(None) };
}

/// Runs a window until it closes, and calls `look` twenty times a second, seen or not.
pub(super) fn run(
    title: &str,
    options: eframe::NativeOptions,
    create: eframe::AppCreator<'_>,
    look: impl FnMut(),
) -> Result<(), winit::error::EventLoopError> {
    let events = EVENT_LOOP.take().map(Ok);
    let mut events = events.unwrap_or_else(|| EventLoop::with_user_event().build())?;
    let mut lookout = Lookout {
        window: eframe::create_native(title, options, create, &events),
        look,
        due: Instant::now(),
        wanted: ControlFlow::Wait,
    };
    let ended = events.run_app_on_demand(&mut lookout);
    EVENT_LOOP.set(Some(events));
    ended
}

struct Lookout<'a, F> {
    window: EframeWinitApplication<'a>,
    look: F,
    due: Instant,
    /// When the toolkit last asked to be woken.
    wanted: ControlFlow,
}

impl<F: FnMut()> ApplicationHandler<UserEvent> for Lookout<'_, F> {
    fn new_events(&mut self, events: &ActiveEventLoop, cause: StartCause) {
        events.set_control_flow(self.wanted);
        self.window.new_events(events, cause);
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        self.window.about_to_wait(events);
        if Instant::now() >= self.due {
            (self.look)();
            self.due = Instant::now() + INTERVAL;
        }
        self.wanted = events.control_flow();
        events.set_control_flow(match self.wanted {
            ControlFlow::Poll => ControlFlow::Poll,
            ControlFlow::Wait => ControlFlow::WaitUntil(self.due),
            ControlFlow::WaitUntil(time) => ControlFlow::WaitUntil(time.min(self.due)),
        });
    }

    fn resumed(&mut self, events: &ActiveEventLoop) {
        self.window.resumed(events);
    }

    fn window_event(&mut self, events: &ActiveEventLoop, window: WindowId, event: WindowEvent) {
        self.window.window_event(events, window, event);
    }

    fn user_event(&mut self, events: &ActiveEventLoop, event: UserEvent) {
        self.window.user_event(events, event);
    }

    fn device_event(&mut self, events: &ActiveEventLoop, device: DeviceId, event: DeviceEvent) {
        self.window.device_event(events, device, event);
    }

    fn suspended(&mut self, events: &ActiveEventLoop) {
        self.window.suspended(events);
    }

    fn exiting(&mut self, events: &ActiveEventLoop) {
        self.window.exiting(events);
    }
}
