//! An array whose edits can be taken back.

use std::ops::Index;

#[derive(Clone)]
pub struct Journaled<T> {
    items: Vec<T>,
    /// Each edit's index and former value.
    log: Vec<(u32, T)>,
}

impl<T: Copy> Journaled<T> {
    pub fn new(items: Vec<T>) -> Self {
        Self { items, log: Vec::new() }
    }

    pub fn len(&self) -> u32 {
        self.items.len() as u32
    }

    /// Growth is never taken back.
    pub fn push(&mut self, item: T) {
        self.items.push(item);
    }

    #[inline]
    pub fn edit(&mut self, index: u32) -> &mut T {
        let item = &mut self.items[index as usize];
        self.log.push((index, *item));
        item
    }

    #[inline]
    pub fn mark(&self) -> usize {
        self.log.len()
    }

    #[inline]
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

impl<T> Index<u32> for Journaled<T> {
    type Output = T;

    #[inline]
    fn index(&self, index: u32) -> &T {
        &self.items[index as usize]
    }
}
