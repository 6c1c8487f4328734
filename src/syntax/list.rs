//! Lists of nodes, stored back to back so that a list is two numbers and costs no allocation.

use std::marker::PhantomData;

/// A finished list. Index the tree with it to get a slice.
pub struct List<T> {
    start: u32,
    len: u32,
    item: PhantomData<T>,
}

impl<T> Clone for List<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for List<T> {}

impl<T> Default for List<T> {
    fn default() -> Self {
        List::new(0, 0)
    }
}

impl<T> List<T> {
    fn new(start: usize, len: usize) -> List<T> {
        List { start: start as u32, len: len as u32, item: PhantomData }
    }

    pub fn len(self) -> usize {
        self.len as usize
    }

    pub fn is_empty(self) -> bool {
        self.len == 0
    }

    fn range(self) -> std::ops::Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }
}

/// A list that is still growing, on a stack shared with the lists that enclose it.
#[derive(Clone, Copy)]
pub struct Open<T>(List<T>);

pub struct Pool<T> {
    items: Vec<T>,
    growing: Vec<T>,
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Pool { items: Vec::new(), growing: Vec::new() }
    }
}

impl<T: Copy> Pool<T> {
    pub fn start(&mut self) -> Open<T> {
        Open(List::new(self.growing.len(), 0))
    }

    pub fn add(&mut self, Open(list): Open<T>, item: T) -> Open<T> {
        // Error recovery may have abandoned a list above this one.
        self.growing.truncate(list.range().end);
        self.growing.push(item);
        Open(List { len: list.len + 1, ..list })
    }

    pub fn growing(&mut self, Open(list): Open<T>) -> &mut [T] {
        &mut self.growing[list.range()]
    }

    pub fn finish(&mut self, Open(list): Open<T>) -> List<T> {
        let finished = List::new(self.items.len(), list.len());
        self.items.extend_from_slice(&self.growing[list.range()]);
        self.growing.truncate(list.range().start);
        finished
    }

    pub fn join(&mut self, first: List<T>, second: List<T>) -> List<T> {
        if first.is_empty() || second.is_empty() {
            return if first.is_empty() { second } else { first };
        }
        let mut start = first.range().start;
        if first.range().end != second.range().start {
            start = self.items.len();
            self.items.extend_from_within(first.range());
            self.items.extend_from_within(second.range());
        }
        List::new(start, first.len() + second.len())
    }

    pub fn get(&self, list: List<T>) -> &[T] {
        &self.items[list.range()]
    }
}
