//! The editor's own window. On X11 it has a thread to itself; elsewhere it is on the host's main thread.

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::time::{Duration, Instant};

use baseview::{
    Event, EventStatus, HandlerError, MouseEvent, TimerHandle, WindowContext, WindowHandler,
    WindowSize,
};
use cymatic_ui::headless::Canvas;
use egui::{FullOutput, Pos2, Rect, ViewportId, vec2};

use super::Wake;
use super::input::Input;
use super::screen::EditorScreen;
use crate::guard::{Contained, caught};
use crate::instance::Instance;

/// The longest time between frames, so that the end of a gesture reaches the host.
const LONGEST_REST: Duration = Duration::from_millis(500);
/// How often it looks whether a frame is due.
const TICK: Duration = Duration::from_millis(20);

pub(super) struct Handler {
    frames: Contained<RefCell<Frames>>,
    #[cfg(target_os = "linux")]
    pane: super::pane::Pane,
    /// When the next frame is.
    due: Cell<Instant>,
    _timer: TimerHandle,
    input: RefCell<Input>,
    window: WindowContext,
    instance: Arc<Instance>,
    wake: Wake,
}

struct Frames {
    screen: EditorScreen,
    canvas: Canvas,
    start: Instant,
}

impl Handler {
    pub(super) fn new(
        window: WindowContext,
        instance: Arc<Instance>,
        wake: Wake,
    ) -> Result<Self, HandlerError> {
        #[cfg(target_os = "linux")]
        let pane = super::pane::Pane::new(&window).map_err(HandlerError::from_boxed)?;
        #[cfg(not(target_os = "linux"))]
        let pane = window.platform_handle();
        let frames = caught(|| {
            Canvas::new(pane.clone()).map(|canvas| Frames {
                screen: EditorScreen::new(instance.clone()),
                canvas,
                start: Instant::now(),
            })
        });
        let frames = frames.ok_or_else(|| fault("the graphics driver could not be started"))??;
        Ok(Self {
            frames: Contained::new(frames.into()),
            #[cfg(target_os = "linux")]
            pane,
            due: Instant::now().into(),
            _timer: window.create_timer(TICK)?,
            input: RefCell::default(),
            window,
            instance,
            wake,
        })
    }

    fn run(&self, frames: &mut Frames) -> FullOutput {
        let (size, mut input) = (self.window.size(), self.input.borrow_mut().take());
        let points = vec2(size.logical.width as f32, size.logical.height as f32);
        input.screen_rect = Some(Rect::from_min_size(Pos2::ZERO, points));
        input.time = Some(frames.start.elapsed().as_secs_f64());
        let viewport = input.viewports.entry(ViewportId::ROOT).or_default();
        viewport.native_pixels_per_point = Some(size.scale_factor as f32);
        let context = frames.canvas.context();
        // The host sets the size, and the pointer's place is in the window's own points.
        context.options_mut(|options| options.zoom_with_keyboard = false);
        context.run_ui(input, |ui| frames.screen.show(ui))
    }

    fn draw_frame(&self) {
        let Ok(mut frames) = self.frames.try_borrow_mut() else {
            return;
        };
        let mut output = self.run(&mut frames);
        let viewport = output.viewport_output.get(&ViewportId::ROOT);
        let rest = viewport.map_or(LONGEST_REST, |it| it.repaint_delay.min(LONGEST_REST));
        frames
            .canvas
            .draw(&mut output, self.window.size().physical.into());
        drop(frames);
        self.due.set(Instant::now() + rest);
        if rest < TICK {
            self.window.request_redraw();
        }
        if self.instance.shared.has_news() {
            (self.wake)();
        }
    }

    fn take_event(&self, event: Event) -> EventStatus {
        if matches!(event, Event::Mouse(MouseEvent::ButtonPressed { .. }))
            && !self.window.has_focus()
        {
            let _ = self.window.focus();
        }
        let frames = self.frames.try_borrow();
        let is_typed = frames.is_ok_and(|it| it.canvas.context().text_edit_focused());
        self.window.request_redraw();
        let scale = self.window.scale_factor() as f32;
        self.input.borrow_mut().add(event, scale, is_typed)
    }
}

impl WindowHandler for Handler {
    fn draw(&self) -> Result<(), HandlerError> {
        caught(|| self.draw_frame()).ok_or_else(|| fault("the editor could not be drawn"))
    }

    fn resized(&self, _size: WindowSize) -> Result<(), HandlerError> {
        #[cfg(target_os = "linux")]
        (self.pane.resize(_size.physical.into())).map_err(HandlerError::from_boxed)?;
        self.window.request_redraw();
        Ok(())
    }

    fn on_timer(&self, _: &TimerHandle) {
        if Instant::now() >= self.due.get() {
            self.window.request_redraw();
        }
    }

    fn on_event(&self, event: Event) -> EventStatus {
        caught(|| self.take_event(event)).unwrap_or(EventStatus::Ignored)
    }
}

impl Drop for Handler {
    /// A last frame takes in what was still to come, and lets go of any note or bow that was held.
    fn drop(&mut self) {
        caught(|| {
            self.input.borrow_mut().let_go();
            let mut output = self.run(&mut self.frames.borrow_mut());
            output.textures_delta.clear();
        });
    }
}

fn fault(cause: &str) -> HandlerError {
    HandlerError::from_boxed(cause.into())
}
