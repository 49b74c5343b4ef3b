//! The editor, as VST3's view. The host calls it on its main thread alone.

use std::cell::{Cell, RefCell};
use std::ffi::{CStr, c_void};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use vst3::Steinberg::Linux::{IRunLoop, IRunLoopTrait, ITimerHandler, ITimerHandlerTrait};
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

use super::{Link, answer, give, yes_if};
use crate::editor::Editor;
use crate::guard::{Contained, caught};

const TIMER_MILLISECONDS: u64 = 20;

pub(super) struct View {
    link: Contained<Arc<Link>>,
    editor: Contained<Editor>,
    frame: RefCell<Option<ComPtr<IPlugFrame>>>,
    /// On Linux the editor has a thread of its own, so the host's timer passes on its news.
    timer: RefCell<Option<(ComPtr<IRunLoop>, ComPtr<ITimerHandler>)>>,
    #[cfg(target_os = "linux")]
    bell: RefCell<Option<super::bell::Bell>>,
    /// This view as the host knows it.
    own: Cell<*mut IPlugView>,
}

impl Class for View {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

impl View {
    pub(super) fn create(link: Arc<Link>) -> Option<ComPtr<IPlugView>> {
        let view = ComWrapper::new(Self {
            editor: Contained::new(Editor::new(link.instance.clone())),
            link: Contained::new(link),
            frame: None.into(),
            timer: None.into(),
            #[cfg(target_os = "linux")]
            bell: None.into(),
            own: std::ptr::null_mut::<IPlugView>().into(),
        });
        let pointer = view.to_com_ptr::<IPlugView>()?;
        view.own.set(pointer.as_ptr());
        Some(pointer)
    }

    fn start_timer(&self) -> Option<()> {
        let run_loop = self.frame.borrow().as_ref()?.cast::<IRunLoop>()?;
        let timer = ComWrapper::new(Timer(Contained::new(self.link.clone()))).to_com_ptr()?;
        // SAFETY: both are alive, and are kept until the timer is stopped.
        unsafe { run_loop.registerTimer(timer.as_ptr(), TIMER_MILLISECONDS) };
        self.timer.replace(Some((run_loop, timer)));
        Some(())
    }

    fn close(&self) {
        if let Some((run_loop, timer)) = self.timer.take() {
            // SAFETY: it was registered there.
            unsafe { run_loop.unregisterTimer(timer.as_ptr()) };
        }
        self.editor.close();
        #[cfg(target_os = "linux")]
        self.bell.take();
    }

    /// What the editor calls, on whichever thread it has, when there is news for the host.
    fn waker(&self) -> Box<dyn Fn() + Send + Sync> {
        let link = Arc::clone(&self.link);
        #[cfg(target_os = "linux")]
        if let Some(run_loop) = self.frame.borrow().as_ref().and_then(|frame| frame.cast())
            && let Some((bell, ring)) = super::bell::Bell::hang(run_loop, link.clone())
        {
            self.bell.replace(Some(bell));
            return Box::new(ring);
        }
        Box::new(move || {
            if std::thread::current().id() == link.main_thread {
                link.tell_host();
            }
        })
    }

    /// Asks the host for room if something has changed the editor's size.
    fn follow_size(&self, before: [u32; 2]) {
        let (size, frame) = (self.editor.size(), self.frame.borrow().clone());
        if let Some(frame) = frame.filter(|_| size != before) {
            // SAFETY: the frame and this view are both alive.
            unsafe { frame.resizeView(self.own.get(), &mut rectangle(size)) };
        }
    }
}

impl Drop for View {
    fn drop(&mut self) {
        caught(|| self.close());
    }
}

fn rectangle([width, height]: [u32; 2]) -> ViewRect {
    ViewRect {
        left: 0,
        top: 0,
        right: width as int32,
        bottom: height as int32,
    }
}

fn size_of(it: &ViewRect) -> [u32; 2] {
    [it.right.abs_diff(it.left), it.bottom.abs_diff(it.top)]
}

impl IPlugViewTrait for View {
    unsafe fn isPlatformTypeSupported(&self, kind: FIDString) -> tresult {
        let own = match () {
            _ if cfg!(windows) => c"HWND",
            _ if cfg!(target_os = "macos") => c"NSView",
            _ => c"X11EmbedWindowID",
        };
        // SAFETY: the host's text, which ends in a zero.
        yes_if(!kind.is_null() && unsafe { CStr::from_ptr(kind) } == own)
    }

    unsafe fn attached(&self, parent: *mut c_void, kind: FIDString) -> tresult {
        // SAFETY: the host's text.
        if unsafe { self.isPlatformTypeSupported(kind) } != kResultTrue {
            return kResultFalse;
        }
        answer(|| {
            let before = self.editor.size();
            // SAFETY: the host keeps its window until it has called `removed`.
            unsafe { self.editor.open(parent, self.waker()) }?;
            let can_tell = self.start_timer().is_some() || !cfg!(target_os = "linux");
            self.link.has_view.store(can_tell, Relaxed);
            self.follow_size(before);
            Ok(())
        })
    }

    unsafe fn removed(&self) -> tresult {
        answer(|| {
            self.close();
            self.link.tell_host();
            self.link.has_view.store(false, Relaxed);
            Ok(())
        })
    }

    unsafe fn onWheel(&self, _: f32) -> tresult {
        kResultFalse
    }

    unsafe fn onKeyDown(&self, _: char16, _: int16, _: int16) -> tresult {
        kResultFalse
    }

    unsafe fn onKeyUp(&self, _: char16, _: int16, _: int16) -> tresult {
        kResultFalse
    }

    unsafe fn getSize(&self, size: *mut ViewRect) -> tresult {
        // SAFETY: the host's pointer.
        unsafe { give(size, caught(|| rectangle(self.editor.size()))) }
    }

    unsafe fn onSize(&self, size: *mut ViewRect) -> tresult {
        // SAFETY: the host's pointer.
        let size = unsafe { size.as_ref() };
        answer(|| {
            self.editor
                .resize(size_of(size.ok_or("the host gave no size")?))
        })
    }

    unsafe fn onFocus(&self, _: TBool) -> tresult {
        kResultOk
    }

    unsafe fn setFrame(&self, frame: *mut IPlugFrame) -> tresult {
        // SAFETY: the host's pointer.
        self.frame
            .replace(unsafe { ComRef::from_raw(frame) }.map(|it| it.to_com_ptr()));
        kResultOk
    }

    unsafe fn canResize(&self) -> tresult {
        kResultTrue
    }

    unsafe fn checkSizeConstraint(&self, size: *mut ViewRect) -> tresult {
        // SAFETY: the host's pointer.
        unsafe {
            give(
                size,
                size.as_ref()
                    .map(|it| rectangle(self.editor.fit(size_of(it)))),
            )
        }
    }
}

impl IPlugViewContentScaleSupportTrait for View {
    unsafe fn setContentScaleFactor(&self, scale: f32) -> tresult {
        answer(|| {
            let before = self.editor.size();
            self.editor.suggest_scale(scale.into());
            self.follow_size(before);
            Ok(())
        })
    }
}

struct Timer(Contained<Arc<Link>>);

impl Class for Timer {
    type Interfaces = (ITimerHandler,);
}

impl ITimerHandlerTrait for Timer {
    unsafe fn onTimer(&self) {
        caught(|| self.0.tell_host());
    }
}
