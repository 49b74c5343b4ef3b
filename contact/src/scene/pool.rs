//! A fixed number of slots, whose contents stay while anything uses them.

use std::ops::{Index, IndexMut};

use slotmap::{Key, SlotMap};

use crate::Error;

struct Counted<T> {
    item: T,
    /// Whether the caller still has it.
    held: bool,
    uses: usize,
}

pub(super) struct Pool<K: Key, T> {
    slots: SlotMap<K, Counted<T>>,
    capacity: usize,
    /// What it holds, for messages: one, and many.
    nouns: [&'static str; 2],
}

impl<K: Key, T> Pool<K, T> {
    pub(super) fn new(capacity: usize, nouns: [&'static str; 2]) -> Self {
        Self {
            slots: SlotMap::with_capacity_and_key(capacity),
            capacity,
            nouns,
        }
    }

    pub(super) fn insert(&mut self, item: T) -> Result<K, Error> {
        if self.slots.len() == self.capacity {
            return Err(Error::Full(self.nouns[1]));
        }
        Ok(self.slots.insert(Counted {
            item,
            held: true,
            uses: 0,
        }))
    }

    /// An item that is still in the pool, whether or not the caller has let it go.
    pub(super) fn get_mut(&mut self, key: K) -> Result<&mut T, Error> {
        self.slots
            .get_mut(key)
            .map(|slot| &mut slot.item)
            .ok_or(Error::Gone(self.nouns[0]))
    }

    /// An item that the caller has not let go.
    pub(super) fn held(&self, key: K) -> Option<&T> {
        self.slots
            .get(key)
            .filter(|slot| slot.held)
            .map(|slot| &slot.item)
    }

    pub(super) fn let_go(&mut self, key: K) {
        if let Some(slot) = self.slots.get_mut(key) {
            slot.held = false;
        }
    }

    pub(super) fn start_using(&mut self, key: K) {
        self.slots[key].uses += 1;
    }

    pub(super) fn stop_using(&mut self, key: K) {
        self.slots[key].uses -= 1;
    }

    /// Takes out one item that nothing holds or uses, and that is `finished`.
    pub(super) fn take_unused(&mut self, finished: impl Fn(&T) -> bool) -> Option<(K, T)> {
        let unused = |slot: &Counted<T>| !slot.held && slot.uses == 0 && finished(&slot.item);
        let (key, _) = self.slots.iter().find(|(_, slot)| unused(slot))?;
        Some((key, self.slots.remove(key)?.item))
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (K, &T)> {
        self.slots.iter().map(|(key, slot)| (key, &slot.item))
    }

    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = (K, &mut T)> {
        self.slots
            .iter_mut()
            .map(|(key, slot)| (key, &mut slot.item))
    }
}

impl<K: Key, T> Index<K> for Pool<K, T> {
    type Output = T;

    fn index(&self, key: K) -> &T {
        &self.slots[key].item
    }
}

impl<K: Key, T> IndexMut<K> for Pool<K, T> {
    fn index_mut(&mut self, key: K) -> &mut T {
        &mut self.slots[key].item
    }
}
