//! A small hash index over items that are stored elsewhere.

use crate::number::narrow;
use std::hash::{Hash, Hasher};

/// Open addressing with linear probing. A slot holds a hash and an item's position plus one.
#[derive(Debug)]
pub(crate) struct Index {
    slots: Vec<(u32, u32)>,
    len: usize,
}

impl Index {
    /// `slots` must be a power of two.
    pub fn new(slots: usize) -> Self {
        Self { slots: vec![(0, 0); slots], len: 0 }
    }

    /// The position of the item with this hash that `is_wanted` accepts.
    #[inline]
    pub fn find(&self, hash: u32, mut is_wanted: impl FnMut(usize) -> bool) -> Option<usize> {
        let mut at = hash as usize;
        loop {
            let (stored, entry) = self.slots[at & (self.slots.len() - 1)];
            let position = (entry as usize).checked_sub(1)?;
            if stored == hash && is_wanted(position) {
                return Some(position);
            }
            at = at.wrapping_add(1);
        }
    }

    pub fn insert(&mut self, hash: u32, position: usize) {
        self.len += 1;
        if self.len * 4 > self.slots.len() * 3 {
            let larger = vec![(0, 0); self.slots.len() * 2];
            for slot in std::mem::replace(&mut self.slots, larger) {
                if slot.1 != 0 {
                    self.place(slot);
                }
            }
        }
        self.place((hash, narrow(position + 1)));
    }

    fn place(&mut self, slot: (u32, u32)) {
        let mask = self.slots.len() - 1;
        let mut at = slot.0 as usize & mask;
        while self.slots[at].1 != 0 {
            at = (at + 1) & mask;
        }
        self.slots[at] = slot;
    }

    /// One multiplication a word, with no keys to set up.
    #[inline]
    #[expect(clippy::cast_possible_truncation, reason = "any bits of a hash will do")]
    pub fn hash(item: impl Hash) -> u32 {
        let mut mixer = Mixer(0x243f_6a88_85a3_08d3);
        item.hash(&mut mixer);
        mixer.finish() as u32
    }
}

struct Mixer(u64);

impl Hasher for Mixer {
    fn finish(&self) -> u64 {
        self.0
    }

    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.write_u64(byte.into());
        }
    }

    #[inline]
    fn write_u32(&mut self, word: u32) {
        self.write_u64(word.into());
    }

    #[inline]
    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }

    #[inline]
    #[expect(clippy::cast_possible_truncation, reason = "it folds the two halves")]
    fn write_u64(&mut self, word: u64) {
        let product = u128::from(self.0 ^ word) * 0x9e37_79b9_7f4a_7c15;
        self.0 = product as u64 ^ (product >> 64) as u64;
    }
}
