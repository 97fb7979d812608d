//! The queue of what a rule has yet to look at.

use std::collections::VecDeque;

/// A first-in, first-out queue of indices that holds each at most once.
pub(super) struct Queue {
    items: VecDeque<u32>,
    queued: Vec<bool>,
}

impl Queue {
    pub fn new(size: usize) -> Self {
        Self {
            items: VecDeque::new(),
            queued: vec![false; size],
        }
    }

    #[inline]
    pub fn push(&mut self, item: usize) {
        if !std::mem::replace(&mut self.queued[item], true) {
            self.items.push_back(item as u32);
        }
    }

    #[inline]
    pub fn contains(&self, item: usize) -> bool {
        self.queued[item]
    }

    #[inline]
    pub fn pop(&mut self) -> Option<usize> {
        let item = self.items.pop_front()? as usize;
        self.queued[item] = false;
        Some(item)
    }

    pub fn clear(&mut self) {
        while self.pop().is_some() {}
    }
}
