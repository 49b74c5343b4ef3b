//! Calls the host's main thread from the editor's, through a socket that the host's run loop watches.
//! Some Linux hosts take a timer, and then never run it.

use std::io::{Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::sync::Arc;

use vst3::Steinberg::Linux::{
    FileDescriptor, IEventHandler, IEventHandlerTrait, IRunLoop, IRunLoopTrait,
};
use vst3::{Class, ComPtr, ComWrapper};

use super::Link;
use crate::guard::{Contained, caught};

/// The host listens until it is dropped.
pub(super) struct Bell(ComPtr<IRunLoop>, ComPtr<IEventHandler>);

impl Bell {
    /// Also gives what rings it, from any thread.
    pub(super) fn hang(
        run_loop: ComPtr<IRunLoop>,
        link: Arc<Link>,
    ) -> Option<(Self, impl Fn() + Send + Sync)> {
        let (rope, ear) = UnixStream::pair().ok()?;
        (rope.set_nonblocking(true).and(ear.set_nonblocking(true))).ok()?;
        let (descriptor, rope) = (ear.as_raw_fd(), Arc::new(rope));
        let listener = Listener {
            link: Contained::new(link),
            ear,
            _rope: rope.clone(),
        };
        let listener = ComWrapper::new(listener).to_com_ptr::<IEventHandler>()?;
        // SAFETY: both are alive, and are kept until it is unregistered.
        unsafe { run_loop.registerEventHandler(listener.as_ptr(), descriptor) };
        Some((Self(run_loop, listener), move || _ = (&*rope).write(&[0])))
    }
}

impl Drop for Bell {
    fn drop(&mut self) {
        // SAFETY: it was registered there.
        unsafe { self.0.unregisterEventHandler(self.1.as_ptr()) };
    }
}

struct Listener {
    link: Contained<Arc<Link>>,
    ear: UnixStream,
    /// With its other end closed, the socket would always be ready.
    _rope: Arc<UnixStream>,
}

impl Class for Listener {
    type Interfaces = (IEventHandler,);
}

impl IEventHandlerTrait for Listener {
    unsafe fn onFDIsSet(&self, _: FileDescriptor) {
        let _ = (&self.ear).read(&mut [0; 256]);
        caught(|| self.link.tell_host());
    }
}
