//! Work on another thread, which stops when it is dropped.

use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};

use cymatic_fit::{Progress, Update};
use cymatic_lattice::Instrument;

/// What the thread has told since it was last asked.
#[derive(Default)]
struct News {
    done: f64,
    draft: Option<Instrument>,
}

pub(super) struct Job<T> {
    news: Arc<Mutex<News>>,
    thread: JoinHandle<Result<T, String>>,
}

impl<T: Send + 'static> Job<T> {
    pub(super) fn start(work: impl FnOnce(Progress) -> Result<T, String> + Send + 'static) -> Self {
        let news = Arc::<Mutex<News>>::default();
        let listener = Arc::downgrade(&news);
        let mut tell = move |update: Update| {
            listener.upgrade().is_some_and(|news| {
                let mut news = news.lock().unwrap_or_else(PoisonError::into_inner);
                (news.done, news.draft) =
                    (update.done, update.draft.cloned().or(news.draft.take()));
                true
            })
        };
        Self {
            news,
            thread: thread::spawn(move || work(&mut tell)),
        }
    }

    /// The share that is done.
    pub(super) fn done(&self) -> f64 {
        self.news.lock().map_or(0.0, |news| news.done)
    }

    pub(super) fn take_draft(&self) -> Option<Instrument> {
        self.news.lock().ok()?.draft.take()
    }

    pub(super) fn is_finished(&self) -> bool {
        self.thread.is_finished()
    }

    pub(super) fn finish(self) -> Result<T, String> {
        let failed = |_| Err("The work failed, and nothing was changed.".into());
        self.thread.join().unwrap_or_else(failed)
    }
}
