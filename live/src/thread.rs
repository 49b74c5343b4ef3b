//! A thread that is joined.

use std::sync::mpsc;
use std::thread::JoinHandle;

/// A thread that runs until its channel closes. Dropping it closes the channel and joins it.
pub(crate) struct Thread<T>(Option<(mpsc::Sender<T>, JoinHandle<()>)>);

impl<T: Send + 'static> Thread<T> {
    pub(crate) fn spawn(name: &str, run: impl FnOnce(&mpsc::Receiver<T>) + Send + 'static) -> Self {
        let (sender, receiver) = mpsc::channel();
        let thread = std::thread::Builder::new().name(name.into());
        let thread = thread.spawn(move || run(&receiver));
        Self(Some((
            sender,
            thread.expect("the system can start a thread"),
        )))
    }

    pub(crate) fn send(&self, message: T) {
        if let Some((sender, _)) = &self.0 {
            // The thread outlives this handle.
            let _ = sender.send(message);
        }
    }
}

impl<T> Drop for Thread<T> {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.0.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}
