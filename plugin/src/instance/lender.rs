//! A lock whose guard borrows nothing, so that the luthiery can hold one for a frame.

use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Condvar, Mutex, PoisonError};

use crate::lock;

struct Shelf<T> {
    value: Mutex<Option<Box<T>>>,
    is_back: Condvar,
}

pub(crate) struct Lender<T>(Arc<Shelf<T>>);

/// It goes back when it is dropped, even by a panic.
pub(crate) struct Loan<T> {
    value: Option<Box<T>>,
    shelf: Arc<Shelf<T>>,
}

impl<T> Lender<T> {
    pub(crate) fn new(value: T) -> Self {
        Self(Arc::new(Shelf {
            value: Mutex::new(Some(value.into())),
            is_back: Condvar::new(),
        }))
    }

    /// Waits until no one else has it.
    pub(crate) fn borrow(&self) -> Loan<T> {
        let waited = (self.0.is_back).wait_while(lock(&self.0.value), |value| value.is_none());
        Loan {
            value: waited.unwrap_or_else(PoisonError::into_inner).take(),
            shelf: self.0.clone(),
        }
    }
}

impl<T> Deref for Loan<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.value
            .as_ref()
            .expect("it is there until it is dropped")
    }
}

impl<T> DerefMut for Loan<T> {
    fn deref_mut(&mut self) -> &mut T {
        self.value
            .as_mut()
            .expect("it is there until it is dropped")
    }
}

impl<T> Drop for Loan<T> {
    fn drop(&mut self) {
        *lock(&self.shelf.value) = self.value.take();
        self.shelf.is_back.notify_one();
    }
}
