//! An array whose edits can be taken back.

use std::ops::{Deref, Index};

#[derive(Clone)]
pub struct Journaled<T> {
    items: Vec<T>,
    /// Each edit's index and former value.
    log: Vec<(u32, T)>,
}

impl<T: Copy> Journaled<T> {
    pub fn new(items: impl IntoIterator<Item = T>) -> Self {
        Self { items: items.into_iter().collect(), log: Vec::new() }
    }

    /// Growth is never taken back.
    pub fn push(&mut self, item: T) {
        self.items.push(item);
    }

    #[inline(always)]
    pub fn edit(&mut self, index: u32) -> &mut T {
        let item = &mut self.items[index as usize];
        self.log.push((index, *item));
        item
    }

    pub fn mark(&self) -> usize {
        self.log.len()
    }

    pub fn roll_back(&mut self, mark: usize) {
        for &(index, item) in self.log[mark..].iter().rev() {
            self.items[index as usize] = item;
        }
        self.log.truncate(mark);
    }

    pub fn forget(&mut self) {
        self.log.clear();
    }
}

impl<T> Deref for Journaled<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> Index<u32> for Journaled<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, index: u32) -> &T {
        &self.items[index as usize]
    }
}
